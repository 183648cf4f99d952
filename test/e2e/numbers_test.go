//go:build e2e

package e2e

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func TestASessionWithOnlyChecksIsJudgedByTheirNumbers(t *testing.T) {
	t.Parallel()
	l := newSandbox(t)
	l.row(`{name: tools, image: $TOOLS_IMAGE, command: [iperf, -s]}`, "a", "b")
	l.apply(hoplabObject("MulticastSession", "s", `topology: row, duration: 1s, `+unhurried+`, checks: [{name: tcp, terminals: [a], timeout: 2m,
  command: [sh, -c, 'iperf -c b -n 100K -f k; seq 200000'], metrics: [{name: kbps, pattern: '([0-9.]+) Kbits/sec'}, {name: absent, pattern: 'jitter (\d+)'}]}],
  expect: [{metric: checks.tcp.kbps, min: 1}, {metric: crashes, max: 0}, {metric: checks.tcp.absent, max: 5}]`))
	status := l.verdictOf("s", 1)
	const want = "checks.tcp.absent has no value because its pattern found no number in the output on a, expected at most 5; passed 1 of 1 checks"
	if status.Phase != v1alpha1.PhaseFailed || status.Conditions[0].Message != want || status.Results.Checks["tcp"]["kbps"] < 1 {
		t.Errorf("%+v\n%+v", status.Conditions, status.Results)
	}
	if stored := l.kubectl("get", "multicastsession/s", "-o", "jsonpath={.status}"); strings.Contains(stored, "deliver") {
		t.Errorf("the status has figures of multicast: %s", stored)
	}
}

func TestAMemberThatDeletesItsRadioMissesItsPackets(t *testing.T) {
	t.Parallel()
	l := newSandboxAt(t, "privileged")
	l.row(`{name: tools, image: $TOOLS_IMAGE, command: [iperf, -s, -u, -B, 239.1.1.1], securityContext: {capabilities: {add: [NET_ADMIN]}}}`, "a", "b")
	l.apply(hoplabObject("MulticastSession", "s", `topology: row, group: 239.1.1.1, protocol: Flooding, duration: 8s, `+unhurried+`,
  sources: [{terminals: [a], start: 2s, stop: 7s}], expect: [{metric: deliveryRatio, min: 0.9}],
  checks: [{name: harm, terminals: [b], at: 3s, command: [/bin/ip, link, delete, radio0]}]`))
	status := l.verdictOf("s", 1)
	got := status.Results
	if status.Phase != v1alpha1.PhaseFailed || status.Run.Restarts > 0 || got.Expected != 50 || got.Missed[results.RadioDown] != 50-got.Delivered || got.Delivered > 40 {
		t.Errorf("%+v\n%+v", status.Conditions, got)
	}
}
