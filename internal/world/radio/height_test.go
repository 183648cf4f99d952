package radio_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// A terminal 150 m away climbs 10 m a second, and so passes the range of 250 m at 20 s.
func TestAClimberLeavesRange(t *testing.T) {
	place := geo.Point{X: 150}
	climb := mobility.Spec{Start: place, Waypoints: []mobility.Waypoint{{At: 40 * time.Second, Position: place, Height: 400}}}
	for _, cfg := range []radio.Config{{}, {Standard: radio.Ideal}, {Propagation: radio.LogDistance}, {Propagation: radio.TwoRayGround}} {
		r := newRig(cfg, 1)
		r.Add(1, "ground", fixedAt(0, 0))
		r.Add(2, "drone", mobility.NewTrack(climb, 0, ""))
		var heard bool
		r.received = func(packet.Node, *frames.Frame) { heard = true }
		for _, at := range []time.Duration{0, 19800 * time.Millisecond, 20100 * time.Millisecond, time.Minute} {
			r.clock.RunUntil(at)
			want := at < 20*time.Second
			listed := slices.Contains(r.UnsortedNeighbours(nil, 1, true), 2)
			heard = false
			r.send(1, packet.Broadcast, 100, 0)
			r.clock.RunUntil(at + 50*time.Millisecond)
			if listed != want || heard != want {
				t.Errorf("%+v at %v: a neighbour %v, heard %v, want %v", cfg, at, listed, heard, want)
			}
		}
	}
}

func TestHeightWeakensASignalAsDistanceDoes(t *testing.T) {
	signal := func(spec mobility.Spec) (got float64) {
		r := newRig(radio.Config{Propagation: radio.LogDistance}, 1)
		r.Add(1, "a", mobility.NewTrack(mobility.Spec{Height: 10}, 0, ""))
		r.Add(2, "b", mobility.NewTrack(spec, 0, ""))
		r.received = func(_ packet.Node, f *frames.Frame) { got = float64(f.Signal) }
		r.send(1, packet.Broadcast, 100, 0)
		r.clock.RunUntil(time.Second)
		return got
	}
	level := signal(mobility.Spec{Start: geo.Point{X: 100}, Height: 10})
	slanted := signal(mobility.Spec{Start: geo.Point{X: 60}, Height: 90})
	if level == 0 || level != slanted {
		t.Errorf("100 m away, the signal is %g on the level and %g on a slope", level, slanted)
	}
}
