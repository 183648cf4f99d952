//go:build linux

package controllers

import (
	"slices"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

func giveProgram(r *rig, terminal string) {
	edit(r, terminal, func(t *v1alpha1.Terminal) {
		t.Spec.Template = &runtime.RawExtension{Raw: []byte(`{"spec":{"containers":[{"name":"app","image":"app","lifecycle":{"postStart":{"exec":{"command":["warm"]}}}}]}}`)}
	})
}

// No agent runs in these pods, so the check cannot.
func TestACheckThatCannotRunIsAFaultOfTheLab(t *testing.T) {
	r := newRig(t, chain(flood(`duration: 200ms, cluster: {maxLateness: 1h, restarts: 1}, checks: [{name: probe, terminals: [a], timeout: 1ms, command: ["true"]}]`))...)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, reasonInvalid, "Terminal a has no container")
	giveProgram(r, "a")
	giveProgram(r, "b")
	r.reach("s", 2, v1alpha1.PhaseFailed)
	shows[v1alpha1.MulticastSession](r, "s", kstatus.FailedStatus, v1alpha1.ReasonCheckNotRun, "check probe on a could not be run")

	if past := r.session("s").Status.History[0].Checks; len(past) != 1 || past[0].Name != "probe" {
		t.Errorf("the history has the checks %+v", past)
	}

	checked := find[corev1.Pod](r, "a")
	if hook := checked.Spec.Containers[0].Lifecycle.PostStart.Exec.Command; !slices.Equal(hook, []string{"/.hoplab/agent", "agent", "app", "warm"}) {
		t.Errorf("the hook is %q", hook)
	}
	if other := workload.CheckedContainers(find[corev1.Pod](r, "b")); len(other) > 0 {
		t.Errorf("a terminal with no check has an agent in %v", other)
	}
	remove[v1alpha1.MulticastSession](r, "s")
	r.idle()
	if find[corev1.Pod](r, "a").UID != checked.UID {
		t.Error("deleting the session replaced the pod")
	}
}
