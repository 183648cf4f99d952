package measure

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// PoolDelays gives the DelayPercentilesMs of several runs' deliveries taken together, to within one percentile.
// It is nil if none has any.
func PoolDelays(runs []*results.Results) []float64 {
	// A run's percentile stands for the hundredth of its deliveries that ends there.
	type share struct {
		delay      float64
		hundredths int64
	}
	var shares []share
	var deliveries int64
	for _, run := range runs {
		if len(run.DelayPercentilesMs) != percentileCount {
			continue
		}
		deliveries += run.Delivered
		shares = append(shares, share{delay: run.DelayPercentilesMs[0]})
		for _, delay := range run.DelayPercentilesMs[1:] {
			shares = append(shares, share{delay, run.Delivered})
		}
	}
	slices.SortFunc(shares, func(a, b share) int { return cmp.Compare(a.delay, b.delay) })
	var pooled []float64
	var passed int64
	for _, s := range shares {
		passed += s.hundredths
		for len(pooled) < percentileCount && passed >= int64(len(pooled))*deliveries {
			pooled = append(pooled, s.delay)
		}
	}
	return pooled
}
