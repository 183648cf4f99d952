package sweep

import (
	"encoding/json"
	"strings"
	"testing"

	kubejson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

func TestTwoAddedProtocolsShareASweepOverTheParametersOfOne(t *testing.T) {
	type chance struct {
		Chance float64 `json:"chance"`
	}
	type copies struct {
		Copies int `json:"copies"`
	}
	protocols, err := registry.With(
		protocol.Define("Coin", chance{}, func(protocol.Env, chance) protocol.Protocol { return nil }),
		protocol.Define("Counter", copies{}, func(protocol.Env, copies) protocol.Protocol { return nil }),
	)
	if err != nil {
		t.Fatal(err)
	}
	planOf := func(field string, names ...any) (*Plan, error) {
		study := Study{Protocols: protocols, Experiment: Experiment{
			Manifests: []string{"testdata/walk.yaml"}, Seeds: new(1), Set: Values{"parameters.copies": int64(3)},
			Axes: []Axis{{Field: "protocol", Values: names}, {Field: field, Values: []any{0.25, 0.5}}},
		}}
		return study.Plan(t.Context(), nil)
	}
	p, err := planOf("parameters.chance", "Coin", "Counter", "Flooding")
	if err != nil || len(p.Warnings) > 0 {
		t.Fatal(err, p)
	}
	for run, want := range []string{`{"chance":0.25}`, `{"chance":0.5}`, `{"copies":3}`, `{"copies":3}`} {
		if got := string(labOf(t, p, run).Sessions[0].Parameters); got != want {
			t.Errorf("%s has %s, want %s", p.Variants[run].Name, got, want)
		}
	}
	p, err = planOf("parameters.chance", "Counter")
	if err != nil || !strings.Contains(p.Warnings.Error(), "a parameter of Coin, and not of Counter") {
		t.Errorf("with no run that reads it: %v, %v", err, p)
	}
	if _, err := planOf("parameters.chanse", "Coin", "Counter"); err == nil {
		t.Error("a parameter of neither was accepted")
	}
}

func TestEachSeedsTraceTravelsWithTheWork(t *testing.T) {
	p := plan(t, `
seeds: 2
traces: {moves: "{seed}.csv"}
set: {"fleets[0]": {name: walker, mobility: {trace: {configMap: moves}}}, "members[0].count": 2}`,
		"7.csv", "time,id,x,y\n0,0,7,0\n0,1,0,0\n0,2,0,5\n", "8.csv", "time,id,x,y\n0,0,8,0\n0,1,0,0\n0,2,0,5\n")
	text, err := json.Marshal(p.Work)
	if err != nil {
		t.Fatal(err)
	}
	var elsewhere Plan
	if err := kubejson.UnmarshalCaseSensitivePreserveInts(text, &elsewhere.Work); err != nil {
		t.Fatal(err)
	}
	for run, want := range []float64{7, 8} {
		if got := labOf(t, &elsewhere, run).Topology.Terminals[0].Mobility.Start.X; got != want {
			t.Errorf("run %d starts at %v, want %v", run, got, want)
		}
	}
}
