package explain_test

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

const s, ms = time.Second, time.Millisecond

type missed = map[results.Cause]int64

// line is terminals 200 m apart, so that each hears only the next.
func line(count int) scenario.Topology {
	topology := scenario.Topology{Name: "test", Seed: 1, Radio: radio.Config{Standard: radio.Ideal}}
	for i := range count {
		add(&topology, 200*float64(i), 0)
	}
	return topology
}

func add(topology *scenario.Topology, x, y float64) *scenario.Terminal {
	node := packet.Node(len(topology.Terminals) + 1)
	topology.Terminals = append(topology.Terminals,
		scenario.Terminal{Name: fmt.Sprint("t", int(node)), Node: node, Mobility: mobility.Spec{Start: geo.Point{X: x, Y: y}}})
	return &topology.Terminals[node-1]
}

// stream sends 100 packets from terminal 1, ten a second from 10.05 s.
func stream(protocol string, members ...packet.Node) scenario.Session {
	session := scenario.Session{
		Name: "test", Protocol: protocol, Group: testbed.Group4, Duration: 25 * s, Explain: true,
		Sources: []scenario.Source{{Node: 1, PacketsPerSecond: 10, PayloadBytes: 500, Start: 10050 * ms, Stop: 20 * s}},
	}
	for _, n := range members {
		session.Members = append(session.Members, scenario.Membership{Node: n})
	}
	return session
}

func run(t *testing.T, topology scenario.Topology, session scenario.Session) results.Results {
	t.Helper()
	lab := testbed.Start(t, topology, session)
	lab.Run(session.Duration)
	r := lab.Session.Results()
	checkSums(t, &r)
	return r
}

func wantMissed(t *testing.T, got results.Explanation, want missed) {
	t.Helper()
	counts := maps.Clone(got.Missed)
	maps.DeleteFunc(counts, func(_ results.Cause, count int64) bool { return count == 0 })
	if !maps.Equal(counts, want) {
		t.Errorf("missed %v, want %v", counts, want)
	}
}

func TestScriptedCauses(t *testing.T) {
	for name, c := range map[string]struct {
		prepare func(*scenario.Topology, *scenario.Session)
		want    missed
		best    float64
	}{
		"nothing is lost": {func(*scenario.Topology, *scenario.Session) {}, nil, 1},
		"the relay fails for 3 s": {func(topology *scenario.Topology, _ *scenario.Session) {
			topology.Faults = []scenario.Fault{{Terminal: 2, At: 12 * s, Until: 15 * s}}
		}, missed{results.NoPath: 30}, 0.7},
		"the member walks out of range at 15 s": {func(topology *scenario.Topology, _ *scenario.Session) {
			topology.Terminals[2].Mobility.Waypoints = []mobility.Waypoint{{At: 30 * s, Position: geo.Point{X: 500}}}
		}, missed{results.NoPath: 50}, 0.5},
		"a wire is no path for an ad hoc protocol": {func(topology *scenario.Topology, _ *scenario.Session) {
			topology.Links, topology.Wires = []radio.Link{{A: 2, B: 3, Down: true}}, []wired.Wire{{A: 2, B: 3}}
		}, missed{results.NoPath: 100}, 0},
		"nor is the cell": {func(topology *scenario.Topology, _ *scenario.Session) {
			topology.Links, topology.Cell = []radio.Link{{A: 2, B: 3, Down: true}}, &cell.Site{Radius: 1000}
		}, missed{results.NoPath: 100}, 0},
		"hidden sources send in step": {func(topology *scenario.Topology, session *scenario.Session) {
			topology.Radio.Standard, session.Members[0].Node = "802.11b", 2
			session.Sources = append(session.Sources, session.Sources[0])
			session.Sources[1].Node, session.Sources[1].Stop = 3, 14*s
		}, missed{results.Collision: 80}, 1},
		"a burst of 10 meets a queue of 4": {func(topology *scenario.Topology, session *scenario.Session) {
			topology.Radio.QueuePackets, topology.Radio.RateMbps = 4, 2
			session.Sources[0].PacketsPerSecond, session.Sources[0].Stop = 1e5, session.Sources[0].Start+95*time.Microsecond
		}, missed{results.QueueOverflow: 6}, 1},
		"the TTL is too small": {func(_ *scenario.Topology, session *scenario.Session) {
			session.Params.Flooding = &params.Flooding{TTL: 1}
		}, missed{results.HopLimit: 100}, 1},
		"the packets fit no frame": {func(_ *scenario.Topology, session *scenario.Session) {
			session.Sources[0].PayloadBytes = 3000
		}, missed{results.TooLarge: 100}, 1},
		"the run ends with 1 s of packets on a slow link": {func(topology *scenario.Topology, session *scenario.Session) {
			topology.Links, session.Duration = []radio.Link{{A: 2, B: 3, Delay: s}}, 20*s
		}, missed{results.InFlight: 10}, 1},
		"the member leaves with 1 s of packets on a slow link": {func(topology *scenario.Topology, session *scenario.Session) {
			topology.Links, session.Members[0].Leave = []radio.Link{{A: 2, B: 3, Delay: s}}, 15*s
		}, missed{results.InFlight: 10}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			topology, session := line(3), stream("Flooding", 3)
			c.prepare(&topology, &session)
			r := run(t, topology, session)
			if wantMissed(t, r.Explanation, c.want); *r.BestDeliveryRatio != c.best {
				t.Errorf("best ratio %v, want %v", *r.BestDeliveryRatio, c.best)
			}
		})
	}
}

