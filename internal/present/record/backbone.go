package record

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// layOutBackbone finds places to draw the terminals that have neither a radio nor a position, whose random places
// mean nothing. They go in rows beside the mesh: the first row is one wire from it, the second two, and so on.
func layOutBackbone(topology *scenario.Topology, network *wired.Network) map[packet.Node]geo.Point {
	var loose, row []packet.Node
	places, field := map[packet.Node]geo.Point{}, box{left: math.Inf(1), right: math.Inf(-1), top: math.Inf(-1)}
	for i := range topology.Terminals {
		if t := &topology.Terminals[i]; t.Unplaced && !network.HasRadio(t.Node) {
			loose = append(loose, t.Node)
		} else {
			row, places[t.Node] = append(row, t.Node), t.Mobility.Start
			field.addMovement(t)
		}
	}
	if len(loose) == 0 {
		return nil
	}
	if len(row) == 0 {
		field = box{}
	}
	neighbours := map[packet.Node][]packet.Node{}
	for _, w := range topology.Wires {
		neighbours[w.A], neighbours[w.B] = append(neighbours[w.A], w.B), append(neighbours[w.B], w.A)
	}
	width := max(field.right-field.left, 2*topology.Radio.WithDefaults().Range)
	left, drawn := (field.left+field.right-width)/2, map[packet.Node]geo.Point{}
	for y := field.top + width/4; len(loose) > 0; y += width / 8 {
		// Keeping the order of the row before lets few wires cross.
		slices.SortStableFunc(row, func(a, b packet.Node) int { return cmp.Compare(places[a].X, places[b].X) })
		if row = nextRow(row, neighbours, places); len(row) == 0 {
			row = []packet.Node{loose[0]}
		}
		for i, n := range row {
			places[n] = geo.Point{X: left + width*(float64(i)+0.5)/float64(len(row)), Y: y}
			drawn[n] = places[n]
		}
		loose = slices.DeleteFunc(loose, func(n packet.Node) bool { _, done := drawn[n]; return done })
	}
	return drawn
}

// nextRow lists the row's neighbours that have no place yet, and reserves one for each.
func nextRow(row []packet.Node, neighbours map[packet.Node][]packet.Node, places map[packet.Node]geo.Point) (next []packet.Node) {
	for _, n := range row {
		for _, far := range neighbours[n] {
			if _, placed := places[far]; !placed {
				next, places[far] = append(next, far), geo.Point{}
			}
		}
	}
	return next
}

// box is the edges of the area that terminals move in.
type box struct{ left, right, top float64 }

func (b *box) add(p geo.Point) {
	b.left, b.right, b.top = min(b.left, p.X), max(b.right, p.X), max(b.top, p.Y)
}

func (b *box) addMovement(t *scenario.Terminal) {
	b.add(t.Mobility.Start)
	for _, waypoint := range t.Mobility.Waypoints {
		b.add(waypoint.Position)
	}
	if area, roams := t.Mobility.Roams(); roams {
		b.add(geo.Point{})
		b.add(area)
	}
}
