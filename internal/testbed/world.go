package testbed

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Unrest is how long a World's terminals move, fail, join and leave. Then they are still.
const Unrest = 30 * time.Second

// World is a random experiment. The suite starts and stops its Sources.
type World struct {
	Topology scenario.Topology
	Session  scenario.Session
	Sources  []packet.Node
	// Side is the length of the square, from the origin, that terminals stay in.
	Side float64
	Rand *rand.Rand
}

// NewWorld makes a world of 12 to 30 terminals that is often, but not always, connected.
// Even seeds use IPv6.
func NewWorld(protocolName string, seed int64, standard radio.Standard) *World {
	r := rng.Stream(seed, "world")
	w := &World{
		Topology: scenario.Topology{Name: "world", Seed: seed, Radio: radio.Config{Standard: standard}},
		Session:  scenario.Session{Name: "test", Protocol: protocolName, Group: Group4},
		Side:     600 + 300*r.Float64(), Rand: r,
	}
	if seed%2 == 0 {
		w.Session.Group = Group6
	}
	count := 12 + r.IntN(19)
	for i := range count {
		node := packet.Node(i + 1)
		w.Topology.Terminals = append(w.Topology.Terminals,
			scenario.Terminal{Name: fmt.Sprintf("t%d", node), Node: node, Mobility: w.wander()})
	}
	for i, index := range r.Perm(count)[:count/2] {
		stay := scenario.Membership{Node: packet.Node(index + 1)}
		switch i % 4 {
		case 2:
			stay.Join = rng.Jitter(r, Unrest)
		case 3:
			stay.Leave = 1 + rng.Jitter(r, Unrest)
		}
		w.Session.Members = append(w.Session.Members, stay)
	}
	// The first source is a member; others may not be.
	w.Sources = []packet.Node{w.Session.Members[0].Node}
	for _, index := range r.Perm(count)[:r.IntN(3)] {
		if node := packet.Node(index + 1); node != w.Sources[0] {
			w.Sources = append(w.Sources, node)
		}
	}
	return w
}

// Place is a random point in the square.
func (w *World) Place() geo.Point {
	return geo.Point{X: w.Side * w.Rand.Float64(), Y: w.Side * w.Rand.Float64()}
}

func (w *World) wander() mobility.Spec {
	spec := mobility.Spec{Start: w.Place()}
	for _, at := range []time.Duration{Unrest/3 + rng.Jitter(w.Rand, Unrest/3), Unrest} {
		spec.Waypoints = append(spec.Waypoints, mobility.Waypoint{At: at, Position: w.Place()})
	}
	return spec
}

// crashRelays fails two terminals that are never members or sources for a while, wiping their state.
func (w *World) crashRelays() {
	busy := map[packet.Node]bool{}
	for _, stay := range w.Session.Members {
		busy[stay.Node] = true
	}
	for _, n := range w.Sources {
		busy[n] = true
	}
	for _, t := range w.Topology.Terminals {
		if !busy[t.Node] && len(w.Topology.Faults) < 2 {
			at := rng.Jitter(w.Rand, Unrest/2)
			w.Topology.Faults = append(w.Topology.Faults,
				scenario.Fault{Terminal: t.Node, At: at, Until: at + 1 + rng.Jitter(w.Rand, Unrest/2)})
		}
	}
}

// partition cuts every link between odd and even terminals for the span.
func (w *World) partition(from, until time.Duration) {
	for _, a := range w.Topology.Terminals {
		for _, b := range w.Topology.Terminals {
			if a.Node%2 == 1 && b.Node%2 == 0 {
				w.Topology.Faults = append(w.Topology.Faults,
					scenario.Fault{Between: [2]packet.Node{a.Node, b.Node}, At: from, Until: until})
			}
		}
	}
}
