//go:build linux && amd64

package local

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

const onItsClock = "--virtual-time"

func container(script string) string {
	return fmt.Sprintf("containers: [{name: c, image: none, command: [sh, -c, %q]}]", script)
}

// checking is a session that any lateness would fail.
func checking(spec string) string {
	return object("MulticastSession", "s", "topology: row, cluster: {maxLateness: 1ns}, "+spec)
}

func TestTheExamplesPassInVirtualTime(t *testing.T) {
	u := newUser(t, "iperf", "mgen", "babeld", "ping")
	if status := u.pass(example(t, "iperf.yaml"), onItsClock); status.Results.PacketsSent < 155 || status.Results.PacketsSent > 157 {
		t.Errorf("iperf sent %d packets in 10 s, at 15.6 a second", status.Results.PacketsSent)
	}
	u.wantIn(u.pass(example(t, "programs/mgen.yaml"), onItsClock).Conditions[0].Message, "; in virtual time")
	// The least round trip, since a request of ARP can collide with a hello, and is then repeated after a second.
	quickest := strings.Replace(example(t, "programs/babeld.yaml"), "= [0-9.]+/([0-9.]+)/", "= ([0-9.]+)/", 1)
	status := u.pass(quickest, onItsClock)
	u.wantIn(status.Conditions[0].Message, "because TCP had data in flight")
	// Six frames of 0.7 ms each and their acknowledgements. By the wall clock the stamps would give any other time.
	if rtt, _ := status.Results.Value(results.CheckMetric("ping", "rttMs")); rtt < 5 || rtt > 7 {
		t.Errorf("ping's round trip is %v ms", rtt)
	}
}

func TestTheKernelsFirstReportsDoNotStrayIntoTheRun(t *testing.T) {
	u := newUser(t, "ip")
	// The change to an interface has the lab keep to the wall clock for 2 s, which is longer than the kernel would delay them.
	const script = `sent() { grep radio0 /proc/net/dev; }; before=$(sent); ip link set lo mtu 9000; sleep 2; test "$before" = "$(sent)"`
	status := u.pass(row("", "", "a", "b", "c", "d", "e", "f")+checking(`duration: 5s,
		checks: [{name: silent, terminals: [a, b, c, d, e, f], at: 1s, command: [sh, -c, '`+script+`']}]`), onItsClock)
	u.wantIn(status.Conditions[0].Message, "because a program changed an interface")
}

func TestTCPThatCannotKeepPaceFailsTheRun(t *testing.T) {
	u := newUser(t, "iperf")
	manifests := row("", container("exec iperf -s"), "a", "b") + checking(`duration: 3s, checks: [{name: tcp, terminals: [a], at: 1s, command: [iperf, -c, b, -n, 100K]}]`)
	sessions, _ := u.start(manifests, "--local", onItsClock).end(1)
	if ready := sessions[0].Status.Conditions[0]; ready.Reason != v1alpha1.ReasonOverloaded {
		t.Errorf("got %+v", ready)
	}
}

func TestRestartsTimeoutsAndPowerFollowTheLabsClock(t *testing.T) {
	u := newUser(t)
	manifests := row("faults: [{terminal: b, at: 100s, until: 1000s, powerOff: true}]", container("cut -d. -f1 /proc/uptime; sleep 1000; exit 3"), "a", "b") +
		checking(`duration: 1h, checks: [{name: slow, terminals: [a], at: 1s, timeout: 500s, command: [sh, -c, "sleep 499; echo awake; sleep 2; echo late"]}]`)
	sessions, _ := u.start(manifests, "--local", onItsClock).end(1)
	status := sessions[0].Status
	if check := status.Checks[0]; check.Outcome != results.CheckTimedOut || strings.TrimSpace(check.Output) != "awake" {
		t.Errorf("got %+v", check)
	}
	for name, want := range map[string]string{"a": "1000000\n1001000\n1002010\n1003030\n", "b": "1000000\n1001000\n1002000\n1003010\n"} {
		if got := u.read("hoplab-logs/" + name + ".c.log"); got != want {
			t.Errorf("%s started at %q, want %q", name, got, want)
		}
	}
	if account := status.Run.VirtualTime; len(account.Paced)+len(account.Notes) > 0 {
		t.Errorf("got %+v", account)
	}
}

func TestNeighboursAreAskedForAndGivenUpByTheLabsClock(t *testing.T) {
	u := newUser(t, "ping")
	// The first two requests for b are lost, and c is out of reach.
	status := u.pass(row("faults: [{terminal: b, at: 0s, until: 2500ms}]", "", "a", "b", "c")+checking(`duration: 200s, checks: [
		{name: late4, terminals: [a], at: 1s, command: [ping, "-4", -c, "1", b]},
		{name: late6, terminals: [a], at: 1s, command: [ping, "-6", -c, "1", b]},
		{name: never, terminals: [a], at: 10s, command: [sh, -c, 's=$(date +%s%2N); ping -4 -c1 c; echo $(($(date +%s%2N) - s)) cs']},
		{name: again, terminals: [a], at: 190s, command: [ping, "-4", -c, "1", b]}]`), onItsClock)
	want := map[string][]string{"late4": {"time=200"}, "late6": {"time=200"}, "never": {"Destination Host Unreachable", "\n300 cs"}}
	for _, check := range status.Checks {
		u.wantIn(check.Output, want[check.Name]...)
	}
}

