package mobility_test

import (
	"math"
	"strconv"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

var square = geo.Point{X: 1000, Y: 1000}

// sample sums up values.
type sample struct{ count, sum, squares float64 }

func (s *sample) add(value float64) {
	s.count++
	s.sum += value
	s.squares += value * value
}

func (s *sample) note(happened bool) {
	if happened {
		s.add(1)
	} else {
		s.add(0)
	}
}

func (s *sample) mean() float64      { return s.sum / s.count }
func (s *sample) deviation() float64 { return math.Sqrt(s.squares/s.count - s.mean()*s.mean()) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f ± %v", what, got, want, tolerance)
	}
}

func speedOf(leg mobility.Leg) float64 { return leg.Velocity.Distance(geo.Point{}) }

func TestRandomWaypointStartsInItsSteadyState(t *testing.T) {
	spec := mobility.Spec{RandomWaypoint: &mobility.RandomWaypoint{Area: square, MinSpeed: 1, MaxSpeed: 20, Pause: 30 * time.Second, SteadyState: true}}
	// Two random points of a unit square are 0.5214 apart. Speeds are met in proportion to 1/v.
	meanSpeed := 19 / math.Log(20)
	trip := 521.4 / meanSpeed
	for _, at := range []time.Duration{0, 20 * time.Second, time.Hour} {
		var paused, speed, pausedX, movingX sample
		for i := range 8000 {
			leg := mobility.NewTrack(spec, 1, strconv.Itoa(i)).Leg(at)
			paused.note(speedOf(leg) == 0)
			if speedOf(leg) == 0 {
				pausedX.add(leg.At(at).X)
			} else {
				speed.add(speedOf(leg))
				movingX.add(leg.At(at).X)
			}
		}
		near(t, at.String()+": the share paused", paused.mean(), 30/(30+trip), 0.015)
		near(t, at.String()+": the mean speed", speed.mean(), meanSpeed, 0.2)
		near(t, at.String()+": the spread of the paused", pausedX.deviation(), 1000/math.Sqrt(12), 10)
		// Movers crowd the middle. This is the mean over trips, weighted by length, of the variance along each.
		near(t, at.String()+": the spread of movers", movingX.deviation(), spreadOfMovers(), 6)
	}
}

func spreadOfMovers() float64 {
	const steps = 16
	var weight, sum float64
	coordinate := func(i int) float64 { return (float64(i%steps)+0.5)/steps - 0.5 }
	for i := range steps * steps * steps * steps {
		a, b := coordinate(i), coordinate(i/steps)
		length := math.Hypot(a-b, coordinate(i/steps/steps)-coordinate(i/steps/steps/steps))
		weight += length
		sum += length * (a*a + a*b + b*b) / 3
	}
	return 1000 * math.Sqrt(sum/weight)
}

func TestGaussMarkovHasItsMeansDeviationsAndMemory(t *testing.T) {
	const steps = 40_000
	for _, alpha := range []float64{0, 0.75} {
		track := mobility.NewTrack(mobility.Spec{Start: geo.Point{X: 5e6, Y: 5e6}, GaussMarkov: &mobility.GaussMarkov{
			Area: geo.Point{X: 1e7, Y: 1e7}, MeanSpeed: 10, SpeedDeviation: 2, DirectionDeviation: 0.3, Alpha: alpha, Interval: 2 * time.Second,
		}}, 1, "a")
		first := track.Leg(0).Velocity
		var speed, direction, product sample
		previous := 10.0
		for i := range steps {
			leg := track.Leg(time.Duration(i) * 2 * time.Second)
			speed.add(speedOf(leg))
			product.add((speedOf(leg) - 10) * (previous - 10))
			previous = speedOf(leg)
			direction.add(math.Remainder(math.Atan2(leg.Velocity.Y, leg.Velocity.X)-math.Atan2(first.Y, first.X), 2*math.Pi))
		}
		near(t, "the mean speed", speed.mean(), 10, 0.1)
		near(t, "its deviation", speed.deviation(), 2, 0.05)
		near(t, "its correlation", product.mean()/4, alpha, 0.04)
		near(t, "the direction's deviation", direction.deviation(), 0.3, 0.01)
	}
}

func TestGaussMarkovKeepsTerminalsEvenlySpread(t *testing.T) {
	model := &mobility.GaussMarkov{Area: square, MeanSpeed: 20, SpeedDeviation: 4, DirectionDeviation: 0.8, Alpha: 0.75, Interval: time.Second}
	var byTheEdge, speed sample
	for i := range 3000 {
		name := strconv.Itoa(i)
		leg := mobility.NewTrack(mobility.Spec{Start: mobility.RandomStart(square, 1, name), GaussMarkov: model}, 1, name).Leg(100 * time.Second)
		byTheEdge.note(min(leg.Start.X, leg.Start.Y, 1000-leg.Start.X, 1000-leg.Start.Y) < 100)
		speed.add(speedOf(leg))
	}
	near(t, "the share within 100 m of an edge", byTheEdge.mean(), 0.36, 0.03)
	near(t, "the mean speed", speed.mean(), 20, 0.3)
}

