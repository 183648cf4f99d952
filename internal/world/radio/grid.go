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

// grid files stations in squares as wide as the strongest signal reaches.
// A station is refiled only when its leg ends or it crosses into another square, and only once someone asks.
type grid struct {
	side, reach float64
	now         time.Duration
	refiling    clock.Queue
	// fastest is the highest speed so far. upsets counts its rises, and the stations that came, went, failed, recovered or jumped.
	fastest float64
	upsets  int
	crowd   []*station // a shortlist that is too long to keep
	// plot has the positions, by number, as of a time and a count of upsets.
	plot          []geo.Point
	plottedAt     time.Duration
	plottedUpsets int
	// squares wraps round, so a list may also have stations that are far away. Each is in order of number.
	squares [across][across][]*station
}

const across = 64

type squareKey struct{ x, y int64 }

func (g *grid) occupants(k squareKey) *[]*station { return &g.squares[k.y&(across-1)][k.x&(across-1)] }

// place is a station's part of the grid.
type place struct {
	leg mobility.Leg
	// rank orders stations by row, column and number. Only the difference of two near ones has a meaning.
	rank int64
	shortlist
	track  *mobility.Track
	square squareKey
	refile *clock.Timer // nil until it is first filed
}

func newGrid(reach float64) *grid {
	return &grid{side: max(reach, 1) * 1.0001, reach: reach}
}

// put adds a station, or gives it a new track.
func (g *grid) put(s *station, track *mobility.Track, now time.Duration) {
	s.track, g.now = track, now
	g.upsets++
	if s.refile == nil {
		s.refile = g.refiling.NewTimer(func() { g.file(s) })
		g.enter(s, g.squareOf(track.At(now)))
	}
	g.file(s)
}

func (g *grid) remove(s *station) {
	s.refile.Stop()
	g.leave(s)
	g.upsets++
}

func (g *grid) squareOf(at geo.Point) squareKey {
	return squareKey{int64(math.Floor(at.X / g.side)), int64(math.Floor(at.Y / g.side))}
}

func byNumber(a, b *station) int { return cmp.Compare(a.node, b.node) }

func (g *grid) enter(s *station, key squareKey) {
	occupants := g.occupants(key)
	i, _ := slices.BinarySearchFunc(*occupants, s, byNumber)
	*occupants = slices.Insert(*occupants, i, s)
	s.square, s.rank = key, key.y<<40+key.x<<16+int64(s.node)
}

func (g *grid) leave(s *station) {
	occupants := g.occupants(s.square)
	i, _ := slices.BinarySearchFunc(*occupants, s, byNumber)
	*occupants = slices.Delete(*occupants, i, i+1)
}

func (g *grid) file(s *station) {
	leg := s.track.Leg(g.now)
	at := leg.At(g.now)
	if leg != s.leg {
		g.changeLeg(s, leg)
	}
	key := g.squareOf(at)
	if key != s.square {
		g.leave(s)
		g.enter(s, key)
	}
	until := leg.Until
	if stay := min(g.stay(at.X, leg.Velocity.X, key.x), g.stay(at.Y, leg.Velocity.Y, key.y)); stay < float64(until-g.now) {
		until = g.now + max(time.Duration(stay), 1)
	}
	s.refile.ResetAt(until)
}

func (g *grid) changeLeg(s *station, leg mobility.Leg) {
	const rounding = 1e-6 // metres
	speed, lastSeen := leg.Velocity.Distance(geo.Point{}), min(s.leg.Until, g.now)
	if jumped := s.leg.At(lastSeen).Distance(leg.At(g.now)) > g.fastest*(g.now-lastSeen).Seconds()+rounding; jumped || speed > g.fastest {
		g.fastest = max(g.fastest, speed)
		g.upsets++
	}
	s.leg = leg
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