// wantOnly is for a count that the protocol or chance decides.
func wantOnly(t *testing.T, m results.Member, cause results.Cause) {
	t.Helper()
	wantMissed(t, m.Explanation, missed{cause: max(m.Expected-m.Delivered, 1)})
}

func TestALossyLinkIsBlamedFarDownstream(t *testing.T) {
	for _, protocol := range []string{"Flooding", "SMF"} {
		topology := line(6)
		topology.Links = []radio.Link{{A: 1, B: 2, Loss: 0.2}}
		wantOnly(t, run(t, topology, stream(protocol, 6)).Members[0], results.LinkLoss)
	}
}

// mesh is ODMRP, which refreshes its forwarders at 10.05 s and each 3 s after.
func mesh(members ...packet.Node) scenario.Session { return stream("ODMRP", members...) }

func TestALateMemberIsNotJoinedUntilTheNextRefresh(t *testing.T) {
	session := mesh(4)
	session.Members[0].Join = 11 * s
	wantMissed(t, run(t, line(4), session).Explanation, missed{results.NotJoined: 20})
}

func TestAFailedForwarderBreaksTheTreeUntilTheNextRefresh(t *testing.T) {
	topology := line(3)
	add(&topology, 200, 100)
	topology.Faults = []scenario.Fault{{Terminal: 4, Until: 14 * s}, {Terminal: 2, At: 14 * s}}
	wantMissed(t, run(t, topology, mesh(3)).Explanation, missed{results.TreeBroken: 20})
}

func TestABystandersLossIsBlamedForNothing(t *testing.T) {
	// Terminal 5 hears the source badly, and is next to relay 3. But it would not have forwarded.
	topology := line(4)
	add(&topology, 200, 100)
	topology.Links = []radio.Link{{A: 1, B: 5, Loss: 0.9}, {A: 2, B: 5, Down: true}}
	session := mesh(4)
	session.Members[0].Join = 11 * s
	r := run(t, topology, session)
	if r.Drops["linkLoss"] < 50 {
		t.Errorf("drops %v", r.Drops)
	}
	wantOnly(t, r.Members[0], results.NotJoined)
}

func TestALossInATunnelIsBlamedOnlyBeyondIt(t *testing.T) {
	for _, protocol := range []string{"HOMRP", "AMRoute"} {
		topology := line(5)
		add(&topology, 0, 200)
		session := stream(protocol, 1, 3, 5, 6)
		session.Sources[0].Start, session.Sources[0].Stop, session.Duration = 40050*ms, 50*s, 55*s
		lab := testbed.Start(t, topology, session)
		lab.Run(45 * s)
		lab.Edit(func(topology *scenario.Topology) { topology.Links = []radio.Link{{A: 1, B: 2, Loss: 0.2}} })
		lab.Run(10 * s)
		members := lab.Session.Results().Members
		wantOnly(t, members[1], results.LinkLoss)
		wantOnly(t, members[2], results.LinkLoss)
		wantMissed(t, members[3].Explanation, nil)
	}
}

func TestTheCellIsAPathWhileItWorks(t *testing.T) {
	topology, session := line(1), stream("CellularAssisted", 1, 2)
	add(&topology, 2000, 0)
	topology.Cell, topology.Faults = &cell.Site{Radius: 1000}, []scenario.Fault{{Cell: true, At: 18 * s}}
	session.Sources[0].Node = packet.BaseStation
	r := run(t, topology, session)
	wantMissed(t, r.Members[0].Explanation, missed{results.NoPath: 20})
	wantMissed(t, r.Members[1].Explanation, missed{results.NoPath: 100})
}

func TestWiresAndRolesMakeThePathsOfAnAccessNetwork(t *testing.T) {
	// The source is wired to gateway 2, which host 3 hears. Host 4 hears only host 3, which does not relay.
	topology := line(4)
	for i, role := range []wired.Role{wired.Host, wired.Gateway, wired.Host, wired.Host} {
		topology.Terminals[i].Role = role
	}
	topology.Wires = []wired.Wire{{A: 1, B: 2, Delay: ms}}
	topology.Faults = []scenario.Fault{{Between: [2]packet.Node{1, 2}, At: 17 * s}}
	r := run(t, topology, stream("MoSReM", 3, 4))
	wantMissed(t, r.Members[0].Explanation, missed{results.NoPath: 30})
	wantMissed(t, r.Members[1].Explanation, missed{results.NoPath: 100})
}
