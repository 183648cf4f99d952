package basestation

import (
	"math"
	"slices"

	"github.com/hoplab/hoplab/protocol/geo"
)

const (
	// One good ad hoc hop is expected to lose half the load to hidden terminals, within these bounds.
	minHopLoss, maxHopLoss = 0.02, 0.12
	// repairSeconds is about how long a broken link goes unrepaired.
	repairSeconds = 0.5
	// relaysAcross thins a dense crowd to one relay in each square of the radio's range over this,
	// which bounds the links of each terminal.
	relaysAcross = 5
)

// terrain is the network's guess at who hears whom. Terminals go by their index in Network.terminals.
type terrain struct {
	// stale says that a terminal has come, gone or moved since the links were worked out.
	stale bool
	// neighbours is roughly how many a terminal has.
	neighbours float64
	links      [][]link

	// The rest is kept only for its memory.
	spots        []spot
	coarse, fine squares
	// relays lists, by the number of a coarse square, the relays in it, in order.
	relays [][]int32
	queue  []int32
}

// spot is what mapping needs of one terminal.
type spot struct {
	position, later, velocity geo.Point
	height                    float64
	// home is the number of its coarse square.
	home    int32
	isRelay bool
}

type link struct {
	to   int32
	loss float32
}

func (n *Network) hopLoss() float64 { return min(max(n.cfg.Load/2, minHopLoss), maxHopLoss) }

// mapTerrain links the terminals that are probably in range, now and after the anticipation.
func (n *Network) mapTerrain() {
	t := &n.terrain
	if !t.stale {
		return
	}
	t.stale = false
	doubt := n.cfg.RadioRange / 1000
	for _, term := range n.terminals {
		doubt += 1.5 * term.doubt() / float64(len(n.terminals))
	}
	farthest := n.cfg.RadioRange + doubt
	n.sortIntoSquares(farthest)
	t.links = emptied(t.links, len(t.spots))
	hopLoss := n.hopLoss()
	for i := range t.spots {
		from := &t.spots[i]
		for _, j := range t.candidates(int32(i), farthest) {
			to := &t.spots[j]
			rise := from.height - to.height
			squared := max(from.position.DistanceSquared(to.position), from.later.DistanceSquared(to.later)) + float64(rise*rise)
			if squared >= farthest*farthest {
				continue
			}
			// The chance that the link does not exist rises from 0 to 1 across the doubt about its length.
			absent := max(0, 1-(farthest-math.Sqrt(squared))/(2*doubt))
			breaking := from.velocity.Distance(to.velocity) * repairSeconds / n.cfg.RadioRange
			loss := float32(hopLoss + absent + breaking)
			t.links[i] = append(t.links[i], link{j, loss})
			t.links[j] = append(t.links[j], link{int32(i), loss})
		}
	}
}

// sortIntoSquares puts each terminal in a coarse square, picks the relays, and gauges the crowd.
func (n *Network) sortIntoSquares(side float64) {
	t := &n.terrain
	t.coarse.reset(len(n.terminals))
	t.fine.reset(len(n.terminals))
	t.relays = emptied(t.relays, len(n.terminals))
	t.spots = t.spots[:0]
	ahead := n.cfg.Params.Anticipation.Duration / 2
	pairs := 0
	for i, term := range n.terminals {
		home, before := t.coarse.enter(squareOf(term.position, side))
		pairs += before
		_, rivals := t.fine.enter(squareOf(term.position, n.cfg.RadioRange/relaysAcross))
		t.spots = append(t.spots, spot{
			position: term.position, later: term.after(ahead), velocity: term.velocity, height: term.height,
			home: home, isRelay: rivals == 0,
		})
		if rivals == 0 {
			t.relays[home] = append(t.relays[home], int32(i))
		}
	}
	t.coarse.connect()
	// A radio's disk holds π squares.
	t.neighbours = math.Pi * 2 * float64(pairs) / float64(max(len(n.terminals), 1))
}

// candidates lists the relays within a distance of a terminal on the map, so that each pair comes up once. It is valid until the next call.
func (t *terrain) candidates(i int32, within float64) []int32 {
	from := &t.spots[i]
	end := int32(len(t.spots))
	if from.isRelay {
		end = i
	}
	found := slices.Grow(t.queue[:0], len(t.spots)+1)[:len(t.spots)+1]
	t.queue = found
	count := 0
	for _, near := range t.coarse.around(from.home) {
		for _, j := range t.relays[near] {
			if j >= end {
				break
			}
			// Writing first lets the compiler count without a branch, which no processor could predict.
			found[count] = j
			count += oneIf(from.position.DistanceSquared(t.spots[j].position) < within*within)
		}
	}
	return found[:count]
}

// emptied gives so many empty lists, in the memory of the old ones.
func emptied[T any](lists [][]T, count int) [][]T {
	lists = slices.Grow(lists[:0], count)[:count]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}
