package mobility

import (
	"math"
	"math/rand/v2"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Manhattan follows a grid of streets, as in "IMPORTANT: A Framework to Systematically Analyze the Impact of Mobility on
// Performance of Routing Protocols for Adhoc Networks" by Bai, Sadagopan and Helmy. Terminals do not wait for one another.
type Manhattan struct {
	Area geo.Point
	// Blocks is how many lie along x and along y. Streets also run along the edges of Area.
	Blocks [2]int
	// Over time, speed is uniform with this mean and standard deviation. It changes at each crossing.
	MeanSpeed, SpeedDeviation float64
	// TurnProbability is shared equally between left and right.
	TurnProbability float64
}

// crossing counts blocks along x and y. As a heading it is one block long.
type crossing [2]int

func (c crossing) plus(heading crossing) crossing {
	return crossing{c[0] + heading[0], c[1] + heading[1]}
}

type manhattanWalk struct {
	*Manhattan
	random *rand.Rand
	// to is where the present leg ends, or with fresh where the first will.
	to, heading crossing
	fresh       bool
}

func (m *Manhattan) area() geo.Point { return m.Area }

// RandomStart is a uniformly random place on the streets, picked by seed and name.
func (m *Manhattan) RandomStart(seed int64, name string) geo.Point {
	random := rng.Stream(seed, "placement", name)
	start := randomPoint(random, m.Area)
	corner := m.place(crossing{random.IntN(m.Blocks[0] + 1), random.IntN(m.Blocks[1] + 1)})
	alongX := float64(m.Area.X * float64(m.Blocks[1]+1))
	alongY := float64(m.Area.Y * float64(m.Blocks[0]+1))
	if random.Float64()*(alongX+alongY) < alongX {
		return geo.Point{X: start.X, Y: corner.Y}
	}
	return geo.Point{X: corner.X, Y: start.Y}
}

func (m *Manhattan) place(c crossing) geo.Point {
	return geo.Point{X: m.Area.X * (float64(c[0]) / float64(m.Blocks[0])), Y: m.Area.Y * (float64(c[1]) / float64(m.Blocks[1]))}
}

// begin starts at the nearest place on a street, towards either of its ends.
func (m *Manhattan) begin(start geo.Point, seed int64, name string) (walk, geo.Point) {
	w := &manhattanWalk{Manhattan: m, random: rng.Stream(seed, "mobility", name), fresh: true}
	start = geo.Point{X: min(max(start.X, 0), m.Area.X), Y: min(max(start.Y, 0), m.Area.Y)}
	inBlocks := [2]float64{start.X / m.Area.X * float64(m.Blocks[0]), start.Y / m.Area.Y * float64(m.Blocks[1])}
	w.to = crossing{int(math.Round(inBlocks[0])), int(math.Round(inBlocks[1]))}
	nearest := m.place(w.to)
	axis := 0
	if math.Abs(start.X-nearest.X) < math.Abs(start.Y-nearest.Y) {
		axis = 1
		start.X = nearest.X
	} else {
		start.Y = nearest.Y
	}
	forward := w.random.IntN(2)
	w.to[axis] = min(int(inBlocks[axis]), m.Blocks[axis]-1) + forward
	w.heading[axis] = 2*forward - 1
	return w, start
}

func (w *manhattanWalk) next(here Waypoint) Waypoint {
	spread := float64(math.Sqrt(3) * w.SpeedDeviation)
	slowest := max(w.MeanSpeed-spread, 0)
	fastest := w.MeanSpeed + spread
	if w.fresh {
		w.fresh = false
		return travel(here, w.place(w.to), between(slowest, fastest, w.random.Float64()))
	}
	w.heading = w.turn()
	w.to = w.to.plus(w.heading)
	// A fast block is soon over, so it must be drawn more often for speed to be uniform over time.
	speed := math.Sqrt(between(slowest*slowest, fastest*fastest, w.random.Float64()))
	return travel(here, w.place(w.to), speed)
}

// turn picks the way on from a crossing. Where one is closed the others are equally likely, which keeps every street as busy as the rest.
func (w *manhattanWalk) turn() crossing {
	straight := w.heading
	left := crossing{-straight[1], straight[0]}
	right := crossing{straight[1], -straight[0]}
	open := make([]crossing, 0, 3)
	for _, heading := range [...]crossing{straight, left, right} {
		to := w.to.plus(heading)
		if to[0] >= 0 && to[0] <= w.Blocks[0] && to[1] >= 0 && to[1] <= w.Blocks[1] {
			open = append(open, heading)
		}
	}
	if len(open) == 3 {
		if w.random.Float64() >= w.TurnProbability {
			return straight
		}
		open = open[1:]
	}
	return open[w.random.IntN(len(open))]
}
