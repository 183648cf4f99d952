//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func TestMoSReMExampleMatchesTheVirtualRun(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	manifests := strings.Replace(repoFile(t, "examples/mosrem.yaml"), "  duration:", "  "+unhurried+"\n  duration:", 1)
	baselines := []string{"PIM", "HomeAgent"}
	for i, protocol := range baselines {
		manifests += hoplabObject("MulticastSession", strings.ToLower(protocol), fmt.Sprintf(`topology: route, group: 232.1.2.%d, protocol: %s, duration: 30s, %s,
  members: [{terminals: [bus]}], sources: [{terminals: [studio], packetsPerSecond: 10, start: 1s, stop: 29s}]`, i+1, protocol, anyLateness))
	}
	l.apply(manifests)
	for _, session := range []string{"pim", "homeagent", "radio-show"} {
		l.wantAsInVirtualTime(manifests, session)
	}
}

func TestIperfKeepsReceivingWhileItsHostRoams(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	manifests := `{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: road},
  spec: {radio: {standard: Ideal}, wires: [{between: [studio, west]}, {between: [west, east], delay: 20ms}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: show},
  spec: {topology: road, group: 232.1.1.1, protocol: MoSReM, ` + unhurried + "}}\n"
	tools := "template: {spec: {containers: [" + toolsContainer + "]}}"
	for name, spec := range map[string]string{
		"studio": "role: Host, " + tools, "bus": "role: Host, position: [0, 0], " + tools,
		"west": "role: Gateway, position: [0, 0]", "east": "role: Gateway, position: [400, 0]",
	} {
		manifests += fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: %s}, spec: {topology: road, %s}}\n", name, spec)
	}
	l.apply(manifests)
	l.wait(patience, "jsonpath={.status.phase}=Running", "multicastsession/show")
	eventually(t, patience, func() error { return l.tryPing("studio", l.radioAddress("east")) })

	l.background("bus", "/bin/iperf -s -u -B 232.1.1.1 -i 1")
	l.wait(patience, "jsonpath={.status.results.members[0].name}=bus", "multicastsession/show")
	l.background("studio", "/bin/iperf -c 232.1.1.1 -u -l 200 -b 80k -t 300")
	var last results.Totals
	awaitMore := func(handoffs int64) {
		before := last.Delivered
		eventually(t, patience, func() error {
			if last = get[v1alpha1.MulticastSession](l, "multicastsession/show").Status.Results.Totals; last.Delivered < before+50 || last.Handoffs != handoffs {
				return fmt.Errorf("after %d deliveries, the results are %+v", before, last)
			}
			return nil
		})
	}
	move := func(x int) {
		l.kubectl("patch", "terminal/bus", "--type=merge", "-p", fmt.Sprintf(`{"spec": {"position": [%d, 0]}}`, x))
	}
	awaitMore(0)
	move(200) // in range of both
	awaitMore(1)
	move(400) // out of range of the first
	l.wait(patience, "jsonpath={.status.position[0]}=400", "terminal/bus")
	awaitMore(1)
	awaitMore(1)
	if log := l.exec("bus/tools", "cat", "/tmp/log"); last.HandoffLoss > 0 || !strings.Contains(log, "connected with "+l.radioAddress("studio")) {
		t.Errorf("the hand-off lost %d packets; iperf printed:\n%s", last.HandoffLoss, log)
	}
}
