//go:build linux

package local

import (
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

func checksOnly(name, spec string) string {
	return object("MulticastSession", name, "topology: row, duration: 1s, "+unhurried+", "+spec)
}

func TestAChecksNumbersAreMetrics(t *testing.T) {
	u := newUser(t, "ping")
	sessions, said := u.start(row("links: [{between: [a, b], delay: 40ms}]", "", "a", "b")+checksOnly("good", `checks: [
  {name: ping, terminals: [a], timeout: 5m, command: [ping, "-4", -c, "2", -w, "60", b], metrics: [{name: rtt, pattern: '= ([0-9.]+)/', better: Lower}]},
  {name: say, selector: {}, command: [sh, -c, 'test $HOSTNAME = a && echo level -60 || echo level -70; seq 100000'], metrics: [{name: level, pattern: '^level (\S+)$'}]}],
  expect: [{metric: checks.ping.rtt, min: 80}, {metric: checks.say.level, min: -65, max: -65}]`)+checksOnly("partly", `checks: [
  {name: say, selector: {}, command: [sh, -c, 'test $HOSTNAME = b || echo lost 0'], metrics: [{name: lost, pattern: 'lost (\d+)'}]}],
  expect: [{metric: checks.say.lost, max: 5}]`), "--local", "--junit", "out.xml", "--report", "out.html", "--pcap", "out.pcapng").end(1)

	good, partly := sessions[0].Status, sessions[1].Status
	u.wantReason(good, v1alpha1.ReasonExpectationsMet)
	u.wantReason(partly, v1alpha1.ReasonExpectationMissed)
	if good.Results.Checks["say"]["level"] != -65 || good.Checks[2].Numbers()["level"] != -70 {
		t.Errorf("%+v", good)
	}
	u.wantIn(said, "checks.say.lost has no value because its pattern found no number in the output on b")
	u.wantIn(u.read("out.xml"), "checks.ping.rtt at least 80", "checks.say.level is -70 here")
}

func TestASessionWithOnlyChecksShowsNoFigureOfMulticast(t *testing.T) {
	u := newUser(t)
	manifests := row("", "", "a") + checksOnly("s", `checks: [{name: say, terminals: [a], command: [echo, "42"], metrics: [{name: answer, pattern: '(\d+)'}]}]`)
	for _, format := range []string{"table", "json", "yaml"} {
		cmd := u.command("hoplab", "run", "-", "--local", "--members", "-o", format)
		cmd.Stdin = strings.NewReader(manifests)
		out, err := cmd.Output()
		u.must(err)
		u.wantIn(string(out), "answer", "42")
		if text := strings.ToLower(string(out)); strings.Contains(text, "deliver") || strings.Contains(text, "group") {
			t.Errorf("-o %s gives:\n%s", format, out)
		}
	}
}