func TestManhattanKeepsToStreetsAndTurnsAsTold(t *testing.T) {
	model := &mobility.Manhattan{Area: square, Blocks: [2]int{10, 5}, MeanSpeed: 10, SpeedDeviation: 5, TurnProbability: 0.3}
	track := mobility.NewTrack(mobility.Spec{Start: geo.Point{X: 130, Y: 210}, Manhattan: model}, 1, "a")
	if got := track.At(0); got != (geo.Point{X: 130, Y: 200}) {
		t.Errorf("it starts at %v, not at the nearest place on a street", got)
	}
	var left, right, onEdge sample
	previous := track.Leg(0)
	for range 50_000 {
		leg := track.Leg(previous.Until)
		from := leg.Start
		if math.Abs(math.Remainder(from.X, 100))+math.Abs(math.Remainder(from.Y, 200)) > 1e-6 || leg.Velocity.X*leg.Velocity.Y != 0 {
			t.Fatalf("%+v does not follow a street from a crossing", leg)
		}
		if leg.Velocity.X*previous.Velocity.X+leg.Velocity.Y*previous.Velocity.Y < 0 {
			t.Fatalf("%+v turns back", leg)
		}
		if min(from.X, from.Y) > 0 && max(from.X, from.Y) < 1000 {
			turn := previous.Velocity.X*leg.Velocity.Y - previous.Velocity.Y*leg.Velocity.X
			left.note(turn > 0)
			right.note(turn < 0)
		}
		middle := leg.At((leg.From + leg.Until) / 2)
		onEdge.note(min(middle.X, middle.Y) == 0 || max(middle.X, middle.Y) == 1000)
		previous = leg
	}
	near(t, "the share of left turns", left.mean(), 0.15, 0.01)
	near(t, "the share of right turns", right.mean(), 0.15, 0.01)
	near(t, "the share of blocks on the edge", onEdge.mean(), 30.0/115, 0.01)
	near(t, "the mean speed over time", track.Travelled(previous.From)/previous.From.Seconds(), 10, 0.15)

	var alongX, speed sample
	for i := range 4000 {
		name := strconv.Itoa(i)
		leg := mobility.NewTrack(mobility.Spec{Start: model.RandomStart(1, name), Manhattan: model}, 1, name).Leg(0)
		alongX.note(leg.Velocity.X != 0)
		speed.add(speedOf(leg))
	}
	near(t, "the share that start along x", alongX.mean(), 6.0/17, 0.025)
	near(t, "the deviation of speed", speed.deviation(), 5, 0.15)
}

func TestAGroupKeepsTogetherAndWithinItsSpeed(t *testing.T) {
	member := func(group, name string) *mobility.Track {
		return mobility.NewTrack(mobility.Spec{Group: &mobility.Group{Name: group, Area: square, Radius: 50, MinSpeed: 1, MaxSpeed: 10}}, 1, name)
	}
	a, b, stranger := member("red", "a"), member("red", "b"), member("blue", "c")
	var apart, fromStranger, speed sample
	for i := range 20_000 {
		at := time.Duration(i) * time.Minute
		distance := a.At(at).Distance(b.At(at))
		if distance > 100 || speedOf(a.Leg(at)) > 10.0001 {
			t.Fatalf("at %v members are %v apart, and one goes at %v", at, distance, speedOf(a.Leg(at)))
		}
		leg := a.Leg(at)
		apart.add(leg.Start.Distance(b.Leg(at).Start))
		fromStranger.add(a.At(at).Distance(stranger.At(at)))
		speed.add(speedOf(leg))
	}
	// Two random points of a disc are 128/45π radii apart. Two random waypoint walkers are about 0.41 sides apart.
	near(t, "the distance within a group, at waypoints", apart.mean(), 50*128/(45*math.Pi), 1.5)
	near(t, "the distance between groups", fromStranger.mean(), 0.41*900, 20)
	near(t, "the mean speed", speed.mean(), 9/math.Log(10), 0.15)
}

func TestEveryModelIsContinuousWithinItsAreaAndAFunctionOfTime(t *testing.T) {
	for _, area := range []geo.Point{square, {X: 1, Y: 1}, {X: 5000, Y: 3}} {
		for _, speed := range []float64{0, 1e-300, 15, 10_000} {
			for name, spec := range map[string]mobility.Spec{
				"steady":      {RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: speed, MaxSpeed: speed, Pause: time.Second, SteadyState: true}},
				"gaussMarkov": {GaussMarkov: &mobility.GaussMarkov{Area: area, MeanSpeed: speed, SpeedDeviation: speed / 2, DirectionDeviation: 1, Interval: time.Second}},
				"manhattan":   {Manhattan: &mobility.Manhattan{Area: area, Blocks: [2]int{7, 1}, MeanSpeed: speed, SpeedDeviation: speed / 2}},
				"group":       {Group: &mobility.Group{Area: area, Radius: area.Y / 2, MinSpeed: speed / 10, MaxSpeed: speed}},
			} {
				track := mobility.NewTrack(spec, 3, "a")
				first := track.Leg(0)
				previous := first
				for i := 0; i < 300 && previous.Until != mobility.Forever; i++ {
					leg := track.Leg(previous.Until)
					p := leg.Start
					if !(p.Distance(previous.At(previous.Until)) < 1e-6 && min(p.X, p.Y, area.X-p.X, area.Y-p.Y) > -1e-9) {
						t.Fatalf("%s in %v at %v m/s: %+v follows %+v", name, area, speed, leg, previous)
					}
					previous = leg
				}
				if track.Leg(0) != first || track.Leg(previous.From) != previous {
					t.Errorf("%s in %v at %v m/s: going back in time gives another walk", name, area, speed)
				}
			}
		}
	}
}

func TestGaussMarkovComesInFromOutsideItsArea(t *testing.T) {
	start := geo.Point{X: -200, Y: 1300}
	track := mobility.NewTrack(mobility.Spec{Start: start, GaussMarkov: &mobility.GaussMarkov{Area: square, MeanSpeed: 10, DirectionDeviation: 0.5, Interval: time.Second}}, 1, "a")
	near(t, "the first second's way", track.At(time.Second).Distance(start), 10, 1e-6)
	if p := track.At(time.Hour); min(p.X, p.Y) < 0 || max(p.X, p.Y) > 1000 {
		t.Errorf("it is still at %v", p)
	}
}
