package radio_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestNeighboursAreAllWhoAreInRangeAsTheyMove(t *testing.T) {
	r := newRig(radio.Config{}, 1)
	last := packet.Node(r.addFile(t, fixture(t, "walkers-50.tcl")))
	for at := time.Duration(0); at < 120*time.Second; at += 333 * time.Millisecond {
		r.clock.RunUntil(at)
		for a := packet.Node(1); a <= last; a++ {
			var want []packet.Node
			for b := packet.Node(1); b <= last; b++ {
				if a != b && r.Position(a).Distance(r.Position(b)) <= 250 {
					want = append(want, b)
				}
			}
			if got := r.Neighbours(nil, a); !slices.Equal(got, want) {
				t.Fatalf("at %v, %v has the neighbours %v, want %v", at, a, got, want)
			}
		}
	}
}

func TestANeighbourThatComesSuddenlyIsHeardAtOnce(t *testing.T) {
	const s, ms = time.Second, time.Millisecond
	far, near := geo.Point{X: 5000}, geo.Point{X: 100}
	for name, waypoints := range map[string][]mobility.Waypoint{
		"a jump":                   {{At: s, Position: far}, {At: s, Position: near}},
		"a sprint":                 {{At: 990 * ms, Position: far}, {At: 1100 * ms, Position: geo.Point{X: -48900}}},
		"a sprint between queries": {{At: 960 * ms, Position: far}, {At: 970 * ms, Position: near}},
	} {
		r := newRig(radio.Config{}, 1)
		r.Add(1, "listener", fixedAt(0, 0))
		r.Add(2, "visitor", mobility.NewTrack(mobility.Spec{Start: far, Waypoints: waypoints}, 0, ""))
		r.clock.RunUntil(950 * ms)
		before := r.Neighbours(nil, 1)
		r.clock.RunUntil(s)
		if after := r.Neighbours(nil, 1); len(before) != 0 || len(after) != 1 {
			t.Errorf("%s: the neighbours were %v, and then %v", name, before, after)
		}
	}
}
