//go:build e2e

package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// The row is west, a, b, east, and the host is in range of b alone. The source is the other end of a wire.
func TestIperfKeepsReceivingWhenItsGatewayFails(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	manifests := `{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: hall},
  spec: {radio: {standard: Ideal}, wires: [{between: [server, west]}, {between: [west, east]}], faults: [{terminal: east, at: 8s}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: talk},
  spec: {topology: hall, group: "ff05::1:2", protocol: PrefixMesh, prefixMesh: {pim: {rendezvousPoint: west}}, duration: 22s, ` + unhurried + `,
    expect: [{metric: deliveryRatio, min: 0.6}, {metric: duplicates, max: 0}]}}
`
	iperf := func(arguments string) string {
		return fmt.Sprintf("role: Host, template: {spec: {containers: [{name: iperf, image: $TOOLS_IMAGE, command: [sh, -c, '/bin/iperf -u -V -l 200 %s']}]}}", arguments)
	}
	for name, spec := range map[string]string{
		"server": iperf("-c ff05::1:2 -b 80k -t 600"), "laptop": iperf("-s -B ff05::1:2 -i 1") + ", position: [400, 200]",
		"west": "role: Gateway, position: [0, 0]", "a": "position: [200, 0]", "b": "position: [400, 0]", "east": "role: Gateway, position: [600, 0]",
	} {
		manifests += fmt.Sprintf("---\n{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: %s}, spec: {topology: hall, %s}}\n", name, spec)
	}
	l.apply(manifests)
	l.wait(patience, "jsonpath={.status.phase}=Passed", "multicastsession/talk")

	// iperf reports each second: some with datagrams, some without while the mesh waits for east, and then some with.
	log, seconds := l.kubectl("logs", "laptop", "-c", "iperf"), ""
	for _, report := range regexp.MustCompile(`sec +([\d.]+) \w*Bytes`).FindAllStringSubmatch(log, -1) {
		if strings.Trim(report[1], "0.") == "" {
			seconds += "-"
		} else {
			seconds += "x"
		}
	}
	r := get[v1alpha1.MulticastSession](l, "multicastsession/talk").Status.Results
	if t.Logf("seconds %s, delivery ratio %v", seconds, r.DeliveryRatio); !regexp.MustCompile(`x{4,}-{2,7}x{5,}`).MatchString(seconds) {
		t.Errorf("the results are %+v, and iperf printed:\n%s", r.Totals, log)
	}
}
