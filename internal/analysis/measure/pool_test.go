package measure_test

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
)

func TestPooledDelaysWeighRunsByTheirDeliveries(t *testing.T) {
	uniform := func(from float64, delivered int64) *results.Results {
		r := &results.Results{Totals: results.Totals{Delivered: delivered}}
		for percent := range 101 {
			r.DelayPercentilesMs = append(r.DelayPercentilesMs, from+float64(percent))
		}
		return r
	}
	pooled := measure.PoolDelays([]*results.Results{uniform(1000, 50), {}, uniform(0, 200)})
	for percent, want := range map[int]float64{0: 0, 40: 50, 80: 100, 90: 1050, 100: 1100} {
		if pooled[percent] != want {
			t.Errorf("percentile %d is %v, want %v", percent, pooled[percent], want)
		}
	}
	if none := measure.PoolDelays([]*results.Results{{}}); none != nil {
		t.Errorf("no delivery gives %v", none)
	}
}
