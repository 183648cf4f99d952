package controllers

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// crashes are those that the lab's pods show since the run, or its present seed, was given to the medium.
// Its StartTime would not do: that is reckoned back from when the operator hears of it, which can be long after its end.
func (t *turn) crashes() (crashes []v1alpha1.Crash) {
	since := t.session.Status.Run.QueueTime.Time
	for i := range t.pods {
		if t.pods[i].DeletionTimestamp == nil { // A program that is being stopped may well exit with an error.
			crashes = append(crashes, workload.Crashes(&t.pods[i], since)...)
		}
	}
	return crashes
}

// untilCrashesAreKnown is how much longer the verdict of a run that has ended must wait for the nodes to report its last moment.
func (t *turn) untilCrashesAreKnown(id string) time.Duration {
	if t.lab == nil || len(t.lab.programs) == 0 {
		return 0
	}
	return t.crashLag - t.now.Sub(t.medium.endedAt[id])
}

// crashExplains reports whether a check could not be run on a terminal whose program crashed.
// That is no fault of the lab, and another try would let a program that crashes only now and then pass.
func (t *turn) crashExplains(ending verdict.Ending) bool {
	status := &t.session.Status
	cutShort := func(check results.Check) bool {
		onItsTerminal := func(crash v1alpha1.Crash) bool { return crash.Terminal == check.Terminal }
		return check.Outcome == results.CheckNotRun && slices.ContainsFunc(status.Crashes, onItsTerminal)
	}
	return ending.Reason == v1alpha1.ReasonCheckNotRun && slices.ContainsFunc(status.Checks, cutShort)
}
