package radio

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// widestMargin is how many metres beyond a station's reach its shortlist may look.
	widestMargin = 40
	// longestShortlist keeps the memory for a crowd from growing with its square.
	longestShortlist = 512
)

// shortlist is the working stations within a margin of one's reach. No other can come within reach before it
// expires, unless the grid is upset. So most frames need no search of the squares.
type shortlist struct {
	candidates []*station
	expires    time.Duration
	upsets     int
}

// nearby is a station within reach.
type nearby struct {
	station         *station
	distanceSquared float64
}

// near writes over buf the other stations within reach of s that work.
// They are in order of rank, so the answer never depends on what was asked before.
func (g *grid) near(buf []nearby, s *station, now time.Duration) []nearby {
	candidates := g.candidatesOf(s, now)
	buf = slices.Grow(buf[:0], len(candidates))[:len(candidates)]
	for {
		if kept, inOrder := sift(buf, candidates, s.leg.At(now), s.reach*s.reach, now); inOrder {
			return buf[:kept]
		}
		slices.SortFunc(candidates, func(a, b *station) int { return cmp.Compare(a.rank-b.rank, 0) })
	}
}

// within appends the numbers of the stations that near would give, in any order.
// It works out the positions of all the stations once for each instant.
func (g *grid) within(buf []packet.Node, s *station, all []*station, now time.Duration) []packet.Node {
	candidates := g.candidatesOf(s, now)
	if g.plottedAt != now || g.plottedUpsets != g.upsets {
		g.plottedAt, g.plottedUpsets, g.plot = now, g.upsets, slices.Grow(g.plot[:0], len(all))[:len(all)]
		for n, other := range all {
			if other != nil {
				g.plot[n] = other.leg.At(now)
			}
		}
	}
	plot, kept, reachSquared := g.plot, len(buf), s.reach*s.reach
	centre := plot[s.node]
	buf = slices.Grow(buf, len(candidates))[:kept+len(candidates)]
	for _, other := range candidates {
		n := other.node
		buf[kept] = n
		kept += oneIf(centre.DistanceSquared(plot[n]) <= reachSquared)
	}
	return buf[:kept]
}

func (g *grid) candidatesOf(s *station, now time.Duration) []*station {
	if now != g.refiling.Now() {
		g.now = now
		g.refiling.RunUntil(now)
	}
	if now >= s.expires || s.upsets != g.upsets {
		return g.search(s, now)
	}
	return s.candidates
}

// sift writes every candidate but keeps only those within reach, which spares a branch that cannot be predicted.
func sift(into []nearby, candidates []*station, centre geo.Point, reachSquared float64, now time.Duration) (kept int, inOrder bool) {
	if len(candidates) == 0 {
		return 0, true
	}
	previous, steps := candidates[0].rank, int64(0)
	for _, other := range candidates {
		distanceSquared := centre.DistanceSquared(other.leg.At(now))
		into[kept] = nearby{other, distanceSquared}
		kept += oneIf(distanceSquared <= reachSquared)
		previous, steps = other.rank, steps|(other.rank-previous)
	}
	return kept, steps >= 0
}

// search renews a station's shortlist.
func (g *grid) search(s *station, now time.Duration) []*station {
	margin := min(g.side/4, widestMargin)
	centre, radius, found := s.leg.At(now), s.reach+margin, g.crowd[:0]
	low, high := g.squareOf(geo.Point{X: centre.X - radius, Y: centre.Y - radius}), g.squareOf(geo.Point{X: centre.X + radius, Y: centre.Y + radius})
	for y := low.y; y <= high.y; y++ {
		for x := low.x; x <= high.x; x++ {
			occupants, kept := *g.occupants(squareKey{x, y}), len(found)
			found = slices.Grow(found, len(occupants))[:kept+len(occupants)]
			for _, other := range occupants {
				found[kept] = other
				kept += oneIf(centre.DistanceSquared(other.leg.At(now)) <= radius*radius) & oneIf(other != s && !other.down)
			}
			found = found[:kept]
		}
	}
	if g.crowd, s.expires = found, 0; len(found) > longestShortlist {
		return found
	}
	// Two stations close in at up to twice the highest speed. The last hundredth of the margin absorbs rounding.
	life := math.Floor(0.99 * margin / (2 * g.fastest) * 1e9)
	s.shortlist = shortlist{append(s.candidates[:0], found...), now + time.Duration(min(life, float64(mobility.Forever/2))), g.upsets}
	return s.candidates
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
