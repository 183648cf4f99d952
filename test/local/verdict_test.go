//go:build linux

package local

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
)

func (u user) wantReason(status v1alpha1.MulticastSessionStatus, reason string) {
	u.Helper()
	if ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady); ready == nil || ready.Reason != reason {
		u.Errorf("want the reason %s: %+v", reason, status.Conditions)
	}
}

func TestAPacketThatRadio0RefusesIsMissed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ protocol, group, harm string }{
		{"Flooding", "239.1.1.1", "set radio0 down"},
		{"Flooding", "239.1.1.1", "delete radio0"},
		{"Flooding", "ff05::1:1", "delete radio0"},
		{"External", "239.1.1.1", "set radio0 mtu 1280"},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			u := newUser(t, "ip", "socat")
			listen := fmt.Sprintf("UDP4-RECV:%d,ip-add-membership=%s:radio0", frames.PortStream, c.group)
			if strings.Contains(c.group, ":") {
				listen = fmt.Sprintf("UDP6-RECV:%d,ipv6-join-group=[%s]:radio0", frames.PortStream, c.group)
			}
			// The check harms the radio once some packets have come, and so after the program has joined.
			manifests := row("radio: {standard: Ideal}", "", "a") +
				object("Terminal", "b", fmt.Sprintf(`topology: row, position: [9, 0], template: {spec: {containers: [{name: app, command: [socat, -u, '%s', 'OPEN:/tmp/got,creat']}]}}`, listen)) +
				object("MulticastSession", "s", fmt.Sprintf(`topology: row, group: "%s", protocol: %s, %s, duration: 6s,
  sources: [{terminals: [a], payloadBytes: 1400, stop: 5s}], expect: [{metric: deliveryRatio, min: 0.9}], checks: [
  {name: harm, terminals: [b], command: [sh, -c, 'until test -s /tmp/got; do sleep 0.1; done; ip link %s']},
  {name: got, terminals: [b], at: 6s, command: [stat, -c, '%%s', /tmp/got], metrics: [{name: bytes, pattern: '^(\d+)$'}]}]`, c.group, c.protocol, unhurried, c.harm))
			sessions, _ := u.start(manifests, "--local").end(1)
			got := sessions[0].Status.Results
			arrived := int64(got.Checks["got"]["bytes"]) / 1400
			missed := got.Expected - got.Delivered
			if got.Delivered != arrived || arrived == 0 || got.Expected < 30 || got.Missed[results.RadioDown] != missed || got.Drops["radioDown"] != missed {
				t.Errorf("the program got %d packets: %+v", arrived, got)
			}
		})
	}
}

func TestACrashFailsASessionThatNothingElseJudges(t *testing.T) {
	u := newUser(t)
	lab := row("", "restartPolicy: Never, containers: [{name: app, command: [sh, -c, exit 7]}]", "a", "b")
	sessions, _ := u.start(lab+session("duration: 1s"), "--local").end(1)
	u.wantReason(sessions[0].Status, v1alpha1.ReasonCrashed)

	bounded := lab + session("duration: 1s, expect: [{metric: crashes, max: 1}]")
	_, said := u.start(bounded, "--local").end(1)
	u.wantIn(said, "crashes is 2, expected at most 1")
	_, said = u.start(bounded).end(1)
	u.wantIn(said, "crashes has no value because virtual time runs no programs")

	bare := row("", "", "a") + session("duration: 1s, expect: [{metric: crashes, max: 0}]")
	u.start(bare).end(0)
	u.pass(bare)
}

func TestAnInterruptedRunWritesWhatItHas(t *testing.T) {
	u := newUser(t)
	r := u.start(row("", "", "a", "b")+session(`duration: 1h, members: [{terminals: [b]}], sources: [{terminals: [a]}], expect: [{metric: packetsSent, min: 1}], checks: [
  {name: early, terminals: [a], at: 500ms, command: [sh, -c, 'echo broken; exit 1']},
  {name: slow, terminals: [a], timeout: 1h, command: [sleep, "3600"]},
  {name: late, terminals: [a], at: 30m, command: ["true"]}]`), "--local", "--junit", "out.xml", "--report", "out.html", "--pcap", "out.pcapng")
	r.await("check early on a exited with code 1: broken")
	u.must(r.cmd.Process.Signal(syscall.SIGTERM))
	sessions, said := r.end(130)
	status := sessions[0].Status
	u.wantReason(status, v1alpha1.ReasonInterrupted)
	if !status.Partial || status.Phase != v1alpha1.PhaseFailed || status.Results.Delivered == 0 || status.Checks[1].Outcome != results.CheckNotRun {
		t.Errorf("%+v", status)
	}
	u.wantIn(said, "these results are partial")
	u.wantIn(u.read("out.xml"), "broken", "these results are partial")
	u.wantIn(u.read("out.html"), "<canvas")
	u.wantIn(u.read("out.pcapng"), "a > *")
}

