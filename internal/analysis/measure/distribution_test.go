package measure_test

import (
	"math"
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/protocol/rng"
)

func TestADistributionGivesSmallWholeNumbersExactly(t *testing.T) {
	var d measure.Distribution
	for _, i := range rng.Stream(1, "order").Perm(100) {
		d.Add(float64(i - 49))
	}
	want := results.Distribution{Count: 100, Mean: 0.5, Min: -49, P5: -45, P50: 0, P95: 45, P99: 49, Max: 50}
	if got := d.Summary(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestADistributionsPercentilesAreWithinATenthOfAPercentAtAnyScale(t *testing.T) {
	for _, scale := range []float64{1e-30, 1, 1e30} {
		var d measure.Distribution
		for i := range 100_000 {
			d.Add(float64(i+1) * scale)
		}
		if got := d.Summary(); math.Abs(got.P95/(95_000*scale)-1) > 0.001 || math.Abs(got.P5/(5_000*scale)-1) > 0.001 {
			t.Errorf("scale %v: %+v", scale, got)
		}
	}
}
