package radio_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// fates sends a broadcast from 1 each 10 ms, and says of each whether 2 received it.
func fates(r *rig, count int) []bool {
	got := make([]bool, count)
	r.received = func(_ packet.Node, f *frames.Frame) { got[f.Session] = true }
	for i := range count {
		r.send(1, packet.Broadcast, 20, i)
		r.clock.RunUntil(r.clock.Now() + 10*time.Millisecond)
	}
	return got
}

func pair(cfg radio.Config, metres float64, seed int64) *rig {
	r := newRig(cfg, seed)
	r.Add(1, "a", fixedAt(0, 0))
	r.Add(2, "b", fixedAt(metres, 0))
	return r
}

func share(fates []bool) float64 {
	return float64(len(slices.DeleteFunc(slices.Clone(fates), func(got bool) bool { return !got }))) / float64(len(fates))
}

func changes(fates []bool) int { return len(slices.Compact(slices.Clone(fates))) - 1 }

func TestDeliveryOverDistanceFollowsTheClosedForms(t *testing.T) {
	for _, metres := range []float64{50, 150, 250, 300, 400, 600} {
		needed := metres * metres * metres / (250 * 250 * 250) // the gain at which the signal meets the threshold
		for m, want := range map[float64]float64{
			0.5: math.Erfc(math.Sqrt(needed / 2)), 1: math.Exp(-needed), 3: math.Exp(-3*needed) * (1 + 3*needed + 4.5*needed*needed),
		} {
			r := pair(radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: m}}, metres, 1)
			if got := share(fates(r, 10_000)); math.Abs(got-want) > 0.015 {
				t.Errorf("m = %v at %v m: %v, want %.3f", m, metres, got, want)
			}
			if quality, linked := maps.Collect(r.Qualities(1))[2]; linked != (want >= 0.1) || linked && math.Abs(quality-want) > 1e-6 {
				t.Errorf("m = %v at %v m: a quality of %v, want %.3f", m, metres, quality, want)
			}
		}
		var links []bool
		for seed := range int64(3000) {
			r := pair(radio.Config{Propagation: radio.LogDistance, Shadowing: radio.Shadowing{SigmaDB: 8, Distance: 50}}, metres, seed)
			if links = append(links, fates(r, 1)[0]); len(r.Neighbours(nil, 1)) != len(r.Neighbours(nil, 2)) {
				t.Fatalf("seed %d: the shadowing differs by direction", seed)
			}
		}
		if got, want := share(links), math.Erfc(10*math.Log10(needed)/8/math.Sqrt2)/2; math.Abs(got-want) > 0.025 {
			t.Errorf("shadowing at %v m: %v, want %.3f", metres, got, want)
		}
	}
}

func TestAFadeLastsForItsCoherenceTimeAndAShadowForItsDistance(t *testing.T) {
	slow := fates(pair(radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1, Coherence: 200 * time.Millisecond}}, 250, 1), 20_000)
	// Of 1,000 fades, each differs from the last with the chance 2p(1-p) = 0.465.
	if got := changes(slow); got < 410 || got > 520 || math.Abs(share(slow)-math.Exp(-1)) > 0.05 {
		t.Errorf("%d changes, and a share of %v", got, share(slow))
	}
	cfg := radio.Config{Propagation: radio.LogDistance, Shadowing: radio.Shadowing{SigmaDB: 8, Distance: 50}}
	if still := changes(fates(pair(cfg, 250, 1), 1000)); still != 0 {
		t.Errorf("a still link changed %d times", still)
	}
	convoy := newRig(cfg, 1) // The two go 10 km each, which is 400 distances.
	for i, y := range []float64{0, 250} {
		path := mobility.Spec{Start: geo.Point{Y: y}, Waypoints: []mobility.Waypoint{{At: 100 * time.Second, Position: geo.Point{X: 10_000, Y: y}}}}
		convoy.Add(packet.Node(i+1), fmt.Sprint(i), mobility.NewTrack(path, 0, ""))
	}
	if got := changes(fates(convoy, 10_000)); got < 160 || got > 240 {
		t.Errorf("a moving link changed %d times, want about 200", got)
	}
}

