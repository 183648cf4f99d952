package prefixmesh_test

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
)

// field is 60 mesh nodes that stand still, of which the first 15 are members, and then gateways wired to one router.
func field(seed int64, gateways int, block params.PrefixMesh) (scenario.Topology, scenario.Session) {
	r := rng.Stream(seed, "field")
	topology := scenario.Topology{Name: "field", Seed: seed, Radio: radio.Config{Standard: radio.Ideal}}
	add := func(role wired.Role) packet.Node {
		n := packet.Node(len(topology.Terminals) + 1)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{
			Name: fmt.Sprint("t", int(n)), Node: n, Role: role, Mobility: mobility.Spec{Start: geo.Point{X: 1000 * r.Float64(), Y: 1000 * r.Float64()}},
		})
		return n
	}
	session := scenario.Session{Name: "test", Protocol: name, Group: testbed.Group6, Params: params.Blocks{PrefixMesh: &block}}
	if seed%2 == 1 {
		session.Group = testbed.Group4
	}
	for i := range 60 {
		if n := add(wired.MeshNode); i < 15 {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
	}
	router := add(wired.Router)
	for range gateways {
		topology.Wires = append(topology.Wires, wired.Wire{A: router, B: add(wired.Gateway), Delay: time.Millisecond})
	}
	session.Sources = []scenario.Source{{Node: 1, PacketsPerSecond: 2, PayloadBytes: 64, Start: 3 * time.Second}}
	return topology, session
}

func TestAlgorithm1UsesFewerForwardersThanShortestPaths(t *testing.T) {
	const seeds = 30
	forwarders := map[string]float64{}
	for seed := range int64(seeds) {
		delivered := map[string]int64{}
		for _, tree := range []string{params.TreeSteiner, params.TreeShortestPath} {
			block := params.DefaultPrefixMesh()
			block.Tree = tree
			topology, session := field(seed, 0, block)
			lab := testbed.Start(t, topology, session)
			lab.Run(7400 * time.Millisecond)
			forwarders[tree] += lab.Session.Results().Forwarders / seeds
			delivered[tree] = lab.Session.Totals().Delivered
			for n, shortest := range lab.Hops(1) {
				hops := 0
				for at := n; at != 1 && hops <= len(topology.Terminals); at = lab.StateOf(at).Upstream {
					hops++
				}
				if hops > len(topology.Terminals) || tree == params.TreeShortestPath && hops != shortest {
					t.Errorf("seed %d, %s: %s is %d hops from the source on the tree, and %d at best", seed, tree, n, hops, shortest)
				}
			}
		}
		if delivered[params.TreeSteiner] != delivered[params.TreeShortestPath] {
			t.Errorf("seed %d: deliveries differ: %v", seed, delivered)
		}
	}
	if t.Log(forwarders); forwarders[params.TreeSteiner] > 0.95*forwarders[params.TreeShortestPath] {
		t.Errorf("mean forwarders: %v", forwarders)
	}
}

// The worst time is in the midst of a flood, so this looks every few milliseconds, with nodes on the move.
func TestAlgorithm1NeverLoops(t *testing.T) {
	for seed := range int64(6) {
		w := testbed.NewWorld(name, seed, radio.Dot11b)
		w.Session.Sources = []scenario.Source{{Node: w.Sources[0], PacketsPerSecond: 1, PayloadBytes: 64}}
		lab := testbed.Start(t, w.Topology, w.Session)
		for range 3000 {
			if lab.Run(3 * time.Millisecond); len(lab.InLoop()) > 0 {
				t.Fatalf("seed %d: %v are in a loop at %v", seed, lab.InLoop(), lab.Queue.Now())
			}
		}
	}
}

// crossings follows which prefixes each packet has entered.
type crossings struct {
	medium.Unobservant
	t       *testing.T
	lab     *testbed.Network
	has     map[arrival]bool
	relayed int
}

type arrival struct {
	at   packet.Node
	data packet.DataID
}

// Received counts only copies that came by wire, or from the same prefix.
func (c *crossings) Received(at packet.Node, f *frames.Frame) {
	if f.Label.Kind == frames.Data && (f.Via == packet.Wire || prefixOf(c.lab, at) == prefixOf(c.lab, f.From)) {
		c.has[arrival{at, f.Label.Data}] = true
	}
}

func (c *crossings) Transmitted(f *frames.Frame, _ int) {
	if source := f.Label.Data.Source; f.Label.Kind == frames.Data && f.From != source {
		if !c.has[arrival{f.From, f.Label.Data}] {
			c.t.Errorf("%s passed on %v, which it heard only from another prefix", f.From, f.Label.Data)
		}
		if f.Via == packet.Air && prefixOf(c.lab, f.From) != prefixOf(c.lab, source) {
			c.relayed++
		}
	}
}

