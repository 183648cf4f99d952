//go:build linux

package controllers

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

func document(kind, name, spec string) string {
	return fmt.Sprintf("{apiVersion: hoplab.dev/v1alpha1, kind: %s, metadata: {name: %s}, spec: {%s}}", kind, name, spec)
}

func topology(spec string) string { return document("RadioTopology", "air", spec) }

func terminal(name string, x int) string {
	return document("Terminal", name, fmt.Sprintf("topology: air, position: [%d, 0]", x))
}

func moves(x int) string {
	return fmt.Sprintf(`{apiVersion: v1, kind: ConfigMap, metadata: {name: moves}, data: {file: "0 0 0\n0 %d 0\n"}}`, x)
}

const tracedFleet = "fleets: [{name: car, mobility: {trace: {configMap: moves}}}]"

func (r *rig) attached(terminals int32) {
	r.Helper()
	r.until(fmt.Sprint(terminals, " terminals to be attached"), func() bool {
		air := find[v1alpha1.RadioTopology](r, "air")
		return air.Status.Terminals == terminals && kstatusOf(r.T, air) == kstatus.CurrentStatus && len(r.kubelet.pods()) == int(terminals)+1
	})
}

func (r *rig) podIDs() map[string]types.UID {
	ids := map[string]types.UID{}
	for _, pod := range r.kubelet.pods() {
		ids[pod.Name] = pod.UID
	}
	return ids
}

func (r *rig) wantAddresses(want map[string]string) {
	r.Helper()
	for name, address := range want {
		if got := find[v1alpha1.Terminal](r, name).Status.Address; got != address {
			r.Errorf("%s has the address %s, want %s", name, got, address)
		}
	}
}

func TestTerminalsThatComeTogetherAreNumberedInOrderAndKeepTheirNumbers(t *testing.T) {
	r := newRigWithoutOperator(t, terminal("z", 0), topology("fleets: [{name: m, count: 2}]"))
	r.timings.settle = time.Hour
	r.startOperator()
	for i, name := range []string{"b-10", "b-9"} {
		r.until("the topology to count them", func() bool { return int(find[v1alpha1.RadioTopology](r, "air").Status.Terminals) == 3+i })
		r.apply(terminal(name, 0))
	}
	r.timings = testTimings
	r.restartOperator()
	r.attached(5)
	r.wantAddresses(map[string]string{"b-9": "10.77.0.1", "b-10": "10.77.0.2", "m-0": "10.77.0.3", "m-1": "10.77.0.4", "z": "10.77.0.5"})

	r.apply(terminal("a", 0))
	r.attached(6)
	r.wantAddresses(map[string]string{"b-9": "10.77.0.1", "z": "10.77.0.5", "a": "10.77.0.6"})
}

func TestFleetsGrowShrinkAndLetATerminalBeMoved(t *testing.T) {
	r := newRig(t, topology("fleets: [{name: m, count: 2}]"))
	r.attached(2)
	before := r.podIDs()
	edit(r, "m-0", func(m *v1alpha1.Terminal) { m.Spec.Position = v1alpha1.Point{7, 8} })
	r.apply(topology("fleets: [{name: m, count: 3}]"))
	r.attached(3)
	r.idle()
	moved := find[v1alpha1.Terminal](r, "m-0")
	if !slices.Equal(moved.Status.Position, []float64{7, 8}) || r.podIDs()["m-0"] != before["m-0"] {
		t.Errorf("m-0 is at %v, and its pod went from %s to %s", moved.Status.Position, before["m-0"], r.podIDs()["m-0"])
	}
	if !metav1.IsControlledBy(moved, find[v1alpha1.RadioTopology](r, "air")) || !metav1.IsControlledBy(find[corev1.Pod](r, "m-0"), moved) {
		t.Error("the topology does not own the Terminal, or that its pod")
	}

	r.apply(topology("fleets: [{name: m, count: 1, labels: {role: relay}}]"))
	r.attached(1)
	r.until("the fleet's Terminals to follow its spec", func() bool {
		return find[v1alpha1.Terminal](r, "m-1") == nil && find[v1alpha1.Terminal](r, "m-0").Labels["role"] == "relay"
	})
}

func TestAFleetLeavesAnotherTerminalOfItsNameAlone(t *testing.T) {
	r := newRig(t, terminal("m-1", 5), topology("fleets: [{name: m, count: 2}]"))
	shows[v1alpha1.RadioTopology](r, "air", kstatus.FailedStatus, reasonInvalid, "fleet m makes Terminal m-1")
	if r.idle(); find[v1alpha1.Terminal](r, "m-1").Generation != 1 {
		t.Error("the Terminal was changed")
	}
	remove[v1alpha1.Terminal](r, "m-1")
	r.attached(2)
}

func TestAFleetKeepsItsPodsWhileItsMovementFileIsAway(t *testing.T) {
	r := newRig(t, topology(tracedFleet), moves(100))
	r.attached(2)
	before := r.podIDs()
	remove[corev1.ConfigMap](r, "moves")
	shows[v1alpha1.RadioTopology](r, "air", kstatus.InProgressStatus, reasonMissingReference, `there is no ConfigMap "moves"`)
	r.idle()
	r.apply(moves(150))
	r.until("car-1 to move", func() bool {
		return slices.Equal(find[v1alpha1.Terminal](r, "car-1").Status.Position, []float64{150, 0})
	})
	if after := r.podIDs(); after["car-0"] != before["car-0"] || after["car-1"] != before["car-1"] {
		t.Errorf("the pods went from %v to %v", before, after)
	}
}

