package radio

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/clock"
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
	leg    mobility.Leg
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
	s.leg, s.square.occupants[s.square.indexOf(s)].leg = leg, leg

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

// nearby is a station within reach.
type nearby struct {
	station         *station
	distanceSquared float64
}

// near writes over buf the other stations within reach of s.
func (g *grid) near(buf []nearby, s *station, now time.Duration) []nearby {
	g.now = now
	g.refiling.RunUntil(now)
	centre, reachSquared, kept := s.leg.At(now), s.reach*s.reach, 0
	buf = buf[:cap(buf)]
	for _, sq := range &s.square.around {
		if sq == nil {
			continue
		}
		occupants := sq.occupants
		if len(buf) < kept+len(occupants) {
			buf = append(buf, make([]nearby, len(occupants))...)
		}
		// Every occupant is written but only those within reach are kept, which spares a branch that cannot be predicted.
		for i := range occupants {
			o := &occupants[i]
			distanceSquared := centre.DistanceSquared(o.leg.At(now))
			buf[kept] = nearby{o.station, distanceSquared}
			kept += oneIf(distanceSquared <= reachSquared) & oneIf(o.station != s)
		}
	}
	return buf[:kept]
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
