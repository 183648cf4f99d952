package testbed

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Shape is a still, lightly loaded network on 802.11b, of a kind that has undone some protocol.
type Shape struct {
	Name               string
	Terminals, Members int
	Area               geo.Point
	// Restarts has relays fail for a moment, one after another.
	Restarts bool
}

// Shapes draws one of each kind. The first seed gives the largest room.
func Shapes(seed int64) []Shape {
	r := rng.Stream(seed, "shapes")
	room, dense, road := 200, 100+r.IntN(101), 60+r.IntN(61)
	if seed > 1 {
		room = 30 + r.IntN(171)
	}
	return []Shape{
		{Name: "Room", Terminals: room, Members: room, Area: geo.Point{X: 100, Y: 100}},
		{Name: "DenseSquare", Terminals: dense, Members: dense / 3, Area: geo.Point{X: 500, Y: 500}},
		{Name: "Town", Terminals: 500, Members: 30 + r.IntN(71), Area: geo.Point{X: 3162, Y: 3162}},
		{Name: "Road", Terminals: road, Members: road / 5, Area: geo.Point{X: 35 * float64(road), Y: 20}},
		{Name: "RestartingRelays", Terminals: 50, Members: 10, Area: geo.Point{X: 900, Y: 900}, Restarts: true},
	}
}

// A shape's one source sends from shapeStart, and its control traffic is compared over the two halves of that time.
const shapeStart, shapeHalf = 10 * time.Second, 30 * time.Second

// Build lays the shape out for a session that has its protocol.
func (s Shape) Build(seed int64, session scenario.Session) (scenario.Topology, scenario.Session) {
	topology := scenario.Topology{Name: s.Name, Seed: seed}
	for i := range s.Terminals {
		n, name := packet.Node(i+1), fmt.Sprint("t", i+1)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: n, Mobility: mobility.Spec{Start: mobility.RandomStart(s.Area, seed, name)}})
		if at := shapeStart + time.Duration(i)*time.Second; i < s.Members {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		} else if s.Restarts && i%4 == 0 {
			topology.Faults = append(topology.Faults, scenario.Fault{Terminal: n, At: at, Until: at + 200*time.Millisecond})
		}
	}
	session.Name, session.Group, session.Explain = "test", Group4, true
	session.Sources = []scenario.Source{{Node: 1, PacketsPerSecond: 2, PayloadBytes: 512, Start: shapeStart, Stop: shapeStart + 2*shapeHalf}}
	return topology, session
}

// ShapeOutcome is what a protocol did on a shape.
type ShapeOutcome struct {
	results.Results
	// EarlyControl and LateControl count the control packets of each half of the stream.
	EarlyControl, LateControl int64
}

// RunShape plays one shape to its end.
func (s Suite) RunShape(t *testing.T, shape Shape, seed int64) ShapeOutcome {
	var session scenario.Session
	useProtocol(t, &session, s.Protocol)
	topology, session := shape.Build(seed, session)
	lab := s.play(t, topology, session, nil)
	controlDuring := func(d time.Duration) int64 {
		before := lab.Session.Totals().ControlTransmissions
		lab.Run(d)
		return lab.Session.Totals().ControlTransmissions - before
	}
	lab.Run(shapeStart)
	early, late := controlDuring(shapeHalf), controlDuring(shapeHalf)
	lab.Run(drain)
	return ShapeOutcome{lab.Session.Results(), early, late}
}

// mostControl, in packets a second for each terminal, is several times what any protocol needs at rest, and far below a storm.
const mostControl = 4

func (s Suite) checkShapes(t *testing.T) {
	for seed := range (*seeds + 9) / 10 {
		for _, shape := range Shapes(seed + 1) {
			if s.Beyond != nil && s.Beyond(shape) {
				continue
			}
			tryWorld(t, fmt.Sprintf("%s%d/seed%d", shape.Name, shape.Terminals, seed+1), func(t *testing.T) {
				got := s.RunShape(t, shape, seed+1)
				if share := cmp.Or(s.Delivery, 0.95); got.DeliveryRatio < share**got.BestDeliveryRatio || got.Duplicates > 0 {
					t.Errorf("delivered %v of a possible %v, with %d duplicates; missed %v", got.DeliveryRatio, *got.BestDeliveryRatio, got.Duplicates, got.Missed)
				}
				steady := int64(shape.Terminals) * int64(shapeHalf/time.Second)
				if got.LateControl > mostControl*steady || got.LateControl > got.EarlyControl*3/2+steady/4 {
					t.Errorf("control traffic did not settle: %d packets in %v, and then %d", got.EarlyControl, shapeHalf, got.LateControl)
				}
			})
		}
	}
}
