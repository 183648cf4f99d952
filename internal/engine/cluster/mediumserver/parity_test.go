//go:build linux

package mediumserver

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// crowd is moving terminals that contend for the air, with two sources and a member in every third.
func crowd(definition protocol.Definition, count int, duration time.Duration) scenario.Scenario {
	side := 150 * math.Sqrt(float64(count))
	area := geo.Point{X: side, Y: side}
	topology := scenario.Topology{Name: "crowd", Seed: 7, Cell: &cell.Site{Position: geo.Point{X: side / 2, Y: side / 2}, Radius: side}}
	session := scenario.Session{Name: "talk", Group: group6, Protocol: definition.Name, Duration: duration}
	for n := packet.Node(1); int(n) <= count; n++ {
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: nameOf(n), Node: n, Mobility: mobility.Spec{
			Start:          mobility.RandomStart(area, topology.Seed, nameOf(n)),
			RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 10},
		}})
		if n%3 == 1 {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
	}
	session.Params.CellularAssisted = new(params.DefaultCellularAssisted())
	session.Params.CellularAssisted.MZoneRadius = side / 4
	for i, n := range []packet.Node{1, 4} {
		if definition.UsesCell && i == 0 {
			n = packet.BaseStation
		}
		start := 3*time.Second + time.Duration(i)*60*time.Millisecond
		session.Sources = append(session.Sources, scenario.Source{Node: n, PacketsPerSecond: 8, PayloadBytes: 500, Start: start})
	}
	if definition.Paths != protocol.AdHoc {
		addWiredSide(&topology, side, definition.Paths == protocol.Access)
	}
	return scenario.Scenario{Topology: topology, Sessions: []scenario.Session{session}}
}

// addWiredSide wires a gateway in each quarter of the area to one router.
func addWiredSide(topology *scenario.Topology, side float64, othersAreHosts bool) {
	if othersAreHosts {
		for i := range topology.Terminals {
			topology.Terminals[i].Role = wired.Host
		}
	}
	add := func(role wired.Role, at geo.Point) packet.Node {
		n := packet.Node(len(topology.Terminals) + 1)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: nameOf(n), Node: n, Role: role, Mobility: mobility.Spec{Start: at}})
		return n
	}
	router := add(wired.Router, geo.Point{})
	for i := range 4 {
		gateway := add(wired.Gateway, mobility.GridStart(geo.Point{X: side, Y: side}, i, 4))
		topology.Wires = append(topology.Wires, wired.Wire{A: router, B: gateway, Delay: time.Duration(1+i) * 1100 * time.Microsecond})
	}
}

func inVirtualTime(t *testing.T, lab scenario.Scenario) []virtual.SessionOutcome {
	t.Helper()
	outcome, err := virtual.Run(t.Context(), lab, virtual.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if outcome.Sessions[0].Results.Delivered == 0 {
		t.Fatalf("nothing is delivered, so equal results would show little; the plan is %+v", outcome.Sessions[0].Plan)
	}
	return outcome.Sessions
}

func wantEqual(t *testing.T, got, want results.Results) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("on a cluster:\n%+v\nin virtual time:\n%+v", got, want)
	}
}

func runsOf(lab scenario.Scenario, noTwins bool) (runs []operatorapi.Run) {
	for _, session := range lab.Sessions {
		runs = append(runs, operatorapi.Run{ID: session.Name, Session: session, NoTwins: noTwins, Recorded: true})
	}
	return runs
}

// wantParity runs a lab with twins and without, over streams that delay and split what they carry at random.
// It returns how often sidecars were woken each way.
func wantParity(t *testing.T, lab scenario.Scenario) (withTwins, without int) {
	t.Helper()
	want := inVirtualTime(t, lab)
	play := func(noTwins bool) (wakings int) {
		s := newScript(t, lab.Topology)
		s.jumbled = rand.New(rand.NewPCG(uint64(lab.Topology.Seed), 1))
		s.attachAll()
		s.apply(runsOf(lab, noTwins)...)
		for _, session := range want {
			got := s.finish(session.Name)
			wantEqual(t, got.Results, session.Results)
			if got.DisturbanceCount != 0 || !reflect.DeepEqual(got.Plan, session.Plan) {
				t.Errorf("with no twins %v: disturbances %+v, and the plan %+v for %+v", noTwins, got.Disturbances, got.Plan, session.Plan)
			}
		}
		if left := s.loop.twinned(); noTwins != (len(left) == 0) {
			t.Errorf("with no twins %v, these have one: %v", noTwins, left)
		}
		return s.wakings
	}
	return play(false), play(true)
}

