package experiment_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

func threeLabs(t *testing.T) []*experiment.Lab {
	var text []byte
	for i := range 3 {
		text = fmt.Appendf(text, `---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: t%d}, spec: {seed: %[1]d, area: [500, 500], fleets: [{name: f%[1]d, count: 12}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s%[1]d}, spec: {topology: t%[1]d, group: 239.1.1.1,
  protocol: Flooding, duration: 1%[1]ds, members: [{fleet: f%[1]d}], sources: [{fleet: f%[1]d, count: 1}]}}
`, i)
	}
	documents, err := manifest.Parse("labs.yaml", text)
	if err != nil {
		t.Fatal(err)
	}
	prepared, err := experiment.Prepare(documents, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return prepared.Labs
}

func TestLabsSideBySideGiveWhatEachDoesAlone(t *testing.T) {
	together := threeLabs(t)
	var shown []float64
	if err := experiment.RunSideBySide(t.Context(), together, nil, func(done float64) { shown = append(shown, done) }); err != nil {
		t.Fatal(err)
	}
	if !slices.IsSorted(shown) || shown[len(shown)-1] < 0.999 || shown[len(shown)-1] > 1.001 {
		t.Errorf("progress does not rise steadily to 1: it ends at %v", shown[len(shown)-1])
	}
	for i, alone := range threeLabs(t) {
		if err := alone.Run(t.Context(), virtual.Options{}); err != nil {
			t.Fatal(err)
		}
		if got, want := together[i].Sessions[0].Status, alone.Sessions[0].Status; want.Results.Delivered == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("lab %d gave %+v, and alone %+v", i, got.Results, want.Results)
		}
	}
}
