package hoplab_test

import (
	"reflect"
	"sync"
	"testing"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/protocol"
)

func TestRunsAtTheSameTimeGiveWhatEachDoesAlone(t *testing.T) {
	run := func(name string) *hoplab.Outcome {
		outcome, err := hoplab.Run(t.Context(), hoplab.Experiment{Protocols: []protocol.Definition{limited}, Explain: true, Manifests: `
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: t}, spec: {area: [500, 300],
  fleets: [{name: f, count: 8, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 15}}}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s}, spec: {topology: t, group: 239.1.1.1, protocol: ` + name + `,
  duration: 5s, members: [{fleet: f}], sources: [{fleet: f, count: 2}], expect: [{metric: delivered, min: 1}]}}`})
		if err != nil || !outcome.Passed() {
			t.Errorf("%s: %+v, %v", name, outcome, err)
		}
		return outcome
	}
	names := []string{"Limited", "Limited", "ODMRP", "ODMRP", "MRDC", "SMF"}
	together := make([]*hoplab.Outcome, len(names))
	var running sync.WaitGroup
	for i, name := range names {
		running.Go(func() { together[i] = run(name) })
	}
	running.Wait()
	for i, name := range names {
		if alone := run(name); !reflect.DeepEqual(together[i], alone) {
			t.Errorf("%s gave\n%+v\nbut alone\n%+v", name, together[i], alone)
		}
	}
}
