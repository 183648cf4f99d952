package radio

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
)

// grid finds the stations near one. Its squares are as wide as the strongest signal reaches, so nine hold them all.
//
// A station is refiled only when its leg ends or it crosses into another square, and only once someone asks.
// Squares keep their stations in order of number, so the answer never depends on what was asked before.
type grid struct {
	side, reach float64
	squares     map[squareKey]*square
	spare       []*square // emptied, and kept for reuse
	now         time.Duration
	refiling    clock.Queue
}

type squareKey struct{ x, y int64 }

type square struct {
	key       squareKey
	occupants []occupant
	around    [9]*square // itself in the middle; nil where empty
}

// occupant has its own copy of the leg, so that a search reads memory in order.
type occupant struct {
	leg     mobility.Leg
	station *station
}

// place is a station's part of the grid.
type place struct {
	track  *mobility.Track
	square *square
	refile *clock.Timer
}

func newGrid(reach float64) *grid {
	// The margin absorbs rounding at a square's edge.
	return &grid{side: max(reach, 1) * 1.0001, reach: reach, squares: map[squareKey]*square{}}
}

// put adds a station, or gives it a new track.
func (g *grid) put(s *station, track *mobility.Track, now time.Duration) {
	if s.refile == nil {
		s.refile = g.refiling.NewTimer(func() { g.file(s) })
	}
	s.track, g.now = track, now
	g.file(s)
}

func (g *grid) remove(s *station) {
	s.refile.Stop()
	sq := s.square
	i := sq.indexOf(s)
	s.square, sq.occupants = nil, slices.Delete(sq.occupants, i, i+1)
	if len(sq.occupants) > 0 {
		return
	}
	delete(g.squares, sq.key)
	g.spare = append(g.spare, sq)
	for i, other := range sq.around {
		if other != nil {
			other.around[8-i] = nil
		}
	}
}

func (g *grid) file(s *station) {
	leg := s.track.Leg(g.now)
	at := leg.At(g.now)
	key := squareKey{int64(math.Floor(at.X / g.side)), int64(math.Floor(at.Y / g.side))}
	if s.square != nil && s.square.key != key {
		g.remove(s)
	}
	if s.square == nil {
		s.square = g.squareAt(key)
		s.square.occupants = slices.Insert(s.square.occupants, s.square.indexOf(s), occupant{station: s})
	}
	s.square.occupants[s.square.indexOf(s)].leg = leg

	until := leg.Until
	if stay := min(g.stay(at.X, leg.Velocity.X, key.x), g.stay(at.Y, leg.Velocity.Y, key.y)); stay < float64(until-g.now) {
		until = g.now + max(time.Duration(stay), 1)
	}
	s.refile.ResetAt(until)
}

// stay is a little less than the nanoseconds for which a coordinate remains within its square.
func (g *grid) stay(at, velocity float64, index int64) float64 {
	if velocity == 0 {
		return math.Inf(1)
	}
	room := at - float64(index)*g.side
	if velocity > 0 {
		room = g.side - room
	}
	return max(room-g.side*1e-6, 0) / math.Abs(velocity) * 1e9
}

func (g *grid) squareAt(key squareKey) *square {
	sq := g.squares[key]
	if sq != nil {
		return sq
	}
	sq = reuse(&g.spare)
	if sq == nil {
		sq = new(square)
	}
	sq.key, sq.around = key, [9]*square{}
	g.squares[key] = sq
	for i := range sq.around {
		if other := g.squares[squareKey{key.x + int64(i%3-1), key.y + int64(i/3-1)}]; other != nil {
			sq.around[i], other.around[8-i] = other, sq
		}
	}
	return sq
}

func (sq *square) indexOf(s *station) int {
	i, _ := slices.BinarySearchFunc(sq.occupants, s, func(o occupant, s *station) int { return cmp.Compare(o.station.node, s.node) })
	return i
}

// legOf reads only the square, which a search is about to do anyway.
func (sq *square) legOf(s *station) *mobility.Leg {
	i := 0
	for sq.occupants[i].station != s {
		i++
	}
	return &sq.occupants[i].leg
}

// nearby is a station within reach.
type nearby struct {
	station         *station
	distanceSquared float64
}

// near writes over buf the stations within reach of s, s among them.
func (g *grid) near(buf []nearby, s *station, now time.Duration) []nearby {
	g.now = now
	g.refiling.RunUntil(now)
	centre, count := s.square.legOf(s).At(now), 0
	for _, sq := range &s.square.around {
		if sq != nil {
			buf = slices.Grow(buf[:count], len(sq.occupants))
			count += g.sift(buf[count:cap(buf)], sq.occupants, centre, s.reach*s.reach)
		}
	}
	return buf[:count]
}

// sift writes every occupant but keeps only those within reach, which spares a branch that cannot be predicted.
func (g *grid) sift(into []nearby, occupants []occupant, centre geo.Point, reachSquared float64) (kept int) {
	now := g.now
	for i := range occupants {
		o := &occupants[i]
		distanceSquared := centre.DistanceSquared(o.leg.At(now))
		into[kept] = nearby{o.station, distanceSquared}
		within := 0
		if distanceSquared <= reachSquared {
			within = 1
		}
		kept += within
	}
	return kept
}
