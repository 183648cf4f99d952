package explain

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// graph is the links that a protocol could use at one moment. Its slices are indexed by slot.
type graph struct {
	nodes  []packet.Node
	links  [][]packet.Node
	relays []bool
	// longestDelay is the most that is set on any link or wire.
	longestDelay time.Duration
	// reached is the answer to the last search, which was from source.
	source  packet.Node
	reached []bool
}

func (g *graph) size() int { return len(g.links) }

func (g *graph) neighbours(n packet.Node) []packet.Node {
	if slot(n) >= len(g.links) {
		return nil
	}
	return g.links[slot(n)]
}

func (g *graph) linked(a, b packet.Node) bool { return slices.Contains(g.neighbours(a), b) }

func (g *graph) join(a, b packet.Node) {
	g.links[slot(a)], g.links[slot(b)] = append(g.links[slot(a)], b), append(g.links[slot(b)], a)
}

// reaches reports whether there is a path on which all but the ends relay.
func (g *graph) reaches(source, n packet.Node) bool {
	if g.reached == nil || g.source != source {
		g.source, g.reached = source, make([]bool, g.size())
		frontier := append(make([]packet.Node, 0, g.size()), source)
		for i := 0; i < len(frontier); i++ {
			for _, next := range g.neighbours(frontier[i]) {
				if !g.reached[slot(next)] && g.relays[slot(next)] {
					frontier = append(frontier, next)
				}
				g.reached[slot(next)] = true
			}
		}
	}
	return slot(n) < len(g.reached) && g.reached[slot(n)]
}
