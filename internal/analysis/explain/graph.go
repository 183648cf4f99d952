package explain

import (
	"math/bits"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// graph is the links that a protocol could use at one moment. Its slices are indexed by slot.
type graph struct {
	nodes []packet.Node
	links [][]packet.Node
	// crowds has, in place of links, a bit for each neighbour of a terminal that has very many.
	crowds   map[packet.Node][]uint64
	unpacked []packet.Node
	relays   []bool
	// longestDelay is the most that is set on any link or wire.
	longestDelay time.Duration
	// withoutWalls is what the links would be with no obstacles, if there are any.
	withoutWalls *graph
	// viaCell says that every packet goes up the cell first.
	viaCell bool
	// distance is the answer to the last search, which was from source: the fewest hops, or 0 with no path.
	source   packet.Node
	distance []int32
}

func (g *graph) size() int { return len(g.links) }

// unseen is how long a packet that is under way may show no sign of it.
func (g *graph) unseen() time.Duration { return hopTime + g.longestDelay }

// mostListed is the most neighbours that are kept as a list.
const mostListed = 1000

func (g *graph) setCrowd(n packet.Node, neighbours []packet.Node) {
	if g.crowds == nil {
		g.crowds = map[packet.Node][]uint64{}
	}
	crowd := make([]uint64, (g.size()+63)/64)
	for _, other := range neighbours {
		crowd[other/64] |= 1 << (other % 64)
	}
	g.crowds[n] = crowd
}

// neighbours may give a slice that the next call writes over.
func (g *graph) neighbours(n packet.Node) []packet.Node {
	if slot(n) >= len(g.links) {
		return nil
	}
	if g.crowds == nil || g.crowds[n] == nil {
		return g.links[slot(n)]
	}
	g.unpacked = append(g.unpacked[:0], g.links[slot(n)]...)
	for i, word := range g.crowds[n] {
		for ; word != 0; word &= word - 1 {
			g.unpacked = append(g.unpacked, packet.Node(i*64+bits.TrailingZeros64(word)))
		}
	}
	return g.unpacked
}

func (g *graph) linked(a, b packet.Node) bool { return slices.Contains(g.neighbours(a), b) }

func (g *graph) join(a, b packet.Node) {
	g.links[slot(a)], g.links[slot(b)] = append(g.links[slot(a)], b), append(g.links[slot(b)], a)
}

// hops is the length of the shortest path on which all but the ends relay, and 0 if there is none.
func (g *graph) hops(source, n packet.Node) int32 {
	if g.viaCell && source != packet.BaseStation {
		if down := g.hops(packet.BaseStation, n); down > 0 && g.linked(source, packet.BaseStation) {
			return down + 1
		}
		return 0
	}
	if g.distance == nil || g.source != source {
		g.source, g.distance = source, make([]int32, g.size())
		frontier := append(make([]packet.Node, 0, g.size()), source)
		for i := 0; i < len(frontier) && slot(source) < g.size(); i++ {
			for _, next := range g.neighbours(frontier[i]) {
				if g.distance[slot(next)] > 0 || next == source {
					continue
				}
				if g.distance[slot(next)] = g.distance[slot(frontier[i])] + 1; g.relays[slot(next)] {
					frontier = append(frontier, next)
				}
			}
		}
	}
	if slot(n) >= len(g.distance) {
		return 0
	}
	return g.distance[slot(n)]
}
