package movement_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/input/tracefile"
	"github.com/hoplab/hoplab/internal/present/movement"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/steer"
	"github.com/hoplab/hoplab/protocol/geo"
)

func TestTheFileReplaysEveryKindOfMovement(t *testing.T) {
	const end = 200 * time.Second
	area := geo.Point{X: 500, Y: 300}
	topology := scenario.Topology{Seed: 3, Terminals: []scenario.Terminal{
		{Name: "still", Mobility: mobility.Spec{Start: geo.Point{X: -5, Y: 1e-7}}},
		{Name: "walker", Mobility: mobility.Spec{RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 20, Pause: time.Second, SteadyState: true}}},
		{Name: "drone", Mobility: mobility.Spec{GaussMarkov: &mobility.GaussMarkov{Area: area, MeanSpeed: 20, SpeedDeviation: 4, DirectionDeviation: 1, Interval: time.Second}}},
		{Name: "mast", Mobility: mobility.Spec{Height: 30}},
		{Name: "lift", Mobility: mobility.Spec{Height: 2, Waypoints: []mobility.Waypoint{
			{At: 9 * time.Second, Height: 80}, {At: 9 * time.Second, Height: 1}, {At: time.Minute, Position: geo.Point{X: 70}, Height: -4},
		}}},
		{Name: "jumper", Mobility: mobility.Spec{
			Waypoints: []mobility.Waypoint{{At: 5 * time.Second}, {At: 5 * time.Second, Position: geo.Point{X: 900}}, {At: time.Hour, Position: geo.Point{Y: 9000}}},
			Absent:    []mobility.Span{{Until: time.Second}, {From: 50 * time.Second, Until: 60 * time.Second}, {From: 90 * time.Second, Until: mobility.Forever}},
		}},
	}}
	var text bytes.Buffer
	if err := movement.Write(t.Context(), &text, &topology, new(steer.Log), end); err != nil {
		t.Fatal(err)
	}
	file, err := tracefile.Parse(text.Bytes(), tracefile.Options{UseHeight: true})
	if err != nil || len(file.Nodes) != len(topology.Terminals) {
		t.Fatalf("it lacks some nodes, or cannot be read: %v", err)
	}
	for i, terminal := range topology.Terminals {
		original := mobility.NewTrack(terminal.Mobility, topology.Seed, terminal.Name)
		replay := mobility.NewTrack(file.Nodes[i].Mobility, 0, "")
		for at := time.Duration(0); at <= end; at += 313 * time.Millisecond {
			if mobility.Slant(original.At(at), replay.At(at), original.Height(at)-replay.Height(at)) > 1e-3 {
				t.Fatalf("at %v %s is at %v, but in the file at %v", at, terminal.Name, original.At(at), replay.At(at))
			}
		}
		if got := file.Nodes[i].Mobility.Absent; !slices.Equal(got, terminal.Mobility.Absent) {
			t.Errorf("%s is absent for %v", terminal.Name, got)
		}
	}
}