func TestAPodIsReplacedForItsTemplateAlone(t *testing.T) {
	r := newRig(t, topology(""), terminal("a", 0), terminal("b", 0))
	r.attached(2)
	before := r.podIDs()
	r.apply(terminal("a", 99), document("Terminal", "b", "topology: air, template: {spec: {containers: [{name: app, image: tools}]}}"))
	r.until("a new pod", func() bool { return r.podIDs()["b"] != before["b"] })
	r.attached(2)
	if r.podIDs()["a"] != before["a"] || find[corev1.Pod](r, "b").Spec.Containers[0].Name != "app" {
		t.Errorf("the pods went from %v to %v", before, r.podIDs())
	}
}

func TestAPodWithoutARadioIsReplacedButNotInALoop(t *testing.T) {
	r := newRig(t, topology(""), terminal("a", 0))
	r.kubelet.broken["a"] = corev1.PodStatus{ContainerStatuses: []corev1.ContainerStatus{{
		Name: workload.SidecarName, State: corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{ExitCode: launch.ExitNoRadio}},
	}}}
	pods := map[types.UID]bool{}
	count := func() bool {
		if id := r.podIDs()["a"]; id != "" {
			pods[id] = true
		}
		return len(pods) == 2
	}
	r.until("a second pod", count)
	shows[v1alpha1.RadioTopology](r, "air", kstatus.InProgressStatus, workload.ReasonNoRadio, "Terminal a: the pod came up without radio0")
	if r.idle(); !count() || !r.told("a NoRadio: replacing pod a") {
		t.Errorf("there were %d pods, and the events %q", len(pods), r.allTold())
	}
}

var anyPod = corev1.PodSpec{Containers: []corev1.Container{{Name: "app", Image: "app"}}}

func TestSomeoneElsesPodIsLeftAlone(t *testing.T) {
	r := newRigWithoutOperator(t, topology(""), terminal("a", 0))
	theirs := &corev1.Pod{ObjectMeta: r.named("a"), Spec: anyPod}
	r.must(r.api.Create(t.Context(), theirs))
	r.startOperator()
	shows[v1alpha1.Terminal](r, "a", kstatus.InProgressStatus, reasonNameTaken, "Pod a exists")
	remove[v1alpha1.Terminal](r, "a")
	if r.idle(); r.podIDs()["a"] != theirs.UID {
		t.Error("the pod was deleted")
	}
}

func TestALabHealsWhenItsServiceIsDeleted(t *testing.T) {
	r := newRig(t, topology(""), terminal("a", 0))
	r.attached(1)
	before := r.podIDs()
	remove[corev1.Service](r, "air-medium")
	r.until("a new pod", func() bool { pods := r.podIDs(); return len(pods) == 2 && pods["a"] != before["a"] })
	r.kubelet.step()
	r.kubelet.killMedium() // It listens on its Service's address, which a real one need not.
	shows[v1alpha1.Terminal](r, "a", kstatus.CurrentStatus, reasonAttached, "")
}

func TestAServiceAddressOnTheAirIsReported(t *testing.T) {
	r := newRigWithoutOperator(t, topology(""))
	r.kubelet.broken["air-medium"] = corev1.PodStatus{}
	air := find[v1alpha1.RadioTopology](r, "air")
	service := workload.MediumService(air)
	service.Spec.ClusterIP = "fd68:6c00::99"
	r.must(controllerutil.SetControllerReference(air, service, r.api.Scheme()))
	r.must(r.api.Create(t.Context(), service))
	r.startOperator()
	shows[v1alpha1.RadioTopology](r, "air", kstatus.FailedStatus, workload.ReasonAddressOverlap, "fd68:6c00::99, but radio0 uses fd68:6c00::/64")
}

func TestAMissingRadioIsPutDownToItsCause(t *testing.T) {
	r := newRig(t)
	for node, ready := range map[string]corev1.ConditionStatus{"healthy": corev1.ConditionTrue, "yielded": corev1.ConditionFalse} {
		installer := &corev1.Pod{
			ObjectMeta: metav1.ObjectMeta{Namespace: r.namespace, Name: node, Labels: map[string]string{"app.kubernetes.io/name": "hoplab", "app.kubernetes.io/component": "cni"}},
			Spec:       *anyPod.DeepCopy(),
		}
		installer.Spec.NodeName = node
		r.must(r.api.Create(t.Context(), installer))
		installer.Status.Conditions = []corev1.PodCondition{{Type: corev1.PodReady, Status: ready}}
		r.must(r.api.Status().Update(t.Context(), installer))
		r.must(r.api.Create(t.Context(), &corev1.Event{
			ObjectMeta: r.named(node), InvolvedObject: corev1.ObjectReference{Namespace: r.namespace, UID: installer.UID},
			Type: corev1.EventTypeWarning, Message: "Startup probe failed: its own words\n",
		}))
	}
	for node, want := range map[string]string{"healthy": "passes no pod annotations", "yielded": "not ready: its own words", "bare": "no installer runs there"} {
		if got := r.operator.whyNoRadio(t.Context(), node); !strings.Contains(got, want) {
			t.Errorf("on %s: got %q, want %q", node, got, want)
		}
	}
}

func TestDeletingTheTopologyLeavesNoPod(t *testing.T) {
	r := newRig(t, topology("fleets: [{name: m, count: 1}]"), terminal("a", 0))
	r.attached(2)
	remove[v1alpha1.RadioTopology](r, "air")
	r.until("no pod", func() bool { return len(r.kubelet.pods()) == 0 })
	shows[v1alpha1.Terminal](r, "a", kstatus.InProgressStatus, reasonMissingReference, `there is no RadioTopology "air"`)
	if labs := r.operator.mediums.labs(); len(labs) > 0 {
		t.Errorf("still connected to %v", labs)
	}
}
