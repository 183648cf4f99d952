//go:build linux

package local

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/sweep"
)

func (u user) sweep(manifests string, want int, flags ...string) (table, said string) {
	u.Helper()
	var out, stderr bytes.Buffer
	cmd := u.command("hoplab", append([]string{"sweep", "-"}, flags...)...)
	cmd.Stdin = strings.NewReader(manifests)
	cmd.Stdout = &out
	cmd.Stderr = &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != want {
		u.Fatalf("it ended with %v, want exit status %d:\n%s", err, want, &stderr)
	}
	return out.String(), stderr.String()
}

func (u user) sweptRows() []sweep.Row {
	var all struct{ Experiments []sweep.Summary }
	u.must(json.Unmarshal([]byte(u.read("sweep-results/results.json")), &all))
	return all.Experiments[0].Rows
}

func TestASweepLeavesFailedRunsOutOfItsMeans(t *testing.T) {
	u := newUser(t)
	// Each run counts itself in a file, and the second fails. The expectation is not judged.
	manifests := row("", `containers: [{name: app, command: [sleep, "600"], env: [{name: GAIN, value: "1"}]}]`, "a") + checksOnly("s", `expect: [{metric: checks.count.n, max: 0}],
  checks: [{name: count, terminals: [a], command: [sh, -c, 'echo >>runs; n=$(wc -l <runs); echo got $((n * GAIN)); test $n != 2'], metrics: [{name: "n", pattern: 'got (\d+)'}]}]`)
	flags := []string{"--local", "--seeds", "3", "-j", "1", "--vary", `template.spec.containers[0].env[0].value="1","10"`}
	table, _ := u.sweep(manifests, 0, flags...)
	u.wantIn(table, "checks.count.n", "(n=2)", "2 passed, 1 failed", "seed=2 CheckFailed: check count on a exited with code 1: got 2")
	u.wantIn(u.read("sweep-results/runs.csv"), "seed,outcome,checks.count.n,crashes\n", ",2,CheckFailed,,\n", ",3,Passed,60,0\n")
	u.wantIn(u.read("sweep-results/sweep-checks.count.n.svg"), "count: n")
	rows := u.sweptRows()
	if first, second := rows[0].Metrics["checks.count.n"], rows[1].Metrics["checks.count.n"]; first.Mean != 2 || first.N != 2 || second.Mean != 50 {
		t.Errorf("the means are %+v and %+v", first, second)
	}
	u.wantIn(u.read(filepath.Join(rows[0].Samples[1].Failure.Logs, "a.check.s.count.log")), "got 2")
	if strings.Contains(table+u.read("sweep-results/results.json")+u.read("sweep-results/results.csv"), "deliver") {
		t.Error("it shows figures of multicast")
	}

	// The programs may have changed, so a finished sweep's runs are not used again.
	u.sweep(manifests, 0, append(flags, "--seeds", "1")...)
	if got := u.sweptRows()[0].Metrics["checks.count.n"].Mean; got != 7 {
		t.Errorf("the next sweep gave %v", got)
	}
}

func TestASweepShowsRunsThatWereOverloadedOrDidNotStart(t *testing.T) {
	u := newUser(t)
	manifests := row("", `containers: [{name: app, command: [sleep, "600"]}]`, "a", "b") + session("duration: 1s, members: [{terminals: [b]}], sources: [{terminals: [a]}]")
	table, _ := u.sweep(manifests, 0, "--local", "--seeds", "1", "--vary", "cluster.maxLateness=1ns,1h")
	u.wantIn(table, "0 passed, 1 overloaded", "too slow to keep real time")
	if rows := u.sweptRows(); len(rows[0].Metrics) > 0 || rows[1].Metrics["deliveryRatio"].Mean != 1 || strings.Contains(u.read("sweep-results/delays.csv"), "1ns") {
		t.Errorf("%+v", rows)
	}
	table, said := u.sweep(manifests, 1, "--local", "--seeds", "1", "--set", "template.spec.containers[0].command[0]=no-such-program")
	u.wantIn(table+said, "NotStarted", `no program "no-such-program"`, "nothing was measured")
	_, said = u.sweep(manifests, 2, "--local", "--metric", "checks.ping.rtt")
	u.wantIn(said, `no check declares the metric "checks.ping.rtt"`)
	_, said = u.sweep(manifests, 2, "--metric", "crashes")
	u.wantIn(said, "needs --local")
}

func TestASweepOverProtocolsLeavesASessionWithOnlyChecksAsItIs(t *testing.T) {
	u := newUser(t)
	manifests := row("", "", "a") + session("duration: 1s") + checksOnly("own", `checks: [{name: c, terminals: [a], command: ["true"]}]`)
	_, said := u.sweep(manifests, 0, "--local", "--protocol", "ODMRP,MRDC", "--dry-run")
	u.wantIn(said, "20 runs of 2 variants")
}

func TestAnInterruptedSweepResumes(t *testing.T) {
	u := newUser(t)
	manifests := row("", "", "a") + checksOnly("s", `checks: [{name: count, terminals: [a], timeout: 1h, command: [sh, -c, 'echo >>runs; test $(wc -l <runs) != 2 || sleep 3600']}]`)
	first := u.command("hoplab", "sweep", "-", "--local", "--seeds", "2")
	first.Stdin = strings.NewReader(manifests)
	u.must(first.Start())
	u.eventually("the second run", func() bool {
		runs, _ := os.ReadFile(filepath.Join(u.folder, "runs"))
		return len(runs) == 2
	})
	u.must(first.Process.Signal(os.Interrupt))
	if err := first.Wait(); first.ProcessState.ExitCode() != 130 {
		t.Fatalf("it ended with %v", err)
	}
	table, said := u.sweep(manifests, 0, "--local", "--seeds", "2")
	u.wantIn(table+said, "Reusing 1 run", "2 passed")
}
