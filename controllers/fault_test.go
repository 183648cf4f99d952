//go:build linux

package controllers

import (
	"errors"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

// held is the medium's own account of the session's run.
func (r *rig) held() operatorapi.RunStatus {
	view := r.operator.mediums.view(r.key("air"))
	if run := view.Run(runID(r.session("s"))); run != nil {
		return *run
	}
	return operatorapi.RunStatus{}
}

func TestALateRunIsOverloadedOnlyIfItHasPrograms(t *testing.T) {
	r := newRig(t, chain(flood("duration: 500ms, cluster: {maxLateness: 1ns}"))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "slower than real time")
	giveProgram(r, "a")
	lateness := r.reach("s", 2, v1alpha1.PhaseFailed).Status.Run.Lateness
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonOverloaded, "too slow to keep real time")
	if !lateness.Overloaded || lateness.P99Ms <= 0 || lateness.MaxMs < lateness.P99Ms {
		t.Errorf("the lateness is %+v", lateness)
	}
}

func TestAKilledMediumInterruptsARunABoundedNumberOfTimes(t *testing.T) {
	r := newRig(t, chain(flood("duration: 1h, cluster: {maxLateness: 1h, restarts: 1}"))...)
	for run := range int64(2) {
		r.reach("s", run+1, v1alpha1.PhaseRunning)
		r.kubelet.killMedium()
	}
	r.reach("s", 2, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonInterrupted, "no restart is left")
	r.wantHistory(v1alpha1.ReasonInterrupted, v1alpha1.ReasonInterrupted)

	r.rerun("again")
	if run := r.reach("s", 3, v1alpha1.PhaseRunning).Status.Run; run.Restarts != 0 {
		t.Errorf("a run that was asked for starts with %d restarts", run.Restarts)
	}
}

func TestAMediumThatStaysAwayDoesNotHangARun(t *testing.T) {
	r := newRigWithoutOperator(t, chain(flood("duration: 1h, cluster: {maxLateness: 1h, restarts: 0}"))...)
	r.timings.mediumPatience = 4 * time.Second
	r.startOperator()
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.kubelet.broken["air-medium"] = corev1.PodStatus{}
	r.kubelet.killMedium()
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, reasonMediumLost, "cannot reach the medium")
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonInterrupted, "cannot reach the medium")
}

func TestFinishedResultsOutliveTheMedium(t *testing.T) {
	r := newRig(t, chain(flood(brief))...)
	before := r.reach("s", 1, v1alpha1.PhasePassed)
	old := r.operator.mediums.view(r.key("air")).Incarnation
	remove[corev1.Pod](r, "air-medium")
	r.until("a new medium", func() bool {
		view := r.operator.mediums.view(r.key("air"))
		return view.Current && view.Incarnation != old
	})
	r.attached(3)
	if after := r.session("s"); after.ResourceVersion != before.ResourceVersion {
		t.Errorf("the status went from %+v to %+v", before.Status, after.Status)
	}
}

func TestADetachedTerminalSpoilsTheRunsThatThenStartAgainTogether(t *testing.T) {
	other := document("MulticastSession", "t", "topology: air, group: 239.2.2.2, protocol: Flooding, duration: 5s, "+patient)
	r := newRig(t, append(chain(flood("duration: 4s, "+patient)), other)...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	remove[corev1.Pod](r, "b")
	r.reach("s", 2, v1alpha1.PhaseRunning)
	if view := r.operator.mediums.view(r.key("air")); len(view.Runs) != 2 || view.Runs[0].Elapsed != view.Runs[1].Elapsed {
		t.Errorf("the medium has %+v", view.Runs)
	}
	status := r.reach("s", 2, v1alpha1.PhasePassed).Status
	r.wantHistory(v1alpha1.ReasonExpectationsMet, v1alpha1.ReasonDisturbed)
	r.wantAddresses(map[string]string{"b": "10.77.0.2"})
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "run 1 was disturbed: terminal b was detached")
	if got := status.History[1].Disturbances; len(got) != 1 || got[0].Terminal != "b" {
		t.Errorf("the disturbances are %+v", got)
	}
}

