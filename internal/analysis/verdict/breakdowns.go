package verdict

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// Breakdowns lists, once each, the metrics drops.REASON and missed.CAUSE that expectations name. Only those are shown
// and compared with a baseline: losses that move from one cause to another are no regression unless the user says so.
func Breakdowns(expect []v1alpha1.Expectation) (named []results.Metric) {
	for _, e := range expect {
		if e.Metric.IsBreakdown() && !slices.Contains(named, e.Metric) {
			named = append(named, e.Metric)
		}
	}
	return named
}
