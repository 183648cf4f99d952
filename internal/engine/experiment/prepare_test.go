package experiment_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
)

const everything = `
apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: t, labels: {a: b}}
spec:
  seed: 2
  area: [300, 300]
  radio: {standard: 802.11g, rateMbps: 6, propagation: LogDistance, range: 200, pathLossExponent: 3, queuePackets: 5, queueDelay: 1s, retryLimit: 2}
  cell: {position: [0, 0], radius: 900}
  fleets:
    - {name: a, count: 2, placement: Grid, labels: {k: v}, mobility: {randomWaypoint: {minSpeed: 0, maxSpeed: 2, pause: 1s}}}
    - {name: b, mobility: {trace: {configMap: m, key: f, zeroSpeedTeleports: true}}, template: {spec: {}}}
  links: [{between: [a-0, c], down: false, loss: 0.1, delay: 1ms}]
  faults: [{at: 10ms, until: 20ms, terminal: c}, {at: 0s, between: [a-0, b-0]}, {at: 90ms, cell: true}]
---
apiVersion: hoplab.dev/v1alpha1
kind: Terminal
metadata: {name: c}
spec: {topology: t, position: [1, 2], mobility: {waypoints: [{at: 1s, position: [3, 4]}]}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: s}
spec:
  topology: t
  group: 239.1.1.1
  protocol: CellularAssisted
  cellularAssisted: {mzoneRadius: 100}
  duration: 100ms
  members: [{fleet: a, count: 1, join: 0s, leave: 1s}, {selector: {matchLabels: {k: v}}}]
  sources: [{terminals: [c], packetsPerSecond: 50, payloadBytes: 9, start: 0s, stop: 1s}, {cell: true}]
  expect: [{metric: duplicates, min: 0, max: 0}]
---
apiVersion: v1
kind: ConfigMap
metadata: {name: m}
data: {f: "0 5 5"}
`

func pathsIn(path string, value any) []string {
	paths := []string{path}
	switch value := value.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(value)) {
			paths = append(paths, pathsIn(path+"."+key, value[key])...)
		}
	case []any:
		for i, item := range value {
			paths = append(paths, pathsIn(fmt.Sprintf("%s[%d]", path, i), item)...)
		}
	}
	return paths
}

// The resolver and the engine trust the schema, so whatever the schema lets through must run.
func TestAnyValueInAnyFieldIsRefusedOrRuns(t *testing.T) {
	documents, err := manifest.Parse("lab.yaml", []byte(everything))
	if err == nil {
		_, err = experiment.Prepare(documents, experiment.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	values := []any{nil, int64(0), int64(-1), 1e-300, 1e300, "", "0s", false, []any{}, map[string]any{}}
	for i, d := range documents {
		for _, path := range pathsIn("", d.Content)[1:] {
			for _, value := range values {
				edited := documents.Clone()
				if err := edited[i].Set(path, value); err != nil {
					t.Fatal(err)
				}
				prepared, err := experiment.Prepare(edited, experiment.Options{})
				for _, p := range problem.Of(err) {
					if p.Line == 0 || p.Cause == "" {
						t.Errorf("%s = %#v: the problem lacks its line or cause: %v", path, value, p)
					}
				}
				if err != nil {
					continue
				}
				if _, err := prepared.Run(t.Context()); err != nil {
					t.Errorf("%s = %#v is accepted, but does not run: %v", path, value, err)
				}
			}
		}
	}
}
