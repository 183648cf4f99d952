package resolve

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
)

func TestSeedsShareWhatWasReadButNotTheirLoad(t *testing.T) {
	trace := &v1alpha1.Trace{ConfigMap: "moves"}
	all := &Traces{StandIns: map[string]*File{"moves": {Name: "moves", Data: []byte("0 5 5 10 50 50")}}, Seed: 1, Load: new(Load)}
	first, err := all.read(problem.Object{}, traceField, trace)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range int64(3) {
		own := all.WithSeed(seed)
		again, err := own.read(problem.Object{}, traceField, trace)
		if err != nil || again != first {
			t.Errorf("seed %d read the file again: %v", seed, err)
		}
		if err := own.Load.addPositions(MaxPositions); err != nil {
			t.Errorf("seed %d was charged for others: %v", seed, err)
		}
	}
}
