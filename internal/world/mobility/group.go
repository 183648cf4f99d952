package mobility

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Group is reference point group mobility, from "A Group Mobility Model for Ad Hoc Wireless Networks" by Hong, Gerla,
// Pei and Chiang. The group's centre follows random waypoint in its steady state, Radius away from the edges of Area.
// On each trip a member drifts to a new random place within Radius of the centre.
type Group struct {
	// Name picks the centre's walk, which each member works out for itself.
	Name   string
	Area   geo.Point
	Radius float64
	// The speeds are the centre's, and no member passes MaxSpeed either.
	MinSpeed, MaxSpeed float64
	Pause              time.Duration
}

type groupWalk struct {
	*Group
	random     *rand.Rand
	centreWalk walk
	centre     Waypoint
	// offset is the member's place less the centre's.
	offset geo.Point
}

func (m *Group) area() geo.Point { return m.Area }

func (m *Group) begin(_ geo.Point, seed int64, name string) (walk, geo.Point) {
	inner := geo.Point{X: m.Area.X - 2*m.Radius, Y: m.Area.Y - 2*m.Radius}
	centre := &RandomWaypoint{Area: inner, MinSpeed: m.MinSpeed, MaxSpeed: m.MaxSpeed, Pause: m.Pause, SteadyState: true}
	w := &groupWalk{Group: m, random: rng.Stream(seed, "mobility", name)}
	// No terminal's name has a space.
	w.centreWalk, w.centre.Position = centre.begin(geo.Point{}, seed, "group "+m.Name)
	w.offset = w.drawOffset()
	return w, w.place(w.offset)
}

func (w *groupWalk) next(here Waypoint) Waypoint {
	before := w.centre.Position
	w.centre = w.centreWalk.next(w.centre)
	if w.centre.Position != before {
		offset := w.drawOffset()
		if here.Position.Distance(w.place(offset)) <= w.MaxSpeed*(w.centre.At-here.At).Seconds() {
			w.offset = offset
		}
	}
	return Waypoint{At: w.centre.At, Position: w.place(w.offset)}
}

// drawOffset is uniform over a disc.
func (w *groupWalk) drawOffset() geo.Point {
	distance := w.Radius * math.Sqrt(w.random.Float64())
	sine, cosine := math.Sincos(2 * math.Pi * w.random.Float64())
	return geo.Point{X: distance * cosine, Y: distance * sine}
}

func (w *groupWalk) place(offset geo.Point) geo.Point {
	return geo.Point{X: w.Radius + w.centre.Position.X + offset.X, Y: w.Radius + w.centre.Position.Y + offset.Y}
}