func TestRangesAndOneWayLinksHoldInOneDirection(t *testing.T) {
	for _, cfg := range []radio.Config{{}, {Standard: radio.Ideal}, {Propagation: radio.TwoRayGround}} {
		check := func(r *rig, there, back int) {
			t.Helper()
			if got := share(fates(r, 5)); len(r.Neighbours(nil, 1)) != there || len(r.Neighbours(nil, 2)) != back || got != float64(there) {
				t.Errorf("%+v: 1 reaches %v with %v of its frames, and 2 reaches %v", cfg, r.Neighbours(nil, 1), got, r.Neighbours(nil, 2))
			}
		}
		r := pair(cfg, 2000, 1)
		r.SetRange(1, 2001)
		check(r, 1, 0)
		r.SetRange(1, 1999)
		r.SetLinks([]radio.Link{{A: 2, B: 1, OneWay: true}})
		check(r, 0, 1)
		r = pair(cfg, 100, 1)
		r.SetLinks([]radio.Link{{A: 1, B: 2, OneWay: true, Down: true}})
		check(r, 0, 1)
	}
}

func TestEachCrossingOfAWallCostsItsLoss(t *testing.T) {
	// At 100 m the signal has 11.9 dB to spare. The ray passes through a corner of the building, and then a side.
	building := []geo.Point{{X: 20}, {X: 40, Y: 10}, {X: 40, Y: -10}, {X: 20}}
	for loss, want := range map[float64]float64{5.9: 1, 6.1: 0} {
		r := pair(radio.Config{Propagation: radio.LogDistance}, 100, 1)
		r.SetObstacles([]radio.Obstacle{{Points: building, LossDB: loss}})
		var reasons []drop.Reason
		r.lost = func(_ packet.Node, _ *frames.Frame, why drop.Reason) { reasons = append(reasons, why) }
		if got := share(fates(r, 1)); got != want || slices.Equal(reasons, []drop.Reason{drop.Obstacle}) != (want == 0) {
			t.Errorf("%v dB: delivered %v, and lost to %v", loss, got, reasons)
		}
	}
}

func TestTheIndexOfWallsAgreesWithTryingEach(t *testing.T) {
	random := rng.Stream(1)
	// Whole numbers make many walls and rays parallel to the axes, or run along the edges of cells.
	place := func() geo.Point { return geo.Point{X: float64(random.IntN(40)) * 5, Y: float64(random.IntN(40)) * 5} }
	for range 300 {
		var walls []radio.Obstacle
		for range 1 + random.IntN(30) {
			a := place()
			walls = append(walls, radio.Obstacle{Points: []geo.Point{a, {X: a.X + float64(random.IntN(9)-4)*10, Y: a.Y + float64(random.IntN(9)-4)*10}}, Blocks: true})
		}
		r, from, to := newRig(radio.Config{Range: 400}, 1), place(), place()
		r.Add(1, "a", fixedAt(from.X, from.Y))
		r.Add(2, "b", fixedAt(to.X, to.Y))
		blockedBy := func(walls ...radio.Obstacle) bool {
			r.SetObstacles(walls)
			return len(r.Neighbours(nil, 1)) == 0
		}
		if want := slices.ContainsFunc(walls, func(w radio.Obstacle) bool { return blockedBy(w) }); blockedBy(walls...) != want || (len(r.Neighbours(nil, 2)) == 0) != want {
			t.Fatalf("from %v to %v, want blocked: %v, among %v", from, to, want, walls)
		}
	}
}

func TestBroadcastGoesAtTheMulticastRate(t *testing.T) {
	for to, want := range map[packet.Node]time.Duration{2: 50 + 192 + 754, packet.Broadcast: 50 + 192 + 8288} {
		r := pair(radio.Config{RateMbps: 11, MulticastRateMbps: 1}, 10, 1)
		var got time.Duration
		r.received = func(packet.Node, *frames.Frame) { got = r.clock.Now() }
		r.send(1, to, 1000, 0)
		if r.clock.RunUntil(time.Second); got != want*time.Microsecond {
			t.Errorf("a frame to %v arrived at %v", to, got)
		}
	}
}
