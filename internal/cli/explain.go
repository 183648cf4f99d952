package cli

import (
	"context"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
)

// explainFailure repeats a run that has failed with losses that it cannot explain. Runs that pass so pay
// nothing for the explanation. If the repeat is interrupted, the first run's results stand.
func explainFailure(ctx context.Context, c *console, lab *experiment.Lab) {
	if !slices.ContainsFunc(lab.Sessions, failedUnexplained) {
		return
	}
	lab.Explain()
	repeating := c.begin("Running " + lab.Topology.Name + " again to explain its losses")
	err := lab.Run(ctx, virtual.Options{Progress: func(done, total time.Duration) { repeating.progress(float64(done) / float64(max(total, 1))) }})
	repeating.end(err, "Ran "+lab.Topology.Name+" again to explain its losses")
}

func failedUnexplained(session *v1alpha1.MulticastSession) bool {
	measured := session.Status.Results
	return session.Status.Phase == v1alpha1.PhaseFailed && measured.Delivered < measured.Expected && !measured.Explained()
}
