package sweep

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

// tryPlan plans a sweep file that lies beside walk.yaml and any other files, given as name and text.
func tryPlan(t *testing.T, text string, files ...string) (*Plan, error) {
	t.Helper()
	walk, err := os.ReadFile("testdata/walk.yaml")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	files = append(files, "walk.yaml", string(walk), FileName, "manifests: [walk.yaml]\n"+text)
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(folder, files[i]), []byte(files[i+1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	study, err := ReadFile(filepath.Join(folder, FileName))
	if err != nil {
		return nil, err
	}
	return study.Plan(t.Context(), nil)
}

func plan(t *testing.T, text string, files ...string) *Plan {
	t.Helper()
	p, err := tryPlan(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func labOf(t *testing.T, p *Plan, run int) scenario.Scenario {
	t.Helper()
	prepared, err := p.prepare(&p.Runs[run])
	if err != nil {
		t.Fatal(err)
	}
	return prepared.Labs[0].Scenario
}

func TestFieldsReachTheScenario(t *testing.T) {
	p := plan(t, `
seeds: 2
set: {radio.range: 120, "sources[*].payloadBytes": 99, "RadioTopology/park:spec.fleets[0].count": 9}
axes:
  - {field: speed, values: [4]}
  - {name: load, points: [{label: heavy, set: {groupSize: 6, sources: 2, mrdc.refreshInterval: 2s}}]}`)
	lab := labOf(t, p, 1)
	session, walk := lab.Sessions[0], lab.Topology.Terminals[0].Mobility.RandomWaypoint
	got := []any{lab.Topology.Seed, lab.Topology.Radio.Range, len(lab.Topology.Terminals), walk.MinSpeed, walk.MaxSpeed,
		len(session.Members), len(session.Sources), session.Sources[1].PayloadBytes, session.Params.MRDC.RefreshInterval.Duration}
	if want := []any{int64(8), 120.0, 9, 2.0, 4.0, 6, 2, 99, 2 * time.Second}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadStudiesAreRefusedWithTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"session: other": `no MulticastSession "other"`,
		"axes: [{field: protocol, values: [MRDC, ODMPR]}]":             "protocol=ODMPR",
		"axes: [{field: radio.rang, values: [1]}]":                     "range",
		"axes: [{field: speeed, values: [1]}]":                         "speed",
		"axes: [{field: speed, values: [fast]}]":                       "must be a number",
		"axes: [{field: speed, values: [1, 1]}]":                       "has 1 twice",
		"axes: [{field: groupSize, values: [2, 9]}]":                   "has 8 Terminals",
		"axes: [{field: sources, values: [4]}]":                        "names 3 sources",
		"axes: [{field: 'fleets[0].count', values: [3, 8]}]":           "(with fleets[0].count=3)",
		"axes: [{field: 'links[*].loss', values: [0.1]}]":              "no RadioTopology to set links[*].loss",
		"axes: [{field: 'fleets[3].count', values: [1]}]":              "no item 3",
		"axes: [{field: speed}]":                                       "needs either",
		"axes: [{name: a, points: [{label: 1, manifests: [absent]}]}]": "no such file",
		"set: {'fleets[0].mobility': null, speed: 3}":                  "no speed to set",
		"metrics: [deliveryRatoi]":                                     "deliveryRatio",
		"fit: [delivered]":                                             "a fit needs",
		"x: speed":                                                     "no axis",
		`seeds: "2"`:                                                   "sweep.yaml:2: seeds: must be a number with no quotes",
		"# \xe9tude\nseeds: 0":                                         "at least 1",
		"seeds: 0":                                                     "at least 1",
		"seeds: 1000000000000":                                         "past the limit",
		"seed: 3":                                                      "sweep.yaml:2: seed: unknown field; did you mean seeds?",
		"experiments: [{name: ../up}]":                                 "needs a name",
		"experiments: [{name: a}, {name: a}]":                          "two experiments",
	} {
		if _, err := tryPlan(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

type trafficLog struct {
	medium.Unobservant
	engine *virtual.Engine
	lines  []any
}

func (l *trafficLog) Reported(r terminal.Report) {
	if r.Kind == terminal.Sent {
		l.lines = append(l.lines, l.engine.Queue.Now(), r.Label.Data, r.Bytes)
		for _, t := range l.engine.Medium.Topology().Terminals {
			l.lines = append(l.lines, l.engine.Medium.Position(t.Node))
		}
	}
}

func TestEveryProtocolSeesTheSameMovementAndTraffic(t *testing.T) {
	watch := func(p *Plan, run int) []any {
		log := new(trafficLog)
		_, err := virtual.Run(t.Context(), labOf(t, p, run), virtual.Options{Prepare: func(e *virtual.Engine) {
			log.engine = e
			e.Medium.Observe(log)
		}})
		if err != nil {
			t.Fatal(err)
		}
		return log.lines
	}
	flooding := plan(t, "seeds: 2")
	first, second := watch(flooding, 0), watch(flooding, 1)
	if len(first) == 0 || reflect.DeepEqual(first, second) {
		t.Fatal("the seed changes nothing")
	}
	for _, definition := range registry.BuiltIn() {
		p := plan(t, "seeds: 2\nset: {cell: {position: [250, 250], radius: 500}}\naxes: [{field: protocol, values: ["+definition.Name+"]}]")
		if !reflect.DeepEqual(watch(p, 0), first) || !reflect.DeepEqual(watch(p, 1), second) {
			t.Errorf("%s sees other movement or traffic than Flooding", definition.Name)
		}
	}
}
