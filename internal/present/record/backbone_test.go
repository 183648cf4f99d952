package record

import (
	"testing"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

func TestWiredTerminalsWithNoPositionAreDrawnInRowsBesideTheMesh(t *testing.T) {
	const east, west, walker, eastRouter, westRouter, core, island, placed = 1, 2, 3, 4, 5, 6, 7, 8
	at := func(x, y float64) mobility.Spec { return mobility.Spec{Start: geo.Point{X: x, Y: y}} }
	topology := scenario.Topology{
		Terminals: []scenario.Terminal{
			{Node: east, Role: wired.Gateway, Mobility: at(900, 0)},
			{Node: west, Role: wired.Gateway, Mobility: at(100, 0)},
			{Node: walker, Mobility: mobility.Spec{RandomWaypoint: &mobility.RandomWaypoint{Area: geo.Point{X: 1000, Y: 600}, MaxSpeed: 1}}},
		},
		Wires: []wired.Wire{{A: east, B: eastRouter}, {A: west, B: westRouter}, {A: core, B: eastRouter}, {A: core, B: westRouter}},
	}
	for n := packet.Node(eastRouter); n <= placed; n++ {
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Node: n, Role: wired.Router, Unplaced: n != placed, Mobility: at(500, 300)})
	}
	m := virtual.New(topology).Medium
	drawn := layOutBackbone(m.Topology(), m.Wired())
	if len(drawn) != 4 || drawn[eastRouter].Y <= 600 || drawn[eastRouter].Y != drawn[westRouter].Y ||
		drawn[westRouter].X >= drawn[eastRouter].X || drawn[core].Y <= drawn[eastRouter].Y || drawn[island].Y <= drawn[core].Y {
		t.Errorf("they are drawn at %v", drawn)
	}
}
