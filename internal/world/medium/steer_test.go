package medium_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/steer"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

func give(t *testing.T, e *virtual.Engine, line string) error {
	t.Helper()
	order, err := steer.Parse(line)
	if err != nil {
		t.Fatal(err)
	}
	return e.Medium.Steer(order)
}

// steered runs flood, with one order at 2 s and another at 5 s.
func steered(t *testing.T, topology scenario.Topology, first, second string) results.Results {
	t.Helper()
	e := virtual.New(topology)
	spec := flood("239.1.1.1")
	spec.Explain = true
	session, err := e.Start(spec)
	for i, line := range []string{first, second} {
		e.Queue.RunUntil(time.Duration(2+3*i) * time.Second)
		if err == nil {
			err = give(t, e, line)
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	e.Queue.RunUntil(spec.Duration)
	return session.Results()
}

func TestResultsAndCausesFollowSteering(t *testing.T) {
	for first, second := range map[string]string{
		"move b 9000,-9000": "move b 200,0", "move b 200,0,300": "move b 200,0,0", "link c b down": "link b c auto",
		"link a b loss=1": "link a b up", "move b 200,400": "link a c up", "power b off": "power b on",
	} {
		r := steered(t, line("a", "b", "c"), first, second)
		if r.Delivered != 70 || r.BestDeliveryRatio == nil || *r.BestDeliveryRatio != 0.7 || len(r.Missed) == 0 || r.Missed[results.NotForwarded] > 0 {
			t.Errorf("%s, then %s: delivered %d, %+v", first, second, r.Delivered, r.Explanation)
		}
	}
}

func TestASteeredJumpIsAScriptedOneEvenForShadowing(t *testing.T) {
	topology := line("a", "b", "c")
	topology.Radio = radio.Config{Propagation: radio.LogDistance, Shadowing: radio.Shadowing{SigmaDB: 6, Distance: 10}}
	start, aside, back := geo.Point{X: 200}, geo.Point{X: 200, Y: 130}, geo.Point{X: 190, Y: 70}
	spec := flood("239.1.1.1")
	spec.Explain = true
	for topology.Seed = range 8 {
		topology.Terminals[1].Mobility.Waypoints = nil
		got := steered(t, topology, "move b 200,130", "move b 190,70")
		topology.Terminals[1].Mobility.Waypoints = []mobility.Waypoint{
			{At: 2 * time.Second, Position: start}, {At: 2 * time.Second, Position: aside},
			{At: 5 * time.Second, Position: aside}, {At: 5 * time.Second, Position: back},
		}
		if want := run(t, topology, spec); !reflect.DeepEqual(got.Totals, want.Totals) || !reflect.DeepEqual(got.Explanation, want.Explanation) {
			t.Errorf("seed %d: steered %+v, scripted %+v", topology.Seed, got.Totals, want.Totals)
		}
	}
}

// The radio's shortlists last as long as the top speed allows, which a jump does not respect.
func TestNeighboursFollowJumpsAmongWalkers(t *testing.T) {
	topology := line(strings.Fields("a b c d e f g h i j k l")...)
	topology.Radio = radio.Config{Propagation: radio.TwoRayGround}
	for i := range topology.Terminals {
		topology.Terminals[i].Mobility.RandomWaypoint = &mobility.RandomWaypoint{Area: geo.Point{X: 900, Y: 900}, MinSpeed: 1, MaxSpeed: 2}
	}
	e := virtual.New(topology)
	m, random := e.Medium, rand.New(rand.NewPCG(1, 2))
	for step := range 300 {
		e.Queue.RunUntil(time.Duration(step/2) * time.Millisecond)
		place := geo.Point{X: 1200*random.Float64() - 300, Y: 900 * random.Float64()}
		if err := m.Steer(steer.Order{Verb: steer.Move, Terminal: topology.Terminals[random.IntN(6)].Name, Place: place}); err != nil {
			t.Fatal(err)
		}
		for _, one := range topology.Terminals {
			var want, heard []packet.Node
			for _, other := range topology.Terminals {
				if other.Node != one.Node && m.Position(one.Node).Distance(m.Position(other.Node)) <= 250 {
					want = append(want, other.Node)
				}
			}
			for _, h := range m.HeardBy(one.Node) {
				heard = append(heard, h.Node)
			}
			if got := m.Neighbours(nil, one.Node); !slices.Equal(got, want) || !slices.Equal(heard, want) {
				t.Fatalf("step %d: %s reaches %v and hears %v, want %v", step, one.Name, got, heard, want)
			}
		}
	}
}

func TestARefusedOrderIsNotCounted(t *testing.T) {
	e := virtual.New(line("relay-0", "b"))
	for _, order := range []string{"move relay0 1,1", "link b relay0 down", "power relay0 off"} {
		if err := give(t, e, order); err == nil || !strings.Contains(err.Error(), `no terminal "relay0"`) {
			t.Errorf("%s: %v", order, err)
		}
	}
	if counted := *e.Medium.Steering(); counted != (results.Steering{}) {
		t.Errorf("%+v", counted)
	}
}
