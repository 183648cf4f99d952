package cli

import (
	"context"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
)

// explainFailures repeats the runs that have failed with losses that they cannot explain. Runs that pass so pay
// nothing for the explanation. If a repeat is interrupted, the first run's results stand.
func explainFailures(ctx context.Context, c *console, labs []*experiment.Lab) {
	var failed []*experiment.Lab
	for _, lab := range labs {
		if slices.ContainsFunc(lab.Sessions, failedUnexplained) {
			lab.Explain()
			failed = append(failed, lab)
		}
	}
	if len(failed) == 0 {
		return
	}
	what := nameOf(failed) + " again to explain its losses"
	if len(failed) > 1 {
		what = nameOf(failed) + " again to explain their losses"
	}
	repeating := c.begin("Running " + what)
	repeating.end(experiment.RunSideBySide(ctx, failed, nil, repeating.progress), "Ran "+what)
}

func failedUnexplained(session *v1alpha1.MulticastSession) bool {
	measured := session.Status.Results
	delivered, _ := measured.Value("delivered")
	expected, _ := measured.Value("expected")
	return session.Status.Phase == v1alpha1.PhaseFailed && delivered < expected && !measured.Explained()
}
