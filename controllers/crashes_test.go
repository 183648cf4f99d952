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
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

// crash has the kubelet report that the program of Terminal a has crashed, and has just been started again.
func (r *rig) crash() {
	r.kubelet.broken["a"] = corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{
		Name: "app", RestartCount: 1,
		State:                corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: timestamp(time.Now())}},
		LastTerminationState: corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{ExitCode: 3}},
	}}}
	r.step()
}

func (r *rig) untilTheMediumEnds() {
	r.Helper()
	r.until("the run to end on the medium", func() bool {
		status := r.session("s").Status
		return status.Run != nil && r.held().Phase == operatorapi.Ended || len(status.History) > 0
	})
}

// wantVerdict waits for the session's verdict, which must be its first run's.
func (r *rig) wantVerdict(reason string) {
	r.Helper()
	r.until("a verdict", func() bool { return r.session("s").Status.Phase.Finished() })
	r.wantHistory(reason)
}

// newRigWithSlowNodes leaves a test the time to report a crash after the run has ended.
func newRigWithSlowNodes(t *testing.T, session string) *rig {
	r := newRigWithoutOperator(t, programChain(plainProgram, session)...)
	r.timings.crashLag = 5 * time.Second
	r.startOperator()
	return r
}

func TestACrashThatIsReportedAfterTheRunsEndCounts(t *testing.T) {
	r := newRigWithSlowNodes(t, flood(brief+", expect: [{metric: crashes, max: 0}]"))
	r.untilTheMediumEnds()
	r.crash()
	r.wantVerdict(v1alpha1.ReasonExpectationMissed)
}

func TestAProgramThatIsStoppedAfterTheRunsEndHasNotCrashed(t *testing.T) {
	r := newRigWithSlowNodes(t, flood(brief))
	r.untilTheMediumEnds()
	edit(r, "a", func(pod *corev1.Pod) { pod.Finalizers = []string{"example.com/slow"} })
	r.must(r.api.Delete(t.Context(), &corev1.Pod{ObjectMeta: r.named("a")}))
	r.crash()
	r.wantVerdict(v1alpha1.ReasonExpectationsMet)
}

func TestACrashCountsThoughTheOperatorMissedTheWholeRun(t *testing.T) {
	r := newRigWithoutOperator(t, programChain(plainProgram, flood(brief))...)
	r.refuseOnceStarted()
	r.startOperator()
	r.untilTheMediumEnds()
	r.killOperator()
	r.crash()
	time.Sleep(2 * time.Second) // The run's length, counted back from the operator's return, must not reach the crash.
	r.refuse(nil)
	r.startOperator()
	r.wantVerdict(v1alpha1.ReasonCrashed)
}

// No agent runs in these pods, as none does in a container that has died.
func TestACheckThatACrashCutShortIsNotTriedAgain(t *testing.T) {
	r := newRigWithSlowNodes(t, flood(brief+`, checks: [{name: probe, terminals: [a], timeout: 1ms, command: ["true"]}]`))
	r.untilTheMediumEnds()
	r.crash()
	r.until("the run to end", func() bool { return len(r.session("s").Status.History) > 0 })
	if status := r.session("s").Status; status.Phase != v1alpha1.PhaseFailed {
		t.Fatalf("the session is %s in run %d", status.Phase, status.Run.Number)
	}
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonCheckNotRun, "code 3")
}

// refuseOnceStarted keeps the operator from recording that a run has started.
func (r *rig) refuseOnceStarted() {
	r.refuse(func(object client.Object) error {
		session, ok := object.(*v1alpha1.MulticastSession)
		if ok && session.Status.Run.StartTime != nil {
			return errors.New("away")
		}
		return nil
	})
}
