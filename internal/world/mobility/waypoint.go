package mobility

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// RandomWaypoint moves to a random place in Area at a random speed, pauses there, and repeats.
type RandomWaypoint struct {
	Area               geo.Point
	MinSpeed, MaxSpeed float64
	Pause              time.Duration
	// SteadyState starts the walk as if it had always been going on, wherever that puts the terminal.
	// With a MinSpeed of 0 there is no such state, and the walk starts at a random place.
	SteadyState bool `json:",omitempty"`
}

type waypointWalk struct {
	*RandomWaypoint
	random *rand.Rand
	moving bool
	// underWay is the end of the trip or pause that a walk in its steady state starts in, until next has given it.
	underWay *Waypoint
}

func (m *RandomWaypoint) area() geo.Point { return m.Area }

func (m *RandomWaypoint) begin(start geo.Point, seed int64, name string) (walk, geo.Point) {
	w := &waypointWalk{RandomWaypoint: m, random: rng.Stream(seed, "mobility", name)}
	if m.SteadyState {
		start = w.settle()
	}
	return w, start
}

func (w *waypointWalk) next(here Waypoint) Waypoint {
	if end := w.underWay; end != nil {
		w.underWay = nil
		return *end
	}
	w.moving = !w.moving
	if !w.moving {
		return rest(here, w.Pause)
	}
	target := randomPoint(w.random, w.Area)
	return travel(here, target, between(w.MaxSpeed, w.MinSpeed, w.random.Float64()))
}

// settle draws the walk's state from its stationary distribution, which Navidi and Camp give in "Stationary
// Distributions for the Random Waypoint Mobility Model". A random moment falls in a trip or a pause in proportion to
// its duration. So trips are proposed as if each crossed the whole area, and kept in proportion to their length.
func (w *waypointWalk) settle() geo.Point {
	if w.MinSpeed <= 0 {
		return randomPoint(w.random, w.Area)
	}
	slowest := math.Log(w.MinSpeed)
	fastest := math.Log(w.MaxSpeed)
	secondsPerMetre := 1 / w.MaxSpeed
	if fastest > slowest {
		secondsPerMetre = (fastest - slowest) / (w.MaxSpeed - w.MinSpeed)
	}
	diagonal := w.Area.Distance(geo.Point{})
	cycle := w.Pause.Seconds() + float64(diagonal*secondsPerMetre)
	for {
		from := randomPoint(w.random, w.Area)
		part := w.random.Float64()
		if w.random.Float64()*cycle <= w.Pause.Seconds() {
			w.underWay = &Waypoint{At: time.Duration(part * float64(w.Pause)), Position: from}
			return from
		}
		to := randomPoint(w.random, w.Area)
		if w.random.Float64()*diagonal > from.Distance(to) {
			continue
		}
		start := geo.Point{X: between(from.X, to.X, part), Y: between(from.Y, to.Y, part)}
		speed := math.Exp(between(slowest, fastest, w.random.Float64()))
		w.moving = true
		w.underWay = new(travel(Waypoint{Position: start}, to, speed))
		return start
	}
}
