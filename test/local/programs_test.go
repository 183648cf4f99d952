//go:build linux

package local

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

func TestTheExamplesPass(t *testing.T) {
	t.Parallel()
	for program, file := range map[string]string{"ddsperf": "programs/ddsperf.yaml", "mgen": "programs/mgen.yaml", "iperf": "iperf.yaml"} {
		t.Run(program, func(t *testing.T) { newUser(t, program).pass(example(t, file)) })
	}
}

func TestUnicastCrossesThreeHopsByName(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"ShortestPath", "DSR"} {
		t.Run(mode, func(t *testing.T) {
			u := newUser(t, "iperf", "ping")
			status := u.pass(row("unicastRouting: "+mode, "containers: [{name: sink, command: [iperf, -s, -V]}]", "a", "b", "c", "d") + session(`duration: 1s, checks: [
  {name: all, terminals: [a], timeout: 5m, command: [sh, -ec, 'for v in 4 6; do ping -$v -c 1 -w 60 -M do -s 1452 d; done; iperf -c d -n 100K -f K; iperf -V -c d -n 100K -f K']}]`))
			output := status.Checks[0].Output
			u.wantIn(output, "from d (10.77.0.4)", "from d (fd68:6c00::4)", "ttl=62")
			if strings.Count(output, "KBytes/sec") != 2 || strings.Contains(output, "failed") {
				t.Errorf("iperf printed:\n%s", output)
			}
		})
	}
}

func TestWithNoRoutingPingCrossesOnceBabeldHasConverged(t *testing.T) {
	u := newUser(t, "babeld", "ping")
	names := []string{"a", "b", "c", "d"}
	ping := func(seconds int) string {
		return session(fmt.Sprintf(`duration: 1s, checks: [{name: far, terminals: [a], timeout: 5m,
  command: [sh, -c, 'for i in $(seq %d); do ping -4 -c 1 -W 1 d && exit; sleep 1; done; false']}]`, seconds))
	}
	u.start(row("", "", names...)+ping(1), "--local").end(1)
	u.pass(row("", `containers: [{name: babeld, command: [babeld, -w, -h, "1", -S, /tmp/state, -C, redistribute local ip 10.77.0.0/16 allow, radio0]}]`, names...) + ping(100))
}

func TestAnOutsideRouterIsMeasuredAsTheSameRuleInGoIs(t *testing.T) {
	u := newUser(t)
	manifests := example(t, "programs/external.yaml")
	got := u.pass(manifests, "--report", "out.html").Results
	inGo := exec.CommandContext(t.Context(), "go", "run", "-C", "../../examples/gossip", ".", "run", "-", "-o", "json")
	inGo.Stdin = strings.NewReader(strings.NewReplacer("protocol: External", "protocol: Gossip\n  parameters: {probability: 0.6}", "duration: 20s", "duration: 200s", "stop: 18s", "stop: 198s").Replace(manifests))
	output, err := inGo.Output()
	u.must(err)
	want := sessionsIn(t, output)[0].Status.Results
	t.Logf("outside and in Go: delivery %v and %v, transmissions for each %v and %v", got.DeliveryRatio, want.DeliveryRatio, got.DataPerDelivered, want.DataPerDelivered)
	if math.Abs(got.DeliveryRatio-want.DeliveryRatio) > 0.03 || math.Abs(got.DataPerDelivered/want.DataPerDelivered-1) > 0.1 || want.DeliveryRatio > 0.98 {
		t.Error("they disagree, or the rule loses too little to tell")
	}
	if got.Missed[results.NotForwarded] == 0 || got.TreeDepth < 1.2 || got.Drops["foreignSource"] > 0 || got.ControlTransmissions > 0 || got.Unmeasured["duplicates"] == "" {
		t.Errorf("%+v", got)
	}
}

func TestAnOutsideRouterCarriesProgramsPacketsOfAnySize(t *testing.T) {
	t.Parallel()
	for group, flag := range map[string]string{"239.1.1.1": "", "ff05::1:1": "-V"} {
		t.Run(group, func(t *testing.T) {
			u := newUser(t, "iperf", "ping")
			pod := fmt.Sprintf(`containers: [{name: router, command: [router, -group, "%s"]}, {name: sink, command: [sh, -c, 'exec iperf -s -u %s -l 4000 -i 1 -B %[1]s']}]`, group, flag)
			r := u.start(row("radio: {standard: Ideal}", pod, "a", "b", "c", "d")+object("MulticastSession", "s", fmt.Sprintf(`topology: row, group: "%s", protocol: External, %s`, group, unhurried)), "--local")
			<-r.started
			sender := fmt.Sprintf("ping -4 -c 1 -w 60 b && iperf -c %s -u %s -T 9 -l 4000 -b 100k -n 40000", group, flag)
			u.eventually("the far end to hear", func() bool {
				u.must(u.command("hoplab", "exec", "--run", fmt.Sprint(r.cmd.Process.Pid), "a", "--", "sh", "-c", sender).Run())
				return strings.Contains(u.read("hoplab-logs/d.sink.log"), "connected with")
			})
			u.must(r.cmd.Process.Signal(os.Interrupt))
			sessions, _ := r.end(0)
			if got := sessions[0].Status.Results; got.PacketsSent < 30 || got.Members[3].Delivered < 3 || got.ControlTransmissions < 2 || got.DataTransmissions <= got.PacketsSent {
				t.Errorf("%+v", got)
			}
		})
	}
}

func TestEveryProtocolGivesTheResultsOfVirtualTime(t *testing.T) {
	u := newUser(t)
	var manifests string
	for _, d := range registry.BuiltIn() {
		name, role, wires := strings.ToLower(d.Name), "MeshNode", ""
		if d.Paths != protocol.AdHoc {
			if wires = fmt.Sprintf("wires: [{between: [%s-west, %[1]s-east]}],", name); d.Paths == protocol.Access {
				role = "Host"
			}
			for side, x := range map[string]int{"west": 100, "east": 400} {
				manifests += object("Terminal", name+"-"+side, fmt.Sprintf("topology: %s, role: Gateway, position: [%d, 150]", name, x))
			}
		}
		manifests += object("RadioTopology", name, fmt.Sprintf(`area: [500, 300], cell: {position: [0, 0], radius: 900}, %s
  fleets: [{name: %s, role: %s, count: 10, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 15}}}]`, wires, name, role))
		manifests += object("MulticastSession", name, fmt.Sprintf(`topology: %s, group: "ff05::1", protocol: %s, duration: 10s,
  members: [{fleet: %[1]s, count: 6}], sources: [{fleet: %[1]s, count: 2, start: 3s}]`, name, d.Name))
	}
	want, _ := u.start(manifests).end(0)
	got, _ := u.start(manifests, "--local").end(0)
	for i, w := range want {
		if w.Status.Results.Delivered == 0 || got[i].Status.Results.Totals != w.Status.Results.Totals {
			t.Errorf("%s:\n%+v\nbut in virtual time\n%+v", w.Name, got[i].Status.Results.Totals, w.Status.Results.Totals)
		}
	}
}
