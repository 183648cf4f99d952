package mosrem_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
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
	"github.com/hoplab/hoplab/protocols/mosrem"
)

func TestScripts(t *testing.T) {
	testbed.Scripts(t, "testdata", mosrem.Definition)
}

// wireLog watches the wires and the sizes of control messages.
type wireLog struct {
	medium.Unobservant
	carried map[crossing]int
	sizes   map[int]bool
}

type crossing struct {
	from, to packet.Node
	data     packet.DataID
}

func (l *wireLog) Transmitted(f *frames.Frame, _ int) {
	if _, ours := f.IP().UDP(mosrem.Port); ours && f.Label.Kind == frames.Control {
		l.sizes[len(f.IP())] = true
	} else if f.Via == packet.Wire && f.Label.Kind == frames.Data {
		l.carried[crossing{min(f.From, f.To), max(f.From, f.To), f.Label.Data}]++
	}
}

func watch(lab *testbed.Network, span time.Duration) *wireLog {
	log := &wireLog{carried: map[crossing]int{}, sizes: map[int]bool{}}
	defer lab.Medium.Observe(log)()
	lab.Run(span)
	return log
}

// entitled works out, from the unicast routes alone, who should hold state:
// the roots, the routers with members, and the routers where paths from a root to those part.
func entitled(lab *testbed.Network, sources []packet.Node) map[packet.Node]bool {
	network, holders := lab.Medium.Wired(), map[packet.Node]bool{}
	var local []packet.Node
	for _, n := range lab.Nodes() {
		switch role := network.Station(n).Role; {
		case !lab.Session.IsMember(n):
		case role == wired.Router:
			local = append(local, n)
		case role == wired.Host:
			local = append(local, network.Neighbours(nil, n)[0])
		case lab.StateOf(n).Connected:
			local = append(local, lab.StateOf(n).Upstream)
		}
	}
	roots := slices.DeleteFunc(slices.Clone(sources), func(n packet.Node) bool { return !network.HasWire(n) })
	for _, n := range lab.Nodes() {
		if network.Station(n).Role == wired.Gateway && lab.StateOf(n).Role == "source" {
			roots = append(roots, n) // It stands in for a mobile source.
		}
	}
	for _, root := range roots {
		firstExit := map[packet.Node]packet.Node{}
		for _, router := range local {
			holders[root] = true
			for at := root; at != router; {
				route, _ := network.Route(at, router)
				if exit, passed := firstExit[at]; passed && exit != route.NextHop {
					holders[at] = true
				}
				firstExit[at], at = route.NextHop, route.NextHop
			}
		}
	}
	for _, router := range local {
		holders[router] = true
	}
	return holders
}

func TestProperties(t *testing.T) {
	testbed.Suite{Protocol: mosrem.Definition, Prepare: testbed.AddBackbone, Reachable: testbed.NearBackbone}.Run(t)
}

// Overlap and prediction are off, since each keeps a second router busy for a receiver.
func TestOnlyRoutersThatBranchOrHaveReceiversHoldState(t *testing.T) {
	testbed.Suite{
		Protocol: testbed.Tuned(t, mosrem.Definition, "{overlap: false, prediction: false}"), Prepare: testbed.AddBackbone, Reachable: testbed.NearBackbone,
		Settled: func(t *testing.T, lab *testbed.Network, w *testbed.World) {
			holders := entitled(lab, w.Sources)
			// Every router notes a mobile source's announcements, and that counts as state.
			announced := slices.ContainsFunc(w.Sources, func(n packet.Node) bool { return !lab.Medium.Wired().HasWire(n) })
			for _, n := range lab.Nodes() {
				state := lab.StateOf(n)
				if onTree := state.Role != "" && state.Role != "receiver"; onTree != holders[n] || !announced && state.Forwarding != holders[n] {
					t.Errorf("%s should hold state: %v; it has %+v", lab.Medium.Name(n), holders[n], state)
				}
			}
			for c, times := range watch(lab, 5*time.Second).carried {
				if times > 1 {
					t.Errorf("the wire %v-%v carried %v %d times", c.from, c.to, c.data, times)
				}
			}
		},
	}.Run(t)
}

func TestControlMessagesKeepOneSizeAsTheGroupGrows(t *testing.T) {
	for _, members := range []int{1, 10, 200} {
		var topology scenario.Topology
		attach := testbed.AddCore(&topology, rng.Stream(1))
		session := scenario.Session{Protocol: mosrem.Definition.Name, Group: testbed.Group4}
		for i := range members + 1 {
			host := testbed.Add(&topology, wired.Host, geo.Point{})
			attach(host)
			if i == 0 {
				session.Sources = []scenario.Source{{Node: host, PacketsPerSecond: 1, Start: time.Second}}
			} else {
				session.Members = append(session.Members, scenario.Membership{Node: host})
			}
		}
		lab := testbed.Start(t, topology, session)
		log := watch(lab, 4900*time.Millisecond)
		if totals := lab.Session.Totals(); len(log.sizes) != 1 || !log.sizes[52] || totals.DeliveryRatio != 1 {
			t.Errorf("%d members: sizes %v, delivery %v", members, log.sizes, totals.DeliveryRatio)
		}
	}
}

// drive takes a receiver past five access routers, each 400 m from the last.
func drive(t *testing.T, seed int64, block params.MoSReM) results.Totals {
	topology := scenario.Topology{Seed: seed, Radio: radio.Config{Standard: radio.Dot11g}}
	attach := testbed.AddCore(&topology, rng.Stream(seed))
	for i := range 5 {
		attach(testbed.Add(&topology, wired.Gateway, geo.Point{X: 400 * float64(i)}))
	}
	source, mobile := testbed.Add(&topology, wired.Host, geo.Point{}), testbed.Add(&topology, wired.Host, geo.Point{})
	attach(source)
	topology.Terminals[mobile-1].Mobility.Waypoints = []mobility.Waypoint{{At: 40 * time.Second, Position: geo.Point{X: 1600}}}
	lab := testbed.Start(t, topology, scenario.Session{
		Protocol: mosrem.Definition.Name, Group: testbed.Group6, Params: params.Blocks{MoSReM: &block},
		Members: []scenario.Membership{{Node: mobile}},
		Sources: []scenario.Source{{Node: source, PacketsPerSecond: 100, PayloadBytes: 100, Start: time.Second, Stop: 39 * time.Second}},
	})
	lab.Run(40 * time.Second)
	return lab.Session.Totals()
}

func TestSmoothHandoffLosesFewerPackets(t *testing.T) {
	abrupt := params.DefaultMoSReM()
	abrupt.SmoothHandoff = false
	for seed := range int64(8) {
		plain := drive(t, seed, abrupt)
		smooth := drive(t, seed, params.DefaultMoSReM())
		if plain.Handoffs != 4 || smooth.Handoffs != 4 || smooth.HandoffLoss >= plain.HandoffLoss || smooth.Duplicates > 0 {
			t.Errorf("seed %d:\nplain  %+v\nsmooth %+v", seed, plain, smooth)
		}
	}
}

func TestSlowRefreshesLeaveNoStateBehindAReceiver(t *testing.T) {
	rare := params.DefaultMoSReM()
	rare.RefreshInterval = params.Span(time.Minute)
	usual := drive(t, 1, params.DefaultMoSReM())
	slow := drive(t, 1, rare)
	if slow.RoutersWithState > usual.RoutersWithState+0.5 {
		t.Errorf("%v routers hold state with a refresh each minute, and %v by default", slow.RoutersWithState, usual.RoutersWithState)
	}
}
