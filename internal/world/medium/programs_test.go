package medium_test

import (
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/membership"
)

// host is a terminal with a program that notes when frames for it arrive.
type host struct {
	*terminal.Terminal
	queue    *clock.Queue
	node     packet.Node
	arrivals []time.Duration
}

func (h *host) Receive(_ frames.Interface, frame []byte) {
	if p, _ := frames.IPOfFrame(frame); p.Protocol() == packet.ProtoUDP {
		h.arrivals = append(h.arrivals, h.queue.Now())
	}
}

func (h *host) send(to packet.Node, p packet.IP) {
	h.ProgramSend(frames.Radio0, frames.AppendEthernet(nil, h.node, to, p))
}

// sendFrame sends 1,000 bytes, which take 1 ms at 8 Mbit/s.
func (h *host) sendFrame(to packet.Node) {
	h.send(to, frames.BuildStream(nil, h.node, packet.IPv4.Addr(to), 958))
}

func withPrograms(topology scenario.Topology) (*clock.Queue, *medium.Medium, map[string]*host) {
	queue, pool := new(clock.Queue), new(frames.Pool)
	m := medium.New(queue, pool, topology)
	hosts := map[string]*host{}
	for _, t := range topology.Terminals {
		h := &host{queue: queue, node: t.Node}
		h.Terminal = terminal.New(terminal.Config{Node: t.Node, Name: t.Name, Queue: queue, Pool: pool, Medium: m, Programs: h})
		m.Attach(t.Node, h.Terminal)
		hosts[t.Name] = h
	}
	return queue, m, hosts
}

func TestAProgramsJoinAndPacketsAreTheSessions(t *testing.T) {
	for _, group := range []netip.Addr{netip.MustParseAddr("239.1.1.1"), netip.MustParseAddr("ff05::1")} {
		queue, m, hosts := withPrograms(line("a", "b", "c"))
		report := func(join bool) {
			hosts["c"].SetProgramMember(group, join)
			hosts["c"].send(packet.Broadcast, membership.BuildReport(nil, 3, membership.Change{Group: group, Join: join}))
		}
		send := func(from packet.Node) {
			hosts["a"].send(packet.Broadcast, frames.BuildStream(nil, from, group, 100))
			queue.RunUntil(queue.Now() + time.Second)
		}
		report(true) // before the session starts
		session, err := m.Start(1, scenario.Session{Group: group, Protocol: "Flooding"})
		if err != nil {
			t.Fatal(err)
		}
		send(1)
		send(1) // the very same bytes
		send(2)
		report(false)
		send(1)
		r := session.Results()
		if len(hosts["c"].arrivals) != 2 || len(hosts["b"].arrivals) != 0 || r.PacketsSent != 3 ||
			r.Expected != 2 || r.Delivered != 2 || r.Drops["foreignSource"] != 1 {
			t.Errorf("%v: c got %v, b got %v; %+v", group, hosts["c"].arrivals, hosts["b"].arrivals, r)
		}
	}
}

// ring wires four routers: a-b-c in 10 ms and 20 ms, and a dearer way round through d.
func ring() scenario.Topology {
	topology := line("a", "b", "c", "d")
	for i := range topology.Terminals {
		topology.Terminals[i].Role = wired.Router
	}
	topology.Wires = []wired.Wire{
		{A: 1, B: 2, Delay: 10 * time.Millisecond, RateMbps: 8}, {A: 2, B: 3, Delay: 20 * time.Millisecond},
		{A: 1, B: 4, Delay: 50 * time.Millisecond, Cost: 2}, {A: 4, B: 3},
	}
	return topology
}

func TestWiresCarryProgramsByTheShortestPath(t *testing.T) {
	const ms = time.Millisecond
	topology := ring()
	topology.Faults = []scenario.Fault{{Between: [2]packet.Node{3, 2}, At: time.Second}}
	queue, _, hosts := withPrograms(topology)
	hosts["a"].sendFrame(3)
	hosts["a"].sendFrame(3)
	queue.RunUntil(time.Second)
	hosts["a"].sendFrame(3)
	queue.RunUntil(time.Minute)
	if got := hosts["c"].arrivals; !slices.Equal(got, []time.Duration{31 * ms, 32 * ms, 1050 * ms}) || len(hosts["b"].arrivals) > 0 {
		t.Errorf("c got %v, and b %v", got, hosts["b"].arrivals)
	}
}

func TestABroadcastReachesEachWiredTerminalOnce(t *testing.T) {
	queue, _, hosts := withPrograms(ring())
	hosts["a"].sendFrame(packet.Broadcast)
	queue.RunUntil(time.Minute)
	for name, want := range map[string]int{"a": 0, "b": 1, "c": 1, "d": 1} {
		if got := len(hosts[name].arrivals); got != want {
			t.Errorf("%s got %d, want %d", name, got, want)
		}
	}
}

func TestAWiresQueueIsBoundedAndItsLossApplies(t *testing.T) {
	topology := ring()
	topology.Wires[1].Loss = 0.5
	queue, _, hosts := withPrograms(topology)
	for _, to := range []packet.Node{2, 3} {
		for range 1000 {
			hosts["a"].sendFrame(to)
		}
		queue.RunUntil(queue.Now() + time.Minute)
	}
	if queued, lossy := len(hosts["b"].arrivals), len(hosts["c"].arrivals); queued != 101 || lossy < 35 || lossy > 65 {
		t.Errorf("%d passed the queue, want 101; %d passed the loss too, want about half", queued, lossy)
	}
}
