package seeds

import (
	"testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func TestOneOrderInManySeedsIsNotRoundedAway(t *testing.T) {
	runs := make([]v1alpha1.SeedRun, 5)
	for i := range runs {
		runs[i] = v1alpha1.SeedRun{Reason: v1alpha1.ReasonExpectationsMet, Results: new(results.Results)}
	}
	runs[1].Results.Steering.FromOutside = 1
	if got := Mean(runs, nil).Steering; got != (results.Steering{FromOutside: 1}) {
		t.Errorf("the seeds together have %+v", got)
	}
}
