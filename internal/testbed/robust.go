package testbed

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// chain is four terminals in a row, with members at both ends, on the Ideal radio.
func chain(tb testing.TB, definition protocol.Definition, group netip.Addr) *Network {
	topology := scenario.Topology{Name: "chain", Seed: 1, Radio: radio.Config{Standard: radio.Ideal, QueuePackets: 10_000}}
	for n := range packet.Node(4) {
		topology.Terminals = append(topology.Terminals, scenario.Terminal{
			Name: fmt.Sprint("t", int(n+1)), Node: n + 1, Mobility: mobility.Spec{Start: geo.Point{X: 200 * float64(n)}},
		})
	}
	session := scenario.Session{Name: "test", Group: group, Members: []scenario.Membership{{Node: 1}, {Node: 4}}}
	useProtocol(tb, &session, definition)
	return Start(tb, topology, session, definition)
}

// CrashSourcesAndMembers restarts every source and one member with no state, for Suite.Prepare.
func CrashSourcesAndMembers(w *World) {
	for _, n := range append([]packet.Node{w.Session.Members[1].Node}, w.Sources...) {
		at := rng.Jitter(w.Rand, Unrest/2)
		w.Topology.Faults = append(w.Topology.Faults, scenario.Fault{Terminal: n, At: at, Until: at + 1 + rng.Jitter(w.Rand, Unrest/2)})
	}
}

// CheckSustainedStream sends until sequence numbers have wrapped. Every packet must arrive once,
// and forwarding one must allocate nothing.
func CheckSustainedStream(t *testing.T, definition protocol.Definition) {
	const rate = 1000
	lab := chain(t, definition, Group4)
	stream := lab.Session.Stream(scenario.Source{Node: 1, PacketsPerSecond: rate, PayloadBytes: 16})
	lab.Run(5 * time.Second)
	early := lab.Session.Totals()
	lab.Run(65 * time.Second)
	if allocations := testing.AllocsPerRun(5, func() { lab.Run(time.Second) }); allocations > rate/10 {
		t.Errorf("%v allocations for %d packets", allocations, rate)
	}
	stream.Stop()
	lab.Run(drain)
	// What was sent while routes first formed may have been lost, and no more than that.
	if end := lab.Session.Totals(); end.Expected-end.Delivered > early.Expected-early.Delivered || end.DeliveryRatio < 0.99 || end.Duplicates > 0 {
		t.Errorf("delivered %d of %d with %d duplicates; after 5 s it was %d of %d", end.Delivered, end.Expected, end.Duplicates, early.Delivered, early.Expected)
	}
}

// FuzzMessages hands a running terminal any bytes as a message on the protocol's port, starting from those
// of a real run. The network must neither panic nor fall into a storm.
func FuzzMessages(f *testing.F, definition protocol.Definition, port uint16) {
	start := func(tb testing.TB, ipv6 bool, observer medium.Observer) *Network {
		group := Group4
		if ipv6 {
			group = Group6
		}
		lab := chain(tb, definition, group)
		lab.Medium.Observe(observer)
		lab.Session.Stream(scenario.Source{Node: 1, PacketsPerSecond: 2, PayloadBytes: 16})
		lab.Run(time.Second)
		return lab
	}
	for _, ipv6 := range []bool{false, true} {
		start(f, ipv6, &corpus{f: f, port: port})
	}
	f.Fuzz(func(t *testing.T, message []byte, ipv6, broadcast bool) {
		lab := start(t, ipv6, medium.Unobservant{})
		family, to := packet.FamilyOf(lab.Session.Spec().Group), packet.Node(3)
		if broadcast {
			to = packet.Broadcast
		}
		p := packet.BuildUDP(nil, packet.Header{Src: family.Addr(2), Dst: family.Addr(to), TTL: 1}, port, message[:min(len(message), 2000)])
		lab.Medium.Transmit(&frames.Frame{Bytes: frames.AppendEthernet(nil, 2, to, p), From: 2, To: to, Session: lab.Session.ID()})
		lab.Run(10 * time.Second)
		if totals := lab.Session.Totals(); totals.ControlTransmissions+totals.DataTransmissions > 5000 {
			t.Errorf("one message caused a storm: %+v", totals)
		}
	})
}

type corpus struct {
	medium.Unobservant
	f    *testing.F
	port uint16
}

func (c *corpus) Transmitted(frame *frames.Frame, _ int) {
	if message, ok := frame.IP().UDP(c.port); ok {
		c.f.Add(append([]byte(nil), message...), frame.IP().Family() == packet.IPv6, frame.To == packet.Broadcast)
	}
}
