package mobility_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

func TestSkippingGivesTheSameMovementEarlier(t *testing.T) {
	const s = time.Second
	whole := mobility.Spec{
		Start: geo.Point{X: 5},
		Waypoints: []mobility.Waypoint{
			{At: 4 * s, Position: geo.Point{X: 45}}, {At: 4 * s, Position: geo.Point{Y: 9}}, {At: 9 * s, Position: geo.Point{Y: 99}},
		},
		Absent: []mobility.Span{{Until: 2 * s}, {From: 5 * s, Until: 7 * s}, {From: 10 * s, Until: mobility.Forever}},
	}
	for offset := time.Duration(0); offset < 12*s; offset += s {
		rest := whole.Skipping(offset)
		for at := time.Duration(0); at < 12*s; at += s / 2 {
			got, want := mobility.NewTrack(rest, 0, "").At(at), mobility.NewTrack(whole, 0, "").At(at+offset)
			present, _ := rest.Presence(at)
			wantPresent, _ := whole.Presence(at + offset)
			if got.Distance(want) > 1e-9 || present != wantPresent {
				t.Fatalf("offset %v, at %v: %v and present %t, want %v and %t", offset, at, got, present, want, wantPresent)
			}
		}
	}
}