func TestAVerdictWaitsInTheMediumWhileTheAPIServerIsAway(t *testing.T) {
	r := newRig(t, chain(flood("duration: 3s, "+patient))...)
	r.until("the run to be given to the medium", func() bool { return underWay(r.session("s")) })
	r.refuse(func(client.Object) error { return errors.New("connection refused") })
	r.until("the run to end", func() bool { return r.held().Phase == operatorapi.Ended })
	r.idle()
	r.killOperator()
	r.refuse(nil)
	r.startOperator()
	if sent := r.reach("s", 1, v1alpha1.PhasePassed).Status.Results.PacketsSent; sent != 60 {
		t.Errorf("%d packets were sent, want 60", sent)
	}
	r.until("the medium to let the run go", func() bool { return r.held().Phase == "" })
}

func TestAnEditThatMissedTheRunRerunsIt(t *testing.T) {
	r := newRig(t, chain(flood("duration: 2s, "+patient))...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.refuse(func(client.Object) error { return errors.New("connection refused") })
	r.until("the run to end", func() bool { return r.held().Phase == operatorapi.Ended })
	r.apply(terminal("b", 900))
	r.idle()
	r.refuse(nil)
	if delivered := r.reach("s", 2, v1alpha1.PhasePassed).Status.Results.Delivered; delivered != 0 {
		t.Errorf("%d packets were delivered with no relay", delivered)
	}
}

func TestANewOperatorKeepsTheGateway(t *testing.T) {
	// With no periodic query, the count of control packets does not depend on how long the restart takes.
	r := newRig(t, tunedStreet("mzoneRadius: 150, membershipInterval: 1h", endless)...)
	gateway := r.gateway()
	r.until("the tree", func() bool { return r.held().Elapsed > 3*time.Second })
	before := r.held()
	r.killOperator()
	r.events = nil
	r.startOperator()
	r.until("the new network's first review", func() bool {
		away := r.held().Disturbances
		return len(away) == 1 && away[0].Until != 0 && r.held().Elapsed > away[0].Until+4*time.Second
	})
	after := r.held()
	// All the control packets until then built the tree once.
	if r.gateway() != gateway || after.Results.ControlTransmissions >= 2*before.Results.ControlTransmissions || after.Results.Delivered <= before.Results.Delivered {
		t.Errorf("the run went from %+v to %+v", before.Results.Totals, after.Results.Totals)
	}
	if !r.told("s Disturbed: the operator was away") || !r.told("resumed from its recorded plan") || r.told("becomes a gateway") || r.told("refreshed") {
		t.Errorf("the events are %q", r.allTold())
	}
}

func TestAMissWithoutTheOperatorIsNotAVerdict(t *testing.T) {
	r := newRig(t, street("duration: 4s, cluster: {maxLateness: 1h, restarts: 0}, expect: [{metric: packetsSent, max: 1}]")...)
	r.reach("s", 1, v1alpha1.PhaseRunning)
	r.restartOperator()
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonDisturbed, "the operator was away")
}

func TestAPodThatCannotStartShowsOnTheSessionAndStallsItInTheEnd(t *testing.T) {
	r := newRig(t, chain(flood(brief))...)
	r.kubelet.broken["b"] = corev1.PodStatus{Conditions: []corev1.PodCondition{
		{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Message: "0/2 nodes are available"},
	}}
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, workload.ReasonUnschedulable, "Terminal b: the pod cannot be scheduled: 0/2 nodes")
	r.apply(flood("duration: 500ms, cluster: {maxLateness: 1h, startTimeout: 2s}"))
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, workload.ReasonUnschedulable, "not started within 2s")
	r.rerun("again")
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, workload.ReasonUnschedulable, "")
	delete(r.kubelet.broken, "b")
	r.reach("s", 1, v1alpha1.PhasePassed)
}
