package mosrem_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/mosrem"
)

// The terminals of the campus, whose members are desk and walker:
//
//	server - core - fork - edge - desk
//	                  `--- near ~ walker      far
const (
	server packet.Node = iota + 1
	core
	fork
	edge
	desk
	near
	walker
	far
)

func wire(a, b packet.Node) wired.Wire { return wired.Wire{A: a, B: b, Delay: time.Millisecond} }

func campus(tb testing.TB, ipv6 bool, change func(*scenario.Topology, *params.MoSReM)) *testbed.Network {
	topology := scenario.Topology{Seed: 1, Radio: radio.Config{Standard: radio.Ideal}}
	for _, role := range []wired.Role{wired.Host, wired.Router, wired.Router, wired.Router, wired.Host, wired.Gateway, wired.Host} {
		testbed.Add(&topology, role, geo.Point{})
	}
	testbed.Add(&topology, wired.Gateway, geo.Point{X: 1000})
	topology.Wires = []wired.Wire{wire(server, core), wire(core, fork), wire(fork, edge), wire(edge, desk), wire(fork, near), wire(core, far)}
	block := params.DefaultMoSReM()
	if change != nil {
		change(&topology, &block)
	}
	session := scenario.Session{
		Protocol: mosrem.Definition.Name, Group: testbed.Group4, Params: params.Blocks{MoSReM: &block},
		Members: []scenario.Membership{{Node: desk}, {Node: walker}},
	}
	if ipv6 {
		session.Group = testbed.Group6
	}
	return testbed.Start(tb, topology, session)
}

// checkDelivery sends one packet, which both members must get once.
func checkDelivery(t *testing.T, lab *testbed.Network) {
	t.Helper()
	before, at := lab.Session.Totals(), lab.Queue.Now()
	lab.Session.Originate(server, 16)
	lab.Run(500 * time.Millisecond)
	if after := lab.Session.Totals(); after.Delivered-before.Delivered != 2 || after.Duplicates != before.Duplicates {
		t.Errorf("the packet at %v had %d deliveries and %d duplicates, want 2 and 0", at, after.Delivered-before.Delivered, after.Duplicates-before.Duplicates)
	}
}

func checkForgotten(t *testing.T, lab *testbed.Network) {
	t.Helper()
	lab.Session.Leave(desk)
	lab.Session.Leave(walker)
	lab.Run(40 * time.Second)
	for _, n := range lab.Nodes() {
		if state := lab.StateOf(n); state.Forwarding || state.Role != "" {
			t.Errorf("%s keeps %+v", lab.Medium.Name(n), state)
		}
	}
}

func TestASourceLosesNothingAfterAPauseOfAnyLength(t *testing.T) {
	for _, robustness := range []int32{1, 3} {
		lab := campus(t, false, func(_ *scenario.Topology, block *params.MoSReM) { block.Robustness = robustness })
		for pause := 13 * time.Second; pause < 28*time.Second; pause += 170 * time.Millisecond {
			lab.Run(pause)
			checkDelivery(t, lab)
		}
	}
}

func TestMembersAreServedAfterRolesAndWiresAreEdited(t *testing.T) {
	type edit = func(*scenario.Topology)
	become := func(n packet.Node, role wired.Role) edit {
		return func(t *scenario.Topology) { t.Terminals[n-1].Role = role }
	}
	unchanged := func(*scenario.Topology) {}
	plugIn := func(t *scenario.Topology) { t.Wires = append(slices.Clone(t.Wires), wire(walker, edge)) }
	unplug := func(t *scenario.Topology) { t.Wires = t.Wires[:len(t.Wires)-1] }
	for name, c := range map[string]struct{ first, then edit }{
		"a host becomes the gateway":    {become(near, wired.Host), become(near, wired.Gateway)},
		"a host becomes a local router": {become(edge, wired.Host), become(edge, wired.Router)},
		"a member becomes a router":     {unchanged, become(desk, wired.Router)},
		"a member ceases to route":      {become(desk, wired.Router), become(desk, wired.Host)},
		"the source becomes a router":   {unchanged, become(server, wired.Router)},
		"a mobile member gets a wire":   {unchanged, plugIn},
		"a member loses its wire":       {plugIn, unplug},
	} {
		t.Run(name, func(t *testing.T) {
			lab := campus(t, false, func(topology *scenario.Topology, block *params.MoSReM) {
				block.Detection = params.Lazy
				c.first(topology)
			})
			lab.Run(time.Second)
			lab.Session.Originate(server, 16)
			lab.Run(3 * time.Second)
			lab.Edit(c.then)
			for range 10 { // for longer than any entry lasts without renewal
				lab.Run(3 * time.Second)
				checkDelivery(t, lab)
			}
			checkForgotten(t, lab)
		})
	}
}

