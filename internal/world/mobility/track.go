package mobility

import (
	"math"
	"sort"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// Forever is the end of a leg that has none.
const Forever = time.Duration(math.MaxInt64)

// shortestTrip keeps time advancing in an area so small that a trip would take none.
const shortestTrip = time.Millisecond

// Leg is a stretch of straight movement at constant speed, or of rest. It includes From and excludes Until.
type Leg struct {
	From, Until time.Duration
	Start       geo.Point
	Velocity    geo.Point // metres a second
}

// At is the position at a time within the leg.
func (l *Leg) At(at time.Duration) geo.Point {
	elapsed := float64(at-l.From) * 1e-9
	// The conversions forbid fused multiply-add, which would make positions differ between processors.
	return geo.Point{X: l.Start.X + float64(l.Velocity.X*elapsed), Y: l.Start.Y + float64(l.Velocity.Y*elapsed)}
}

func legBetween(a, b Waypoint) Leg {
	leg := Leg{From: a.At, Until: b.At, Start: a.Position}
	if seconds := (b.At - a.At).Seconds(); seconds > 0 {
		leg.Velocity = geo.Point{X: (b.Position.X - a.Position.X) / seconds, Y: (b.Position.Y - a.Position.Y) / seconds}
	}
	return leg
}

// Track is one terminal's movement. It remembers only the leg last asked for, and is not safe for concurrent use.
type Track struct {
	leg Leg
	// height is at the start of the leg, and climb is in metres a second.
	height, climb float64

	spec Spec
	seed int64
	name string

	// model is nil for listed waypoints. Otherwise walk has come as far as target, where the present leg ends.
	model  model
	walk   walk
	target Waypoint
	// travelled is the length of the walk before the present leg, or of the path up to each waypoint.
	travelled float64
	odometer  []float64
}

// NewTrack returns the movement that spec describes. seed and name pick a random walk.
func NewTrack(spec Spec, seed int64, name string) *Track {
	return &Track{spec: spec, seed: seed, name: name, model: spec.model(), height: spec.Height}
}

// At is the position at a time. Rising times are the fastest, but any order gives the same answers.
func (t *Track) At(at time.Duration) geo.Point {
	at = max(at, 0)
	if at < t.leg.From || at >= t.leg.Until {
		t.seek(at)
	}
	return t.leg.At(at)
}

// Leg is the leg that includes a time.
func (t *Track) Leg(at time.Duration) Leg {
	t.At(at)
	return t.leg
}

// Travelled is how far the terminal has gone by a time, jumps and climbs included.
func (t *Track) Travelled(at time.Duration) float64 {
	here := t.At(at)
	if t.model != nil {
		return t.travelled + t.leg.Start.Distance(here)
	}
	points := t.spec.Waypoints
	if t.odometer == nil {
		t.odometer = make([]float64, len(points)+1)
		last := Waypoint{Position: t.spec.Start, Height: t.spec.Height}
		for i, p := range points {
			t.odometer[i+1] = t.odometer[i] + Slant(last.Position, p.Position, p.Height-last.Height)
			last = p
		}
	}
	onLeg := Slant(t.leg.Start, here, t.Height(at)-t.height)
	return t.odometer[sort.Search(len(points), func(i int) bool { return points[i].At > at })] + onLeg
}

func (t *Track) seek(at time.Duration) {
	if t.model == nil {
		t.seekListed(at)
		return
	}
	if t.walk == nil || at < t.leg.From {
		var start geo.Point
		t.walk, start = t.model.begin(t.spec.Start, t.seed, t.name)
		t.leg = Leg{Start: start}
		t.target = Waypoint{Position: start}
		t.travelled = 0
	}
	for at >= t.leg.Until && t.leg.Until != Forever {
		here := t.target
		t.travelled += t.leg.Start.Distance(here.Position)
		t.target = t.walk.next(here)
		t.leg = legBetween(here, t.target)
	}
}

func (t *Track) seekListed(at time.Duration) {
	points := t.spec.Waypoints
	next := sort.Search(len(points), func(i int) bool { return points[i].At > at })
	last := Waypoint{Position: t.spec.Start, Height: t.spec.Height}
	if next > 0 {
		last = points[next-1]
	}
	t.height = last.Height
	if next == len(points) {
		t.leg = Leg{From: last.At, Until: Forever, Start: last.Position}
		t.climb = 0
		return
	}
	t.leg = legBetween(last, points[next])
	t.climb = (points[next].Height - last.Height) / (points[next].At - last.At).Seconds()
}

// rest is the end of a pause.
func rest(here Waypoint, pause time.Duration) Waypoint {
	here.At += min(max(pause, 0), Forever-here.At)
	return here
}

// travel is the end of a trip. One that would never end is not begun.
func travel(here Waypoint, to geo.Point, speed float64) Waypoint {
	trip := here.Position.Distance(to) / speed * 1e9
	if speed > 0 && trip < float64(Forever-here.At)/2 {
		return Waypoint{At: here.At + max(time.Duration(trip), shortestTrip), Position: to}
	}
	return rest(here, Forever)
}

// between is the value that lies a part of the way from a to b.
func between(a, b, part float64) float64 { return a + float64((b-a)*part) }