// Linux keeps an entry for 15 to 45 s, waits 5 s, probes for 3 s, and asks anew for 3 s before it reports an error.
func TestANeighbourInUseIsProbedByTheLabsClock(t *testing.T) {
	u := newUser(t, "ping", "ip")
	const dead = `ping -$0 -c 200 b | grep -i -m1 unreachable`
	const alive = `ping -$0 -qc 150 b & sleep 1; timeout 150 ip -$0 monitor neigh; wait`
	status := u.pass(row("faults: [{terminal: b, at: 100s, until: 190s}]", "", "a", "b")+checking(`duration: 420s, checks: [
		{name: dead4, terminals: [a], at: 1s, timeout: 210s, command: [sh, -c, '`+dead+`', "4"]},
		{name: dead6, terminals: [a], at: 1s, timeout: 210s, command: [sh, -c, '`+dead+`', "6"]},
		{name: alive4, terminals: [a], at: 220s, timeout: 190s, command: [sh, -c, '`+alive+`', "4"]},
		{name: alive6, terminals: [a], at: 220s, timeout: 190s, command: [sh, -c, '`+alive+`', "6"]}]`), onItsClock)
	for _, check := range status.Checks {
		if strings.HasPrefix(check.Name, "alive") {
			u.wantIn(check.Output, " 150 received", "STALE", "REACHABLE")
			if strings.Contains(check.Output, "FAILED") {
				t.Errorf("%s: a neighbour that answers was given up: %s", check.Name, check.Output)
			}
			continue
		}
		_, rest, _ := strings.Cut(check.Output, "icmp_seq=")
		var second int
		_, _ = fmt.Sscan(rest, &second) // It stays 0.
		if second < 100 || second > 153 {
			t.Errorf("%s: the first error is %q", check.Name, check.Output)
		}
	}
	if account := status.Run.VirtualTime; len(account.Paced)+len(account.Notes) > 0 {
		t.Errorf("got %+v", account)
	}
}

func TestAGPSFollowsTheLabsClock(t *testing.T) {
	u := newUser(t, "socat")
	manifests := row("", "") + object("Terminal", "a", "topology: row, position: [0, 0], gps: true, template: {spec: {"+container("sleep 9999")+"}}") +
		checking(`duration: 100s, checks: [{name: fixes, terminals: [a], at: 50500ms, timeout: 40s,
			command: [sh, -c, 'timeout 20 socat -u "TCP:${HOPLAB_NMEA#tcp://}" - | grep -c GGA']}]`)
	status := u.pass(strings.Replace(manifests, "1ns", "1h", 1), onItsClock)
	if got := strings.TrimSpace(status.Checks[0].Output); got != "21" || len(status.Run.VirtualTime.Notes) > 0 {
		t.Errorf("it got %s fixes in 20 s, with %+v", got, status.Run.VirtualTime)
	}
}

func TestARunInVirtualTimeCanBeEnteredAndInterrupted(t *testing.T) {
	u := newUser(t)
	r := u.start(row("", container("while sleep 0.1; do :; done"), "clocked")+checking("duration: 24h, checks: [{name: end, terminals: [clocked], at: 24h, command: [date]}]"), "--local", onItsClock)
	<-r.started
	out, err := u.command("hoplab", "exec", "clocked", "--", "sh", "-c", "sleep 0.3; hostname").CombinedOutput()
	u.must(err)
	u.wantIn(string(out), "clocked")
	u.must(r.cmd.Process.Signal(os.Interrupt))
	sessions, _ := r.end(130)
	u.wantIn(sessions[0].Status.Conditions[0].Message, "interrupted", "because hoplab exec was in use")
}

func TestAKilledRunInVirtualTimeLeavesNoProgram(t *testing.T) {
	u := newUser(t)
	mark := "left-by-" + filepath.Base(u.folder)
	r := u.start(row("", container("while sleep 0.1; do : "+mark+"; done"), "a")+checking("duration: 24h, checks: [{name: end, terminals: [a], at: 24h, command: [date]}]"), "--local", onItsClock)
	<-r.started
	isRunning := func() bool {
		paths, _ := filepath.Glob("/proc/[0-9]*/cmdline")
		for _, path := range paths {
			if text, _ := os.ReadFile(path); strings.Contains(string(text), mark) {
				return true
			}
		}
		return false
	}
	u.eventually("the program to start", isRunning)
	u.must(r.cmd.Process.Signal(syscall.SIGKILL))
	r.end(-1)
	u.eventually("the program to end", func() bool { return !isRunning() })
}

func TestASweepRunsInVirtualTime(t *testing.T) {
	u := newUser(t)
	sweep := u.command("hoplab", "sweep", "-", "--local", onItsClock, "--seeds", "2", "-o", "csv")
	sweep.Stdin = strings.NewReader(row("", "", "a") + checking(`duration: 1h, checks: [{name: up, terminals: [a], at: 1h,
		command: [cut, -d., -f1, /proc/uptime], metrics: [{name: s, pattern: '(\d+)'}]}]`))
	out, err := sweep.CombinedOutput()
	u.wantIn(string(out), ",1003600,")
	u.must(err)
}

func TestVirtualTimeNeedsLocalAndAnEnd(t *testing.T) {
	u := newUser(t)
	_, said := u.start(row("", "", "a")+session("duration: 1s"), onItsClock).end(2)
	u.wantIn(said, "--virtual-time goes only with --local")
	_, said = u.start(row("", "", "a")+session(""), "--local", onItsClock).end(2)
	u.wantIn(said, "spec.duration")
}
