package mobility

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// GaussMarkov lets speed and direction wander about their means, as Camp, Boleng and Davies describe in "A Survey of
// Mobility Models for Ad Hoc Network Research". Each terminal draws its own mean direction. The edges of Area reflect
// it as a mirror would, which keeps terminals evenly spread.
type GaussMarkov struct {
	Area geo.Point
	// The deviations are standard ones, in metres a second and in radians.
	MeanSpeed, SpeedDeviation, DirectionDeviation float64
	// Alpha is the correlation between the values of one Interval and those of the next.
	Alpha    float64
	Interval time.Duration
}

type gaussMarkovWalk struct {
	*GaussMarkov
	random        *rand.Rand
	meanDirection float64
	// haste and veer are how far speed and direction are from their means, in deviations. They hold up to until.
	haste, veer float64
	until       time.Duration
}

func (m *GaussMarkov) area() geo.Point { return m.Area }

func (m *GaussMarkov) begin(start geo.Point, seed int64, name string) (walk, geo.Point) {
	random := rng.Stream(seed, "mobility", name)
	return &gaussMarkovWalk{
		GaussMarkov: m, random: random, meanDirection: 2 * math.Pi * random.Float64(), haste: random.NormFloat64(), veer: random.NormFloat64(),
	}, start
}

func (w *gaussMarkovWalk) next(here Waypoint) Waypoint {
	if here.At >= w.until {
		w.haste = w.wander(w.haste)
		w.veer = w.wander(w.veer)
		w.until = rest(here, max(w.Interval, shortestTrip)).At
	}
	from := here.Position
	velocity := w.velocity(from)
	span := w.until - here.At
	toEdge := math.Ceil(1e9 * min(secondsToEdge(from.X, velocity.X, w.Area.X), secondsToEdge(from.Y, velocity.Y, w.Area.Y)))
	if toEdge < float64(span) {
		span = min(span, max(time.Duration(toEdge), shortestTrip))
	}
	leg := Leg{Start: from, Velocity: velocity}
	to := leg.At(span)
	return Waypoint{At: here.At + span, Position: geo.Point{X: confine(from.X, to.X, w.Area.X), Y: confine(from.Y, to.Y, w.Area.Y)}}
}

// wander takes one step of a process that keeps the standard normal distribution.
func (w *gaussMarkovWalk) wander(value float64) float64 {
	fresh := math.Sqrt(1 - float64(w.Alpha*w.Alpha))
	return float64(w.Alpha*value) + float64(fresh*w.random.NormFloat64())
}

// velocity first turns the walk back from any edge that it has reached.
func (w *gaussMarkovWalk) velocity(at geo.Point) geo.Point {
	speed := max(w.MeanSpeed+float64(w.SpeedDeviation*w.haste), 0)
	sine, cosine := math.Sincos(w.meanDirection + float64(w.DirectionDeviation*w.veer))
	velocity := geo.Point{X: speed * cosine, Y: speed * sine}
	if secondsToEdge(at.X, velocity.X, w.Area.X) <= 0 {
		velocity.X = -velocity.X
		w.meanDirection = math.Pi - w.meanDirection
		w.veer = -w.veer
	}
	if secondsToEdge(at.Y, velocity.Y, w.Area.Y) <= 0 {
		velocity.Y = -velocity.Y
		w.meanDirection = -w.meanDirection
		w.veer = -w.veer
	}
	return velocity
}

// secondsToEdge is how long a coordinate takes to leave the range from 0 to size. It is negative if it has left already.
func secondsToEdge(at, velocity, size float64) float64 {
	switch {
	case velocity > 0:
		return (size - at) / velocity
	case velocity < 0:
		return at / -velocity
	default:
		return math.Inf(1)
	}
}

// confine keeps a coordinate from 0 to size. One that began outside is only kept from going farther.
func confine(from, to, size float64) float64 { return min(max(to, min(from, 0)), max(from, size)) }
