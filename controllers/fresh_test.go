//go:build linux

package controllers

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

const plainProgram = "containers: [{name: app, image: tools}]"

func withProgram(name string, x int, podSpec string) string {
	return document("Terminal", name, fmt.Sprintf("topology: air, position: [%d, 0], template: {spec: {%s}}", x, podSpec))
}

// programChain has programs at its ends, and none on b.
func programChain(podSpec string, more ...string) []string {
	return append([]string{topology("radio: {standard: Ideal}"), withProgram("a", 0, podSpec), terminal("b", 200), withProgram("c", 400, plainProgram)}, more...)
}

func otherSession(more string) string {
	return document("MulticastSession", "t", "topology: air, group: 239.2.2.2, protocol: Flooding, "+more)
}

func settings(value string) string {
	return fmt.Sprintf("{apiVersion: v1, kind: ConfigMap, metadata: {name: settings}, data: {GROUP: %s}}", value)
}

const usesSettings = "containers: [{name: app, image: tools, envFrom: [{configMapRef: {name: settings}}]}]"

// wantStarts counts the pods that a and c have had. The medium and b have no programs, and so only ever one.
func (r *rig) wantStarts(a, c int) {
	r.Helper()
	if want := map[string]int{"a": a, "c": c, "b": 1, "air-medium": 1}; !maps.Equal(r.kubelet.starts, want) {
		r.Errorf("the pods were started %v times, want %v", r.kubelet.starts, want)
	}
}

func TestEachRunWithADurationHasPodsOfItsOwn(t *testing.T) {
	r := newRig(t, programChain(plainProgram, flood(brief))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	r.wantStarts(1, 1)

	r.apply(terminal("b", 5000))
	r.reach("s", 2, v1alpha1.PhasePassed)
	r.wantStarts(2, 2)

	r.rerun("a Secret has changed")
	r.reach("s", 3, v1alpha1.PhasePassed)
	r.wantStarts(3, 3)

	remove[v1alpha1.MulticastSession](r, "s")
	r.apply(flood(brief))
	r.reach("s", 1, v1alpha1.PhasePassed)
	r.idle()
	r.wantStarts(4, 4)
}

func TestNoDurationAndJoiningDisturbNoProgram(t *testing.T) {
	r := newRig(t, programChain(plainProgram)...)
	r.attached(3)
	r.apply(otherSession(patient))
	r.reach("t", 1, v1alpha1.PhaseRunning)
	r.apply(flood(brief))
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "its programs were not started afresh")
	r.wantStarts(1, 1)
}

func TestASessionWithNoDurationWaitsForTheFreshProgramsOfOneThatCameWithIt(t *testing.T) {
	r := newRig(t, programChain(plainProgram)...)
	r.attached(3)
	r.killOperator()
	r.apply(otherSession(patient), flood(brief))
	r.startOperator()
	if r.reach("s", 1, v1alpha1.PhasePassed).Status.Run.Joined {
		t.Error("the session with no duration started first")
	}
	r.wantStarts(2, 2)
}

func TestASessionThatCannotStartDisturbsNoProgram(t *testing.T) {
	r := newRig(t, programChain(plainProgram)...)
	r.attached(3)
	r.apply(otherSession("members: [{terminals: [nobody]}], " + brief))
	shows[v1alpha1.MulticastSession](r, "t", kstatus.InProgressStatus, reasonMissingReference, "nobody")
	r.idle()
	r.wantStarts(1, 1)
}

func TestATemplatesConfigMapIsAnInput(t *testing.T) {
	r := newRig(t, programChain(usesSettings, flood(brief))...)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, reasonMissingReference, `Terminal a: spec.template: there is no ConfigMap "settings"`)
	r.apply(settings("one"))
	r.reach("s", 1, v1alpha1.PhasePassed)

	edit(r, "settings", func(c *corev1.ConfigMap) { c.Labels = map[string]string{"only": "metadata"} })
	r.idle()
	first := r.podIDs()["a"]
	r.apply(settings("two"))
	r.reach("s", 2, v1alpha1.PhasePassed)
	if r.podIDs()["a"] == first {
		t.Error("the second run had the first one's pod")
	}
	r.idle()
	r.wantHistory(v1alpha1.ReasonExpectationsMet, v1alpha1.ReasonExpectationsMet)
}

