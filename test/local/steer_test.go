//go:build linux

package local

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func (r *run) steering(args ...string) *exec.Cmd {
	return r.command("hoplab", append([]string{"steer", "--run", fmt.Sprint(r.cmd.Process.Pid)}, args...)...)
}

// inA runs a script in the terminal a.
func (r *run) inA(script string) string {
	r.Helper()
	out, err := r.command("hoplab", "exec", "--run", fmt.Sprint(r.cmd.Process.Pid), "a", "--", "sh", "-c", script).CombinedOutput()
	if err != nil {
		r.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

func TestARunIsSteeredByItsUserAndSaysSo(t *testing.T) {
	u := newUser(t, "busybox")
	manifests := strings.Replace(row("", "", "a", "b", "c"), "topology: row,", "topology: row, gps: true,", 1) + session("members: [{terminals: [c]}]")
	r := u.start(manifests, "--local", "--movement", "moves.tcl")
	r.await("Steer it")
	const self = `busybox wget -q -O - "$HOPLAB_SELF"`
	u.wantIn(r.inA(self), `"name":"b"`)

	u.must(r.steering("move", "a", "-100,5.5").Run())
	u.wantIn(r.inA(self), `"position":[-100,5.5]`, `"neighbours":[]`)

	stream := r.steering("-")
	stream.Stdin = strings.NewReader("move z 0,0\n\nlink a c sideways\nlink a c up")
	said, _ := stream.CombinedOutput()
	u.wantIn(string(said), `line 1: the topology has no terminal "z"`, `line 3: "sideways"`, "2 lines could not")
	u.wantIn(r.inA(self), `"neighbours":[{"name":"c"`)

	address, key, _ := strings.Cut(regexp.MustCompile(`Steer it: +(\S+)`).FindStringSubmatch(*r.soFar.Load())[1], "#key=")
	request, err := http.NewRequest(http.MethodPost, address+"steer", strings.NewReader("move b 70,70"))
	u.must(err)
	request.Header.Set("Authorization", "Bearer "+key)
	response, err := http.DefaultClient.Do(request)
	u.must(err)
	response.Body.Close()

	u.wantIn(r.inA("hoplab steer move b 1,1; true"), "no local run of yours")
	if os.Geteuid() == 0 {
		stranger := r.steering("move", "b", "1,1")
		stranger.SysProcAttr.Credential = &syscall.Credential{Uid: 65533, Gid: 65533}
		said, _ = stranger.CombinedOutput()
		u.wantIn(string(said), "no local run of yours")
	}

	u.must(r.cmd.Process.Signal(os.Interrupt))
	sessions, warned := r.end(0)
	status := sessions[0].Status
	u.wantIn(status.Conditions[0].Message, "steered 3 times from outside")
	u.wantIn(warned, "a replay will lack 1 order")
	u.wantIn(u.read("moves.tcl"), "$node_(0) setdest -100 5.5 ", "$node_(1) setdest 70 70 ", "link a c up")
}

func TestGpsdReadsATerminalsPlace(t *testing.T) {
	u := newUser(t, "gpsd", "busybox")
	pod := `containers: [{name: gpsd, command: [gpsd, -N, -n, "$(HOPLAB_NMEA)"]}]`
	manifests := strings.Replace(row("origin: {latitude: 48, longitude: -4}", pod, "a"), "topology: row,", "topology: row, gps: true,", 1)
	status := u.pass(manifests + session(`duration: 1s, checks: [{name: fix, terminals: [a], timeout: 2m, command: [sh, -ec,
  'busybox wget -q -O /dev/null --post-data "move a 0,1112,35" $HOPLAB_SELF;
  ask() { echo "?WATCH={\"enable\":true,\"json\":true}"; sleep 3; };
  until ask | timeout 3 busybox nc 127.0.0.1 2947 | grep -m 1 "mode.:3.*lat.:48.01000.*lon.:-4.00000.*altMSL.:35"; do sleep 1; done']}]`))
	if status.Results.Steering != (results.Steering{ByPrograms: 1}) {
		t.Errorf("%+v", status.Results.Steering)
	}
}

func TestTheSwarmMendsItsChainOnlyByFlying(t *testing.T) {
	u := newUser(t, "busybox", "ping")
	manifests := example(t, "programs/swarm.yaml")
	grounded := u.start(strings.NewReplacer("gps: true", "gps: false", "timeout: 30s", "timeout: 6s").Replace(manifests), "--local", "--logs", "grounded")
	status := u.pass(strings.Replace(manifests, "timeout: 30s", "timeout: 5m", 1))
	if status.Results.Steering.ByPrograms < 16 {
		t.Errorf("80 m were closed in steps of 5, with %+v", status.Results.Steering)
	}
	sessions, _ := grounded.end(1)
	if reason := sessions[0].Status.Conditions[0].Reason; reason != v1alpha1.ReasonCheckFailed {
		t.Errorf("with no GPS it ends as %s", reason)
	}
}

// BenchmarkSteering moves 100 terminals ten times a second, under a flood. Each round ends with an order that the medium refuses,
// so the wait for that error bounds how long the round's moves took to be in force.
func BenchmarkSteering(b *testing.B) {
	hoplab := filepath.Join(bin, "hoplab")
	lab := exec.Command(hoplab, "run", "-", "--local", "--logs", b.TempDir())
	lab.Stdin = strings.NewReader(object("RadioTopology", "row", "area: [1500, 1500], fleets: [{name: t, count: 100, placement: Grid}]") +
		session("members: [{fleet: t}], sources: [{terminals: [t-0], packetsPerSecond: 10}]"))
	said, err := lab.StderrPipe()
	if err := errors.Join(err, lab.Start()); err != nil {
		b.Fatal(err)
	}
	defer func() { _ = errors.Join(lab.Process.Kill(), lab.Wait()) }()
	lines := bufio.NewScanner(said)
	for lines.Scan() {
		if strings.Contains(lines.Text(), "Open a shell") {
			break
		}
	}
	steer := exec.Command(hoplab, "steer", "--run", fmt.Sprint(lab.Process.Pid), "-")
	orders, inErr := steer.StdinPipe()
	refusals, outErr := steer.StderrPipe()
	if err := errors.Join(inErr, outErr, steer.Start()); err != nil {
		b.Fatal(err)
	}
	defer func() { _ = errors.Join(orders.Close(), steer.Wait()) }()
	replies := bufio.NewScanner(refusals)
	round := func(number int) time.Duration {
		var text strings.Builder
		for i := range 100 {
			fmt.Fprintf(&text, "move t-%d %d,%d\n", i, i%10*150+number%50, i/10*150)
		}
		sent := time.Now()
		_, err := io.WriteString(orders, text.String()+"move nobody 0,0\n")
		if err != nil || !replies.Scan() || !strings.Contains(replies.Text(), "nobody") {
			b.Fatal(err, replies.Text())
		}
		return time.Since(sent)
	}
	round(0) // This waits for the command to start.
	var waits []time.Duration
	for ticks := time.Tick(100 * time.Millisecond); b.Loop(); {
		<-ticks
		waits = append(waits, round(len(waits)))
	}
	slices.Sort(waits)
	for unit, percentile := range map[string]int{"median-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(waits[(len(waits)-1)*percentile/100].Seconds()*1000, unit)
	}
}
