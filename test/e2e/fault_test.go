//go:build e2e

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// killContainer sends SIGKILL to a pod's first container, which the kubelet then restarts.
func (l sandbox) killContainer(pod string) {
	l.t.Helper()
	found := get[corev1.Pod](l, "pod/"+pod)
	onNode(l.t, found.Spec.NodeName, "ctr", "-n", "k8s.io", "tasks", "kill", "--signal", "KILL", strings.TrimPrefix(found.Status.ContainerStatuses[0].ContainerID, "containerd://"))
}

// returned waits until a run has at least so many disturbances, all of them over.
func (l sandbox) returned(count int) v1alpha1.MulticastSessionStatus {
	l.t.Helper()
	return l.sessionWhen("s", fmt.Sprint(count, " disturbances to be over"), func(s *v1alpha1.MulticastSessionStatus) bool {
		return len(s.Run.Disturbances) >= count && !slices.ContainsFunc(s.Run.Disturbances, func(d v1alpha1.Disturbance) bool { return d.Until == nil })
	})
}

func TestDataFlowsWithoutTheOperatorOrTheAPIServer(t *testing.T) {
	needOwnCluster(t)
	l, system := newSandbox(t), sandbox{t, systemNamespace}
	l.apply(cellStream("gateway, viewer") + terminalAt("gateway", 50, 0) + terminalAt("relay", 250, 0) + terminalAt("viewer", 450, 0))
	status := l.viewerGets(v1alpha1.MulticastSessionStatus{})
	_, missedAtFirst := received(&status)
	operator := func() string {
		return system.kubectl("get", "pods", "--selector=app.kubernetes.io/component=operator", "-o", "jsonpath={.items[0].metadata.name}")
	}

	system.kubectl("delete", "pod", operator(), "--force", "--grace-period=0")
	status = l.returned(1)
	system.kubectl("rollout", "status", "deployment/hoplab-operator")
	system.killContainer(operator())
	status = l.returned(len(status.Run.Disturbances) + 1)
	for _, away := range status.Run.Disturbances {
		if away.Kind != "OperatorAway" || away.Until.Duration-away.At.Duration > time.Minute {
			t.Errorf("%s lasted from %v to %v, so the lease had to run out", away.Kind, away.At, away.Until)
		}
	}
	l.wantEvent("CellularPlan", "resumed from its recorded plan")

	start := stopAPIServer(t)
	time.Sleep(30 * time.Second)
	start()
	sent := status.Results.PacketsSent
	status = l.sessionWhen("s", "figures from after the outage", func(s *v1alpha1.MulticastSessionStatus) bool { return s.Results.PacketsSent > sent+300 })
	if _, missed := received(&status); missed > missedAtFirst+5 || status.Run.Number != 1 || !slices.Equal(status.Cellular.Gateways, []string{"gateway"}) {
		t.Errorf("the viewer missed %d more packets, in run %d, with the gateways %v", missed-missedAtFirst, status.Run.Number, status.Cellular.Gateways)
	}
	if plans := l.eventNotes("CellularPlan"); strings.Count(plans, "becomes a gateway") != 1 || strings.Contains(plans, "refreshed") {
		t.Errorf("the tree was built again:\n%s", plans)
	}
	// A new lab needs every watch of the cluster back, and the next test should not have to wait for that.
	l.apply(hoplabObject("RadioTopology", "after", "fleets: [{name: m, count: 2}]"))
	l.wait(2*patience, "condition=Ready", "radiotopology/after")
}

// relayedFlood is a session named s, in which b carries a's packets to the viewer.
func relayedFlood(more string) string {
	return hoplabObject("RadioTopology", "air", "") + terminalAt("a", 0, 0) + terminalAt("b", 200, 0) + terminalAt("viewer", 400, 0) +
		hoplabObject("MulticastSession", "s", "topology: air, group: 239.1.1.1, protocol: Flooding, sources: [{terminals: [a]}], members: [{terminals: [viewer]}], "+more)
}