func TestAChangedConfigMapReachesARunThatJoins(t *testing.T) {
	r := newRig(t, programChain(usesSettings, settings("one"), flood(brief), otherSession(patient))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	r.apply(settings("two"))
	r.reach("s", 2, v1alpha1.PhasePassed)
	r.wantStarts(2, 1)
	r.reach("t", 1, v1alpha1.PhaseRunning)
}

// The digests are those that the last release recorded for these manifests.
func TestAnUpgradeRepeatsNoFinishedSession(t *testing.T) {
	session := flood(brief + `, checks: [{name: probe, terminals: [a], command: ["true"]}]`)
	r := newRigWithoutOperator(t, programChain(usesSettings, settings("one"), session)...)
	r.apply(topology("fleets: [{name: m, count: 1, mobility: {randomWaypoint: {maxSpeed: 2}}}], cell: {position: [0, 0], radius: 900}, links: [{between: [a, b]}]"))
	finished := r.session("s")
	finished.Status.Phase = v1alpha1.PhasePassed
	finished.Status.Run = &v1alpha1.CurrentRun{Run: v1alpha1.Run{Number: 1}, QueueTime: finished.CreationTimestamp, Setup: "cabe5ce87c4a4844", Inputs: "3b6d9850d4120b53"}
	finalise(finished, ready(v1alpha1.ReasonExpectationsMet, "met 0 of 0 expectations"))
	r.must(r.api.Status().Update(t.Context(), finished))

	r.startOperator()
	r.attached(4)
	r.idle()
	if run := r.session("s").Status.Run; run.Number != 1 {
		t.Fatalf("it runs again, with %+v", run)
	}
	r.apply(settings("two"))
	r.until("a change after the upgrade to run it again", func() bool { return r.session("s").Status.Run.Number == 2 })
}

func TestReleasedPodsComeBackForEachRun(t *testing.T) {
	const fleet = "radio: {standard: Ideal}, fleets: [{name: m, count: 1}]"
	r := newRig(t, append(programChain(plainProgram, flood(brief)), topology(fleet))...)
	r.reach("s", 1, v1alpha1.PhasePassed)
	released := func() {
		t.Helper()
		r.until("no pod", func() bool { return len(r.kubelet.pods()) == 0 })
		shows[v1alpha1.RadioTopology](r, "air", kstatus.CurrentStatus, reasonReleased, "")
		for _, name := range []string{"a", "b", "m-0"} {
			shows[v1alpha1.Terminal](r, name, kstatus.CurrentStatus, reasonReleased, "")
		}
		r.idle()
	}
	r.apply(topology(fleet + ", releasePods: true"))
	released()
	r.wantHistory(v1alpha1.ReasonExpectationsMet)

	r.rerun("tonight")
	r.reach("s", 2, v1alpha1.PhasePassed)
	released()
	if starts := slices.Collect(maps.Values(r.kubelet.starts)); slices.Max(starts) != 2 || slices.Min(starts) != 2 {
		t.Errorf("the pods were started %v times, want once for each run", r.kubelet.starts)
	}

	r.apply(otherSession(patient))
	r.reach("t", 1, v1alpha1.PhaseRunning)
	remove[v1alpha1.MulticastSession](r, "t")
	released()
	shows[v1alpha1.MulticastSession](r, "s", kstatus.CurrentStatus, v1alpha1.ReasonExpectationsMet, "")
	if labs := r.operator.mediums.labs(); len(labs) > 0 {
		t.Errorf("still connected to %v", labs)
	}
}

func TestAFailedHookIsNamed(t *testing.T) {
	r := newRig(t, programChain(plainProgram, flood(brief))...)
	r.kubelet.broken["a"] = corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{
		Name: "app", State: corev1.ContainerState{Waiting: &corev1.ContainerStateWaiting{Reason: "PostStartHookError", Message: "exec: permission denied"}},
	}}}
	shows[v1alpha1.MulticastSession](r, "s", kstatus.InProgressStatus, workload.ReasonContainerFailed, "the postStart hook of container app failed: exec: permission denied")
}