func TestEveryProtocolGivesTheVirtualResultsInAMovingCrowd(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		t.Run(definition.Name, func(t *testing.T) {
			t.Parallel()
			lab := crowd(definition, 16, 10*time.Second)
			lab.Sessions[0].Explain = true
			with, without := wantParity(t, lab)
			t.Logf("sidecars were woken %d times with twins, and %d without", with, without)
			if 4*with > 3*without {
				t.Error("twins spare less than a quarter")
			}
		})
	}
}

var seeds = flag.Int("seeds", 2, "how many worlds full of ties each protocol is tried in")

// fullOfTies has sources that send together at the periods of protocols' own timers, two sessions, and faults at whole seconds.
func fullOfTies(definition protocol.Definition, seed int64) scenario.Scenario {
	lab := crowd(definition, 9, 8*time.Second)
	lab.Topology.Seed = seed
	if seed%2 == 0 {
		lab.Topology.Radio.Standard = radio.Ideal
	}
	lab.Topology.Faults = []scenario.Fault{
		{Terminal: 2, At: 4 * time.Second, Until: 4*time.Second + time.Millisecond},
		{Terminal: 7, At: 5 * time.Second, Until: 6 * time.Second},
		{Cell: true, At: 6 * time.Second, Until: 7 * time.Second},
	}
	first := &lab.Sessions[0]
	if seed%3 == 1 { // One battery runs out as its terminal transmits, or between two frames.
		lab.Topology.Radio.Energy = radio.Energy{Metered: true, TransmitWatts: 20, ReceiveWatts: 1, IdleWatts: 0.8}
		lab.Topology.Terminals[3].BatteryJoules = 7
		first.MeasureFrom = 2 * time.Second
	}
	first.Explain = true
	first.Params.CellularAssisted.MZoneRadius = 0
	for i := range first.Sources {
		first.Sources[i].Start = time.Second
		first.Sources[i].PacketsPerSecond = float64(2 + 48*i)
	}
	second := *first
	second.Name = "chat"
	second.Group = netip.MustParseAddr("ff05::1:24")
	second.Duration = 6 * time.Second
	lab.Sessions = append(lab.Sessions, second)
	return lab
}

func TestEventsOfOneInstantComeInTheVirtualOrder(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		for seed := range int64(*seeds) {
			t.Run(fmt.Sprint(definition.Name, "/", seed), func(t *testing.T) {
				t.Parallel()
				wantParity(t, fullOfTies(definition, seed))
			})
		}
	}
}

// After an outage the cell asks every terminal at once, and all answer at one instant.
func TestCellFramesOfOneInstantComeInTheVirtualOrder(t *testing.T) {
	area := geo.Point{X: 600, Y: 600}
	topology := scenario.Topology{
		Name: "ca", Seed: 3, Cell: &cell.Site{Position: geo.Point{X: 100, Y: 100}, Radius: 750},
		Faults: []scenario.Fault{{Cell: true, At: 14 * time.Second, Until: 17 * time.Second}},
	}
	session := scenario.Session{
		Name: "ca", Group: group4, Protocol: "CellularAssisted", Duration: 30 * time.Second, Explain: true,
		Sources: []scenario.Source{{Node: packet.BaseStation, PacketsPerSecond: 8, PayloadBytes: 400, Start: 2 * time.Second, Stop: 28 * time.Second}},
	}
	session.Params.CellularAssisted = new(params.DefaultCellularAssisted())
	session.Params.CellularAssisted.LossWeight = 1
	for i := range 10 {
		name, node := fmt.Sprint("ca-", i), packet.Node(i+1)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: node, Mobility: mobility.Spec{
			Start:          mobility.RandomStart(area, topology.Seed, name),
			RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 5, MaxSpeed: 15},
		}})
		if i < 6 {
			session.Members = append(session.Members, scenario.Membership{Node: node})
		}
	}
	wantParity(t, scenario.Scenario{Topology: topology, Sessions: []scenario.Session{session}})
}
