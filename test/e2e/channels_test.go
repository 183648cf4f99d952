//go:build e2e

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// A wire joins a to b, and a second channel b to c. The main channel is down between a and b, and c has no radio on it.
func TestBabeldRoutesBetweenAWireAndASecondRadio(t *testing.T) {
	l := newSandboxAt(t, "privileged")
	manifests := `{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: row}, spec: {radio: {standard: Ideal},
  channels: [{name: second}], wires: [{between: [a, b], interface: eth1}], links: [{between: [a, b], down: true}]}}
`
	for name, channels := range map[string]string{"a": "main", "b": "main, second", "c": "second"} {
		manifests += fmt.Sprintf(`---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: %s}, spec: {topology: row, position: [0, 0], channels: [%s],
  template: {spec: {containers: [{name: tools, image: $TOOLS_IMAGE, securityContext: {capabilities: {add: [NET_ADMIN]}}}]}}}}
`, name, channels)
	}
	l.apply(manifests)
	l.wait(patience, "condition=Ready", "terminal/a", "terminal/b", "terminal/c", "pod/a", "pod/b", "pod/c")

	if routes := l.exec("b/tools", "/bin/ip", "-4", "route"); strings.Contains(routes, "radio1") || strings.Contains(routes, "eth1") {
		t.Errorf("b has a route that nobody asked for:\n%s", routes)
	}
	far := l.radioAddress("c")
	if l.tryPing("a", far) == nil {
		t.Fatal("ping crossed from one channel to another with no router")
	}
	for name, interfaces := range map[string]string{"a": "radio0 eth1", "b": "radio0 radio1 eth1", "c": "radio0"} {
		l.background(name, "/bin/babeld -h 1 -H 1 -I /tmp/pid -S /tmp/state -C 'redistribute local ip 10.77.0.0/16 allow' -C 'redistribute local deny' "+interfaces)
	}
	eventually(t, patience, func() error { return l.tryPing("a", far) })
	for terminal, want := range map[string]string{"a": "dev eth1", "b": "dev radio1"} {
		if route := l.exec(terminal+"/tools", "/bin/ip", "route", "get", far); !strings.Contains(route, want) {
			t.Errorf("%s reaches c by %s", terminal, route)
		}
	}

	l.apply(`{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: across}, spec: {topology: row, group: 239.1.1.1,
  protocol: Flooding, duration: 3s, members: [{terminals: [c]}], sources: [{terminals: [b], packetsPerSecond: 10, start: 0s, stop: 2s}],
  expect: [{metric: delivered, min: 20}, {metric: channels.main.dataTransmissions, min: 20, max: 20}], ` + unhurried + `}}`)
	l.wait(patience, "jsonpath={.status.phase}=Passed", "multicastsession/across")
}
