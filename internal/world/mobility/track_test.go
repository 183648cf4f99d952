package mobility_test

import (
	"math"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/rng"
)

func TestWaypointsAreJoinedByLinesAndJumps(t *testing.T) {
	track := mobility.NewTrack(mobility.Spec{Start: geo.Point{X: 10}, Waypoints: []mobility.Waypoint{
		{At: 10 * time.Second, Position: geo.Point{X: 110, Y: 50}},
		{At: 10 * time.Second, Position: geo.Point{X: 500}},
		{At: 20 * time.Second, Position: geo.Point{X: 400}},
	}}, 1, "a")
	for seconds, want := range map[time.Duration]geo.Point{
		-1: {X: 10}, 0: {X: 10}, 4: {X: 50, Y: 20}, 10: {X: 500}, 15: {X: 450}, 20: {X: 400}, 1e6: {X: 400},
	} {
		if got := track.At(seconds * time.Second); got.Distance(want) > 1e-9 {
			t.Errorf("at %d s: %v, want %v", int(seconds), got, want)
		}
	}
}

var walk = mobility.Spec{RandomWaypoint: &mobility.RandomWaypoint{
	Area: geo.Point{X: 300, Y: 100}, MinSpeed: 2, MaxSpeed: 20, Pause: 3 * time.Second,
}}

func TestRandomWaypointKeepsToItsAreaSpeedsAndPause(t *testing.T) {
	track := mobility.NewTrack(walk, 1, "a")
	var previous mobility.Leg
	for i := range 200 {
		leg := track.Leg(previous.Until)
		if leg.Start.Distance(previous.At(previous.Until)) > 1e-6 {
			t.Fatalf("a jump from %+v to %+v", previous, leg)
		}
		if p := leg.Start; p.X < 0 || p.X > 300 || p.Y < 0 || p.Y > 100 {
			t.Fatalf("%v is outside the area", p)
		}
		speed := leg.Velocity.Distance(geo.Point{})
		if pause := i%2 == 1; pause && (speed != 0 || leg.Until-leg.From != 3*time.Second) || !pause && (speed < 2 || speed > 20.001) {
			t.Fatalf("leg %d is %+v", i, leg)
		}
		previous = leg
	}
}

func TestPositionDependsOnlyOnSeedNameAndTime(t *testing.T) {
	track, random := mobility.NewTrack(walk, 1, "a"), rng.Stream(1)
	for range 200 {
		at := rng.Jitter(random, time.Hour)
		got := track.At(at)
		if want := mobility.NewTrack(walk, 1, "a").At(at); got != want {
			t.Fatalf("at %v: %v, but a fresh track gives %v", at, got, want)
		}
		if got == mobility.NewTrack(walk, 2, "a").At(at) || got == mobility.NewTrack(walk, 1, "b").At(at) {
			t.Fatalf("at %v: another seed or name gives the same place", at)
		}
	}
}

func TestWalkingOnAllocatesNothing(t *testing.T) {
	track, at := mobility.NewTrack(walk, 1, "a"), time.Duration(0)
	if allocations := testing.AllocsPerRun(100, func() { at += time.Hour; track.At(at) }); allocations != 0 {
		t.Errorf("%v allocations an hour", allocations)
	}
}

func TestWalksThatGoNowhereStayPut(t *testing.T) {
	for _, w := range []mobility.RandomWaypoint{
		{MaxSpeed: 5},
		{Area: geo.Point{X: 100, Y: 100}},
		{Area: geo.Point{X: 100, Y: 100}, MaxSpeed: 1e-300},
		{MaxSpeed: 5, Pause: math.MaxInt64},
	} {
		if got := mobility.NewTrack(mobility.Spec{RandomWaypoint: &w}, 1, "a").At(time.Minute); got != (geo.Point{}) {
			t.Errorf("%+v went to %v", w, got)
		}
	}
}

func TestGridStartFillsTheArea(t *testing.T) {
	for _, c := range []struct {
		area         geo.Point
		index, count int
		want         geo.Point
	}{
		{geo.Point{X: 100, Y: 100}, 0, 1, geo.Point{X: 50, Y: 50}},
		{geo.Point{X: 300, Y: 300}, 5, 9, geo.Point{X: 250, Y: 150}},
		{geo.Point{X: 400, Y: 200}, 7, 8, geo.Point{X: 350, Y: 150}},
		{geo.Point{X: 1000, Y: 10}, 4, 5, geo.Point{X: 900, Y: 5}},
		{geo.Point{X: 10, Y: 1000}, 4, 5, geo.Point{X: 5, Y: 900}},
	} {
		if got := mobility.GridStart(c.area, c.index, c.count); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestRandomStartIsUniform(t *testing.T) {
	var quarters [2][2]int
	for seed := range int64(4000) {
		p := mobility.RandomStart(geo.Point{X: 200, Y: 20}, seed, "a")
		quarters[int(p.X/100)][int(p.Y/10)]++
	}
	if fewest := min(quarters[0][0], quarters[0][1], quarters[1][0], quarters[1][1]); fewest < 900 {
		t.Errorf("the quarters of the area got %v", quarters)
	}
}