func TestCtrlCAmongManyStartingChecksEndsThemAll(t *testing.T) {
	u := newUser(t)
	var checks []string
	for i := range 100 {
		checks = append(checks, fmt.Sprintf(`{name: c%d, selector: {}, at: %dms, timeout: 1h, command: [sleep, "3600"]}`, i, 3*i))
	}
	r := u.start(row("", "", "a", "b", "c")+session("duration: 1h, checks: ["+strings.Join(checks, ", ")+"]"), "--local")
	<-r.started
	u.must(r.cmd.Process.Signal(os.Interrupt))
	if sessions, _ := r.end(130); len(sessions[0].Status.Checks) != 300 {
		t.Errorf("%d checks have an outcome", len(sessions[0].Status.Checks))
	}
}

func TestAnInitContainerThatHangsIsNamed(t *testing.T) {
	u := newUser(t)
	impatient := strings.Replace(session("duration: 1s"), "maxLateness: 1h", "startTimeout: 3s", 1)
	_, said := u.start(row("", `initContainers: [{name: first, command: [sleep, "3600"]}]`, "a", "b")+impatient, "--local").end(2)
	u.wantIn(said, "will wait up to 3s for the init container first of Terminal a", "startTimeout of 3s: still waiting for the init container first", "a.first.log (and 1 more)")
}

func TestLogsAreBoundedAndACheckHasOne(t *testing.T) {
	u := newUser(t)
	_, said := u.start(row("", "containers: [{name: app, command: [sh, -c, 'yes | head -c 35000000; echo the end; touch /tmp/done; exec sleep 600']}]", "a")+session(`duration: 1s,
  checks: [{name: long/one, terminals: [a], timeout: 5m, command: [sh, -c, 'seq 100000; until test -e /tmp/done; do sleep 0.1; done']}]`), "--local").end(0)
	u.wantIn(said, "a.app.log has reached 10 MiB")
	last, older := u.read("hoplab-logs/a.app.log"), u.read("hoplab-logs/a.app.log.1")
	if len(last) > 10<<20 || len(older) > 10<<20 || !strings.HasSuffix(last, "the end\n") {
		t.Errorf("the logs have %d and %d bytes", len(last), len(older))
	}
	if lines := strings.Fields(u.read("hoplab-logs/a.check.s.long%2Fone.log")); len(lines) != 100000 {
		t.Errorf("the check's log has %d lines", len(lines))
	}
}

func TestAFullDiskIsNamedAndHarmsNoProgram(t *testing.T) {
	u := newUser(t, "unshare", "mount")
	manifests := row("", "", "a") + session("duration: 1s, checks: [{name: talk, terminals: [a], command: [seq, '100000']}]")
	small := u.command("unshare", "--user", "--map-root-user", "--mount", "sh", "-ec", "mkdir small; mount -t tmpfs -o size=64k tmpfs small; exec hoplab run - --local --logs small")
	small.Stdin = strings.NewReader(manifests)
	out, err := small.CombinedOutput()
	u.wantIn(string(out), "the disk is full", "passed 1 of 1 checks")
	u.must(err)
}

func TestNoTwoRunsShareTheirLogs(t *testing.T) {
	u := newUser(t)
	saying := func(word string, terminals ...string) string {
		return row("", fmt.Sprintf("containers: [{name: app, command: [sh, -c, 'echo %s; exec sleep 600']}]", word), terminals...)
	}
	first := u.start(saying("first", "a", "b")+session("members: []"), "--local")
	<-first.started
	_, said := u.start(saying("second", "a")+session("duration: 1s"), "--local").end(0)
	u.wantIn(said, "Programs' output: hoplab-logs/run.2")
	u.must(first.cmd.Process.Signal(os.Interrupt))
	first.end(0)
	if a, b := u.read("hoplab-logs/a.app.log"), u.read("hoplab-logs/run.2/a.app.log"); a != "first\n" || b != "second\n" {
		t.Errorf("the logs have %q and %q", a, b)
	}

	u.must(os.WriteFile(filepath.Join(u.folder, "hoplab-logs/own.log"), nil, 0o666))
	u.pass(saying("third", "a") + session("duration: 1s"))
	logs, _ := filepath.Glob(filepath.Join(u.folder, "hoplab-logs/*.log"))
	if len(logs) != 2 || filepath.Base(logs[0]) != "a.app.log" || filepath.Base(logs[1]) != "own.log" {
		t.Errorf("the folder has %v", logs)
	}
}

func TestNoProcessLivesOnIntoTheNextSeed(t *testing.T) {
	u := newUser(t, "setsid", "flock")
	// The lock is on a file that the seeds share, and the process that keeps it has left its group.
	u.pass(row("seeds: 2", "", "a") + checksOnly("s", `checks: [{name: lock, terminals: [a],
  command: [sh, -ec, 'exec 9>lock; flock --nonblock 9; setsid sleep 600 &']}]`))
}
