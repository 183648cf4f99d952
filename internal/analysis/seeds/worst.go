package seeds

import (
	"cmp"
	"math"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// worstOf picks the seed that is most worth a look: one with no verdict, or else one that failed a check, or else
// the one that did worst against the deciding limits. The lowest delivery ratio, and then the lowest seed, break a tie.
func worstOf(session *v1alpha1.MulticastSession, file *baseline.File) v1alpha1.SeedRun {
	return sortBy(session, decidingLimits(session, file))[0]
}

// WorstFirst puts the seeds of a session that Combine has judged in that order.
func WorstFirst(session *v1alpha1.MulticastSession) []v1alpha1.SeedRun {
	return sortBy(session, decidingLimits(session, nil))
}

func sortBy(session *v1alpha1.MulticastSession, limits []v1alpha1.Expectation) []v1alpha1.SeedRun {
	return slices.SortedStableFunc(slices.Values(session.Status.Seeds), func(a, b v1alpha1.SeedRun) int {
		order := cmp.Or(cmp.Compare(standing(a), standing(b)), cmp.Compare(len(b.FailedChecks), len(a.FailedChecks)))
		if order != 0 || a.Results == nil || b.Results == nil {
			return order
		}
		return cmp.Or(slices.Compare(margins(limits, a), margins(limits, b)), cmp.Compare(a.Results.DeliveryRatio, b.Results.DeliveryRatio))
	})
}

// standing is lower for a worse kind of ending.
func standing(run v1alpha1.SeedRun) int {
	switch {
	case !verdict.Reached(run.Reason) || run.Results == nil:
		return 0
	case Fails(run.Reason):
		return 1
	}
	return 2
}

// decidingLimits are the expectations and the baseline's limits that the means missed. If they missed none,
// they are the expectations.
func decidingLimits(session *v1alpha1.MulticastSession, file *baseline.File) (missed []v1alpha1.Expectation) {
	if session.Status.Results == nil {
		return nil
	}
	for _, check := range verdict.Judge(session.Spec.Expect, session.Status.Results).Missed() {
		missed = append(missed, check.Expectation)
	}
	withFile, _ := file.Compare(session)
	for _, comparison := range slices.Concat(baseline.Recorded(session), withFile) {
		if comparison.Regressed() {
			missed = append(missed, comparison.Limit())
		}
	}
	if len(missed) == 0 {
		return session.Spec.Expect
	}
	return missed
}

// margins says how far a run is within each limit. Metrics cannot be weighed against each other, so the first counts most.
func margins(limits []v1alpha1.Expectation, run v1alpha1.SeedRun) (all []float64) {
	for _, check := range verdict.Judge(limits, run.Results) {
		margin := math.Inf(1)
		if check.Min != nil {
			margin = check.Value - *check.Min
		}
		if check.Max != nil {
			margin = min(margin, *check.Max-check.Value)
		}
		if check.Undefined {
			margin = math.Inf(-1)
		}
		all = append(all, margin)
	}
	return all
}
