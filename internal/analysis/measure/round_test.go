package measure

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func TestRoundingNeverChangesAVerdict(t *testing.T) {
	for _, c := range []struct {
		metric      results.Metric
		value, want float64
		bounds      []float64
	}{
		{"deliveryRatio", 1 - 1/2_380_000.0, 0.999999579832, nil},
		{"deliveryRatio", 1e-7, 1e-7, nil},
		{"deliveryRatio", 0.9499999, 0.9499999, []float64{0.95}},
		{"deliveryRatio", 0.9499999, 0.95, []float64{0.9}},
		{"meanDelayMs", 10.0004, 10.0004, []float64{10}},
		{"meanDelayMs", 10.0004, 10, nil},
		{"treeDepth", 0.30000000000000004, 0.3, []float64{0.3}},
	} {
		if got := RoundFigure(c.metric, c.value, c.bounds); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