func inject(lab *testbed.Network, from, to, dst packet.Node, via packet.Via, message []byte) {
	family := packet.FamilyOf(lab.Session.Spec().Group)
	p := packet.BuildUDP(nil, packet.Header{Src: family.Addr(from), Dst: family.Addr(dst), TTL: 255}, mosrem.Port, message)
	lab.Medium.Transmit(&frames.Frame{Bytes: frames.AppendEthernet(nil, from, to, p), From: from, To: to, Via: via, Session: lab.Session.ID()})
}

func TestAnotherGroupsPacketIsNotDistributed(t *testing.T) {
	lab := campus(t, false, nil)
	lab.Run(time.Second)
	checkDelivery(t, lab)
	inner, _ := packet.Stamp(nil, frames.BuildStream(nil, server, testbed.Group4.Next(), 4), 7)
	w := packet.Writer{Family: packet.IPv4, Bytes: []byte{10, 0, 0, 0}}
	w.Node(server)
	w.Raw(inner)
	inject(lab, core, fork, fork, packet.Wire, w.Bytes)
	if carried := watch(lab, time.Second).carried; len(carried) > 0 {
		t.Errorf("it was passed on: %v", carried)
	}
}

// hops lists the ways by which a message can arrive.
var hops = []struct {
	from, to packet.Node
	via      packet.Via
}{
	{server, core, packet.Wire}, {core, server, packet.Wire}, {core, fork, packet.Wire}, {fork, core, packet.Wire},
	{fork, edge, packet.Wire}, {edge, fork, packet.Wire}, {edge, desk, packet.Wire}, {desk, edge, packet.Wire},
	{fork, near, packet.Wire}, {near, fork, packet.Wire}, {core, far, packet.Wire}, {far, core, packet.Wire},
	{walker, near, packet.Air}, {near, walker, packet.Air}, {near, packet.Broadcast, packet.Air},
}

// seeder adds each message of a real run to the corpus.
type seeder struct {
	medium.Unobservant
	f *testing.F
}

func (s *seeder) Transmitted(frame *frames.Frame, _ int) {
	message, ours := frame.IP().UDP(mosrem.Port)
	for i, hop := range hops {
		if ours && hop.from == frame.From && hop.to == frame.To {
			s.f.Add(slices.Clone(message), uint8(i), uint8(packet.NodeOf(frame.IP().Dst())), frame.IP().Family() == packet.IPv6)
		}
	}
}

// FuzzReceive hands any terminal of a running tree any bytes. The network must not panic, fall into a storm,
// stop delivering or keep state for good.
func FuzzReceive(f *testing.F) {
	for _, ipv6 := range []bool{false, true} {
		lab := campus(f, ipv6, nil)
		lab.Run(200 * time.Millisecond)
		lab.Medium.Observe(&seeder{f: f})
		lab.Session.Originate(server, 16)
		lab.Run(300 * time.Millisecond)
		lab.Session.Leave(desk)
		lab.Run(100 * time.Millisecond)
	}
	// Each control message with each flag, among terminals that exist.
	for kind := range uint8(9) {
		for i := range uint8(16) {
			w := packet.Writer{Family: packet.IPv4, Bytes: []byte{kind + 1, i << 4, 0, 0}}
			w.Node(packet.Node(1 + (i+kind)%8))
			w.Addr(testbed.Group4)
			w.Node(server)
			w.Node(packet.Node(i * 3 % 8))
			w.Node(walker)
			f.Add(w.Bytes, i, uint8(hops[int(i)%len(hops)].to), false)
		}
	}
	f.Fuzz(func(t *testing.T, message []byte, way, dst uint8, ipv6 bool) {
		lab := campus(t, ipv6, nil)
		lab.Run(time.Second)
		checkDelivery(t, lab)
		hop := hops[int(way)%len(hops)]
		inject(lab, hop.from, hop.to, packet.Node(dst%10), hop.via, message[:min(len(message), 2000)])
		lab.Run(time.Second)
		if sent := lab.Session.Totals().WiredTransmissions; sent > 200 {
			t.Fatalf("one message caused a storm of %d", sent)
		}
		lab.Run(40 * time.Second) // A made-up sequence number can mask real ones for 30 s.
		checkDelivery(t, lab)
		checkForgotten(t, lab)
	})
}
