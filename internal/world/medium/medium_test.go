package medium_test

import (
	"context"
	"net/netip"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// line is terminals 200 m apart, so that each hears only the next.
func line(names ...string) scenario.Topology {
	topology := scenario.Topology{Name: "line", Radio: radio.Config{Standard: radio.Ideal}}
	for i, name := range names {
		topology.Terminals = append(topology.Terminals, scenario.Terminal{
			Name: name, Node: packet.Node(i + 1), Mobility: mobility.Spec{Start: geo.Point{X: 200 * float64(i)}},
		})
	}
	return topology
}

// flood sends ten packets a second from node 1 to node 3, for 10 s from 50 ms.
func flood(group string) scenario.Session {
	return scenario.Session{
		Name: group, Group: netip.MustParseAddr(group), Protocol: "Flooding", Duration: 11 * time.Second,
		Members: []scenario.Membership{{Node: 3}},
		Sources: []scenario.Source{{Node: 1, PacketsPerSecond: 10, PayloadBytes: 1000, Start: 50 * time.Millisecond, Stop: 10 * time.Second}},
	}
}

func run(t *testing.T, topology scenario.Topology, sessions ...scenario.Session) results.Results {
	t.Helper()
	outcome, err := virtual.Run(context.Background(), scenario.Scenario{Topology: topology, Sessions: sessions}, virtual.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return outcome.Sessions[0].Results
}

func TestScriptedFaults(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		faults          []scenario.Fault
		sent, delivered int64
	}{
		"none":                    {nil, 100, 100},
		"the relay fails":         {[]scenario.Fault{{Terminal: 2, At: 2 * s}}, 100, 20},
		"the member returns":      {[]scenario.Fault{{Terminal: 3, At: 2 * s, Until: 5 * s}}, 100, 70},
		"the source returns":      {[]scenario.Fault{{Terminal: 1, At: 2 * s, Until: 5 * s}}, 70, 70},
		"a link is down at first": {[]scenario.Fault{{Between: [2]packet.Node{3, 2}, Until: s}}, 100, 90},
		"two faults overlap":      {[]scenario.Fault{{Terminal: 2, At: s, Until: 4 * s}, {Terminal: 2, At: 3 * s, Until: 6 * s}}, 100, 50},
	} {
		topology := line("a", "b", "c")
		topology.Faults = c.faults
		if r := run(t, topology, flood("239.1.1.1")); r.PacketsSent != c.sent || r.Expected != c.sent || r.Delivered != c.delivered {
			t.Errorf("%s: sent %d, delivered %d of %d", name, r.PacketsSent, r.Delivered, r.Expected)
		}
	}
}

func TestOverlappingStaysMakeOneMembership(t *testing.T) {
	session := flood("ff05::1")
	session.Members = []scenario.Membership{
		{Node: 3, Join: time.Second, Leave: 3 * time.Second}, {Node: 3, Join: 2 * time.Second, Leave: 4 * time.Second},
	}
	if r := run(t, line("a", "b", "c"), session); r.Expected != 30 || r.Delivered != 30 {
		t.Errorf("delivered %d of %d, want 30 of 30", r.Delivered, r.Expected)
	}
}

func TestSessionsContendForTheAirButKeepTheirOwnCounts(t *testing.T) {
	topology := line("a", "b", "c")
	topology.Radio.Standard = radio.Dot11b
	heavy := flood("239.2.2.2")
	heavy.Sources[0].PacketsPerSecond = 300
	alone, shared := run(t, topology, flood("239.1.1.1")), run(t, topology, flood("239.1.1.1"), heavy)
	if shared.PacketsSent != 100 || shared.DataTransmissions > 300 || shared.MeanDelayMs < 5*alone.MeanDelayMs {
		t.Errorf("alone %+v\nshared %+v", alone.Totals, shared.Totals)
	}
}

func TestCrowding(t *testing.T) {
	near, ended := flood("239.2.2.2"), flood("239.3.3.3")
	near.Params.Flooding, near.Members = &params.Flooding{TTL: 1}, []scenario.Membership{{Node: 2}}
	ended.Duration = 3 * time.Second
	first := flood("239.1.1.1")
	first.Params.Flooding = &params.Flooding{TTL: 2}
	// a and b are in two trees, c in one, and the rest in none.
	want := results.Crowding{MedianTrees: 1, P90Trees: 2, MaxTrees: 2}
	if r := run(t, line("a", "b", "c", "d", "e"), first, near, ended); r.Crowding != want {
		t.Errorf("got %+v, want %+v", r.Crowding, want)
	}
}

func TestTreeShape(t *testing.T) {
	topology := line("a", "b", "c", "d")
	session := flood("239.1.1.1")
	session.Params.Flooding = &params.Flooding{TTL: 2}
	// a and b transmit, c receives, and d is the one neighbour outside the tree.
	want := results.Tree{TreeSize: 3, Forwarders: 2, TreeDepth: 2, TreeNoise: 0.333333}
	if r := run(t, topology, session); r.Tree != want || r.Drops["hopLimit"] != 100 {
		t.Errorf("tree %+v, drops %v", r.Tree, r.Drops)
	}
}

func TestEditsTakeEffectAtOnce(t *testing.T) {
	topology := line("a", "b", "c")
	engine := virtual.New(topology)
	session, err := engine.Start(flood("239.1.1.1"))
	if err != nil {
		t.Fatal(err)
	}
	engine.Queue.RunUntil(3 * time.Second)
	topology.Terminals[2].Mobility.Start.X = 900
	engine.Medium.Update(topology)
	engine.Queue.RunUntil(5 * time.Second)
	topology.Links = []radio.Link{{A: 1, B: 3}}
	topology.Terminals = append(topology.Terminals[:1], topology.Terminals[2])
	engine.Medium.Update(topology)
	engine.Queue.RunUntil(time.Minute)
	if got := session.Totals().Delivered; got != 80 || !session.Ended() || session.Elapsed() != 11*time.Second {
		t.Errorf("delivered %d in %v, want 80 in 11s", got, session.Elapsed())
	}
}

func TestSteadyTrafficAllocatesNothing(t *testing.T) {
	topology := line("a", "b", "c")
	topology.Radio.Standard = radio.Dot11b
	session := flood("239.1.1.1")
	session.Duration, session.Sources[0].Stop = 0, 0
	engine := virtual.New(topology)
	if _, err := engine.Start(session); err != nil {
		t.Fatal(err)
	}
	engine.Queue.RunUntil(5 * time.Minute)
	if allocations := testing.AllocsPerRun(20, func() { engine.Queue.RunUntil(engine.Queue.Now() + time.Second) }); allocations > 0 {
		t.Errorf("%v allocations each second", allocations)
	}
}
