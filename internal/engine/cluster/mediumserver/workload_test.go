//go:build linux

package mediumserver

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

func TestRandomWorkloadsGiveTheVirtualResults(t *testing.T) {
	definition, err := registry.Protocols{}.Lookup("ODMRP")
	if err != nil {
		t.Fatal(err)
	}
	lab := crowd(definition, 16, 12*time.Second)
	area := lab.Topology.Terminals[0].Mobility.RandomWaypoint.Area
	models := []mobility.Spec{
		{RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 30, SteadyState: true}},
		{GaussMarkov: &mobility.GaussMarkov{Area: area, MeanSpeed: 30, SpeedDeviation: 5, DirectionDeviation: 1, Alpha: 0.5, Interval: time.Second}},
		{Manhattan: &mobility.Manhattan{Area: area, Blocks: [2]int{4, 4}, MeanSpeed: 30, SpeedDeviation: 5, TurnProbability: 0.5}},
		{Group: &mobility.Group{Name: "red", Area: area, Radius: 50, MinSpeed: 1, MaxSpeed: 30}},
	}
	for i := range lab.Topology.Terminals {
		own := &lab.Topology.Terminals[i].Mobility
		model := models[i%len(models)]
		model.Start = own.Start
		*own = model
	}
	session := &lab.Sessions[0]
	session.Explain = true
	session.MeasureFrom = 5 * time.Second
	for i := range session.Members {
		session.Members[i].Churn = &scenario.Churn{Stay: 3 * time.Second, Away: time.Second}
	}
	session.Sources[0].Poisson = true
	session.Sources[0].Bursts = &scenario.Bursts{Length: time.Second, Gap: time.Second / 2, Distribution: scenario.Pareto}
	session.Sources[1].Trace = "video"
	session.Traces = map[string][]scenario.Message{"video": {{At: time.Second, Bytes: 900}, {At: 3 * time.Second, Bytes: 4000}, {At: 5 * time.Second, Bytes: 40}}}
	wantParity(t, lab)
}
