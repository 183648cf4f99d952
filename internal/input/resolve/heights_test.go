package resolve_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// withGround resolves a Terminal named drone, beside one on the ground. The ConfigMap flight holds a climb from 500 m to 540 m.
func withGround(t *testing.T, topologySpec, droneSpec string) (topology scenario.Topology, warnings string, err error) {
	t.Helper()
	traces := &resolve.Traces{StandIns: map[string]*resolve.File{"flight": {Name: "flight", Data: []byte("time,x,y,z\n0,0,0,500\n20,90,0,540\n")}}}
	terminals := []*v1alpha1.Terminal{parse[v1alpha1.Terminal](t, "drone", droneSpec), parse[v1alpha1.Terminal](t, "ground", "position: [0, 0]")}
	roster := resolve.NewRoster(parse[v1alpha1.RadioTopology](t, "t", topologySpec), terminals, resolve.Number(terminals))
	topology, err = roster.Topology(traces)
	return topology, strings.Join(traces.Warnings(), "\n"), err
}

func TestHeights(t *testing.T) {
	const climb = "mobility: {waypoints: [{at: 10s, position: [0, 0], height: 40}, {at: 20s, position: [9, 0]}]}"
	for _, c := range []struct {
		spec    string
		want    [3]float64 // at 0 s, 10 s and 20 s
		warning string
	}{
		{"height: 30", [3]float64{30, 30, 30}, ""},
		{"height: 30, mobility: {randomWaypoint: {maxSpeed: 5}}", [3]float64{30, 30, 30}, ""},
		{climb, [3]float64{40, 40, 40}, ""},
		{"position: [0, 0], " + climb, [3]float64{0, 40, 40}, ""},
		{"height: 8, mobility: {waypoints: [{at: 10s, position: [0, 0]}, {at: 20s, position: [0, 0], height: 0}]}", [3]float64{8, 8, 0}, ""},
		{"height: 8, mobility: {trace: {configMap: flight}}", [3]float64{8, 8, 8}, ""},
		{"mobility: {trace: {configMap: flight, useHeight: true}}", [3]float64{500, 520, 540}, "drone is always at least 500 m above ground"},
		{"height: -500, mobility: {trace: {configMap: flight, useHeight: true, offset: 10s}}", [3]float64{20, 40, 40}, ""},
	} {
		topology, warnings, err := withGround(t, "area: [99, 99]", c.spec)
		if err != nil {
			t.Fatal(err)
		}
		track := mobility.NewTrack(topology.Terminals[0].Mobility, 1, "drone")
		got := [3]float64{track.Height(0), track.Height(10 * time.Second), track.Height(20 * time.Second)}
		if got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: heights %v with the warnings %q, want %v and %q", c.spec, got, warnings, c.want, c.warning)
		}
	}
}

func TestAPairsLinksMustNotOverlap(t *testing.T) {
	const there, back = "between: [drone, ground]", "between: [ground, drone]"
	for links, sound := range map[string]bool{
		"{" + there + "}, {" + there + ", at: 10s}":                               false,
		"{" + there + ", until: 10s}, {" + back + ", at: 10s}":                    true,
		"{" + there + ", at: 5s, until: 6s}, {" + back + ", at: 1s, until: 9s}":   false,
		"{" + there + ", oneWay: true}, {" + back + ", oneWay: true, at: 1s}":     true,
		"{" + there + ", oneWay: true, until: 2s}, {" + back + ", at: 1999ms}":    false,
		"{" + there + ", at: 9s}, {" + there + ", at: 1s, until: 9s, down: true}": true,
	} {
		_, _, err := withGround(t, "links: ["+links+"]", "position: [5, 0]")
		if sound != (err == nil) || err != nil && !strings.Contains(err.Error(), "same pair as spec.links[0]") {
			t.Errorf("%s: %v", links, err)
		}
	}
}