func TestATerminalComesBackWithItsAddress(t *testing.T) {
	needOwnCluster(t)
	t.Parallel()
	l := newSandbox(t)
	l.apply(relayedFlood(anyLateness))
	l.delivering()
	address := l.field("terminal/viewer", ".status.address")
	l.killContainer("b")
	l.kubectl("delete", "pod", "viewer")
	status := l.viewerGets(l.returned(2))
	var detached []string
	for _, d := range status.Run.Disturbances {
		detached = append(detached, d.Kind+" "+d.Terminal)
	}
	if slices.Sort(detached); !slices.Equal(detached, []string{"TerminalDetached b", "TerminalDetached viewer"}) || status.Run.Number != 1 {
		t.Errorf("run %d records %q", status.Run.Number, detached)
	}
	if now := l.field("terminal/viewer", ".status.address"); now != address {
		t.Errorf("the viewer's address went from %s to %s", address, now)
	}
}

func TestAKilledMediumRestartsTheRunSoManyTimes(t *testing.T) {
	needOwnCluster(t)
	t.Parallel()
	l := newSandbox(t)
	l.apply(relayedFlood("duration: 1h, cluster: {maxLateness: 1h, restarts: 1}") +
		hoplabObject("MulticastSession", "done", "topology: air, group: 239.2.2.2, protocol: Flooding, duration: 1s, sources: [{terminals: [b]}], "+anyLateness))
	l.passes("done", 1)
	l.killContainer("air-medium")
	l.sessionWhen("s", "a second run", func(s *v1alpha1.MulticastSessionStatus) bool {
		return s.Run.Number == 2 && s.Phase == v1alpha1.PhaseRunning
	})
	l.wantEvent("Interrupted", "the medium restarted; starting again (restart 1 of 1)")
	l.kubectl("delete", "pod", "air-medium")
	l.sessionShows("Stalled", "Interrupted", "no restart is left")
	if sent := l.passes("done", 1).Results.PacketsSent; sent != 10 {
		t.Errorf("the finished session now has %d packets sent", sent)
	}
}

func TestAPodThatCannotStartShowsOnTheSession(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	withSpec := func(spec string) string {
		return hoplabObject("Terminal", "b", "topology: air, position: [200, 0], template: {spec: {"+spec+"}}")
	}
	l.apply(relayedFlood("duration: 1h, " + anyLateness))
	for _, c := range []struct{ spec, reason, text string }{
		{"nodeSelector: {disk: absent}", "Unschedulable", "Terminal b: the pod cannot be scheduled"},
		{"containers: [{name: app, image: 'absent:1', imagePullPolicy: Never}]", "ImagePullFailed", "Terminal b: cannot pull the image absent:1"},
		{"containers: [{name: app, image: '$TOOLS_IMAGE', securityContext: {privileged: true}}]", "Refused", "violates PodSecurity"},
	} {
		l.apply(withSpec(c.spec))
		l.sessionShows("Reconciling", c.reason, c.text)
	}
	// A program that ends leaves its terminal on the air.
	l.apply(withSpec("restartPolicy: Never, containers: [{name: app, image: '$TOOLS_IMAGE', command: [/bin/ip, link, show, radio0]}]"))
	l.wait(patience, "jsonpath={.status.containerStatuses[0].state.terminated.reason}=Completed", "pod/b")
	if run := l.viewerGets(v1alpha1.MulticastSessionStatus{}).Run; len(run.Disturbances) > 0 {
		t.Errorf("the run records %+v", run.Disturbances)
	}
	l.kubectl("delete", "namespace", l.namespace, "--timeout="+patience.String())
}

func TestAPodThatLosesItsRadioIsReplaced(t *testing.T) {
	t.Parallel()
	l := newSandboxAt(t, "privileged")
	l.apply(hoplabObject("RadioTopology", "air", "") + hoplabObject("Terminal", "a",
		"topology: air, template: {spec: {containers: [{name: app, image: '$TOOLS_IMAGE', securityContext: {capabilities: {add: [NET_ADMIN]}}}]}}"))
	l.wait(patience, "condition=Ready", "terminal/a")
	l.exec("a", "/bin/ip", "link", "delete", "radio0")
	l.wantEvent("NoRadio", "replacing pod a")
	eventually(t, patience, func() error {
		_, err := l.tryExec("a", "/bin/ip", "link", "show", "radio0")
		return err
	})
}