func TestTrafficBetweenPrefixesCrossesOnlyTheWire(t *testing.T) {
	relayed := 0
	for seed := range int64(10) {
		topology, session := field(seed, 3, params.DefaultPrefixMesh())
		lab := testbed.Start(t, topology, session)
		c := &crossings{t: t, lab: lab, has: map[arrival]bool{}}
		lab.Medium.Observe(c)
		lab.Run(5400 * time.Millisecond)
		relayed += c.relayed

		// With the gateways shut, nothing may get past the source's prefix.
		block := params.DefaultPrefixMesh()
		block.GroupFilters = []params.GroupFilter{{Deny: []string{session.Group.String()}}}
		topology, session = field(seed, 3, block)
		lab = testbed.Start(t, topology, session)
		lab.Run(5400 * time.Millisecond)
		for i, member := range lab.Session.Results().Members {
			if n := packet.Node(i + 1); member.Delivered > 0 && prefixOf(lab, n) != prefixOf(lab, 1) {
				t.Errorf("seed %d: %s got packets past the filter", seed, member.Name)
			}
		}
	}
	if relayed == 0 {
		t.Error("no packet left its prefix, so nothing was checked")
	}
}

// The longest path: a host, the mesh, a Register (IPv4) or a source's tree (IPv6), another mesh and a host.
func TestForwardingAllocatesNothing(t *testing.T) {
	const rate = 200
	for _, group := range []netip.Addr{testbed.Group4, testbed.Group6} {
		topology := scenario.Topology{Name: "row", Seed: 1, Radio: radio.Config{Standard: radio.Ideal, QueuePackets: 1000}}
		for i, role := range []wired.Role{wired.Host, wired.MeshNode, wired.Gateway, wired.Gateway, wired.MeshNode, wired.Host, wired.Router} {
			topology.Terminals = append(topology.Terminals, scenario.Terminal{
				Name: fmt.Sprint("t", i+1), Node: packet.Node(i + 1), Role: role, Mobility: mobility.Spec{Start: geo.Point{X: 200 * float64(i)}},
			})
		}
		topology.Wires = []wired.Wire{{A: 3, B: 7}, {A: 4, B: 7}}
		allocations := func(packetsPerSecond float64) float64 {
			lab := testbed.Start(t, topology, scenario.Session{
				Name: "test", Protocol: name, Group: group, Members: []scenario.Membership{{Node: 6}},
				Sources: []scenario.Source{{Node: 1, PacketsPerSecond: packetsPerSecond, PayloadBytes: 16, Start: time.Second}},
			})
			lab.Run(150 * time.Second) // until the meter reuses its records
			if totals := lab.Session.Totals(); totals.DeliveryRatio < 0.99 || totals.WiredTransmissions < 2*totals.Delivered {
				t.Errorf("%s did not go by wire: %+v", group, totals)
			}
			return testing.AllocsPerRun(6, func() { lab.Run(time.Second) })
		}
		if extra := allocations(rate) - allocations(1); extra > rate/10 {
			t.Errorf("%s: %v allocations for %d packets", group, extra, rate)
		}
	}
}

// Each reply makes forwarders, so a root that answered routes of equal length would make the paper's trees look worse than they are.
func TestAsPrintedARootRepliesAgainOnlyForALowerHopCount(t *testing.T) {
	block := params.DefaultPrefixMesh()
	block.ReplyDelay = params.Duration{}
	block.Jitter = params.Span(50 * time.Millisecond)
	const relays = 8
	for seed := range int64(10) {
		// Every relay is one hop from both the source and the member.
		topology := scenario.Topology{Name: "lens", Seed: seed, Radio: radio.Config{Standard: radio.Ideal}}
		places := []geo.Point{{X: 0}, {X: 400}}
		for i := range relays {
			places = append(places, geo.Point{X: 200, Y: 10 * float64(i)})
		}
		for i, place := range places {
			topology.Terminals = append(topology.Terminals, scenario.Terminal{
				Name: fmt.Sprint("t", i+1), Node: packet.Node(i + 1), Role: wired.MeshNode, Mobility: mobility.Spec{Start: place},
			})
		}
		lab := testbed.Start(t, topology, scenario.Session{
			Name: "test", Protocol: name, Group: testbed.Group6, Params: params.Blocks{PrefixMesh: &block},
			Members: []scenario.Membership{{Node: 2}}, Sources: []scenario.Source{{Node: 1, PacketsPerSecond: 1, PayloadBytes: 64}},
		})
		lab.Run(2 * time.Second)
		forwarders := 0
		for i := range relays {
			if lab.StateOf(packet.Node(i + 3)).Forwarding {
				forwarders++
			}
		}
		if forwarders != 1 {
			t.Errorf("seed %d: %d relays forward", seed, forwarders)
		}
	}
}
