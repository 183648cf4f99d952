// Package seeds makes one verdict from a session's runs with several seeds, for every engine.
// All that it needs of earlier runs is in the session's status, so the operator can restart between two.
package seeds

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// These keep the status of a hundred seeds within what the API server stores.
const (
	mostFailedChecks  = 20
	checksWithOutput  = 2
	mostOutputBytes   = 1000
	mostMessageLength = 500
)

// Add records the run that the status describes now as that of a seed. ending is its verdict with no baseline.
func Add(status *v1alpha1.MulticastSessionStatus, seed int64, ending verdict.Ending) {
	status.Seeds = append(status.Seeds, v1alpha1.SeedRun{
		Seed: seed, Reason: ending.Reason, Message: fmt.Sprintf("%.*s", mostMessageLength, ending.Message),
		Results: withoutLists(status.Results), FailedChecks: failedChecks(status.Checks), Crashes: slices.Clone(status.Crashes),
	})
}

func failedChecks(checks []results.Check) (failed []results.Check) {
	for _, check := range checks {
		if check.Outcome == results.CheckPassed || len(failed) == mostFailedChecks {
			continue
		}
		kept := *check.DeepCopy()
		kept.Output = strings.ToValidUTF8(kept.Output[max(len(kept.Output)-mostOutputBytes, 0):], "")
		if len(failed) >= checksWithOutput {
			kept.Output = ""
		}
		failed = append(failed, kept)
	}
	return failed
}

// Fails reports whether one seed's reason fails the session, whatever the others give.
func Fails(reason string) bool {
	return reason != v1alpha1.ReasonExpectationsMet && reason != v1alpha1.ReasonExpectationMissed
}

// Combine makes the status describe all the seeds that were added, of which there must be one, and judges it.
// It follows the last Add. saved may be nil. planned is how many seeds the topology asks for.
func Combine(session *v1alpha1.MulticastSession, saved *baseline.Baseline, planned int) verdict.Ending {
	return CombineWithFile(session, saved, nil, planned)
}

// CombineWithFile is Combine for a run that is also compared with a file, which may be nil. That changes only which seed is the worst.
func CombineWithFile(session *v1alpha1.MulticastSession, saved *baseline.Baseline, file *baseline.File, planned int) verdict.Ending {
	status := &session.Status
	status.Results = Mean(status.Seeds, verdict.Bounds(session.Spec.Expect))
	status.Checks = mergeChecks(status.Checks, status.Seeds)
	status.Crashes = mergeCrashes(status.Seeds)
	status.Cellular = nil // A decision is one run's.

	ending := verdict.Ending{Reason: v1alpha1.ReasonInterrupted}
	if status.Results != nil {
		ending = saved.Judge(session, verdict.OfRun(session))
	}
	worst := worstOf(session, file)
	status.WorstSeed = new(worst.Seed)
	repeat := fmt.Sprintf("`hoplab run` repeats with --seed %d --seeds 1", worst.Seed)
	if verdict.SteeredFromOutside(worst.Results) {
		repeat = "was steered from outside"
	}
	switch {
	case !verdict.Reached(worst.Reason) || status.Results == nil:
		status.Baseline = nil
		ending.Message = fmt.Sprintf("seed %d, which %s, has no verdict: %s", worst.Seed, repeat, worst.Message)
		if Fails(worst.Reason) {
			ending.Reason = worst.Reason
		}
	case Fails(worst.Reason):
		ending.Reason = worst.Reason
		ending.Message = fmt.Sprintf("%d of %d seeds failed; the worst is seed %d, which %s: %s",
			countFailed(status.Seeds), len(status.Seeds), worst.Seed, repeat, worst.Message)
	case len(status.Seeds) < planned:
		status.Baseline = nil
		ending.Reason = v1alpha1.ReasonInterrupted
		ending.Message = fmt.Sprintf("interrupted after %d of %d seeds, so these results are partial", len(status.Seeds), planned)
	default:
		ending.Message = fmt.Sprintf("over %d seeds, %s; the worst is seed %d, which %s", len(status.Seeds), ending.Message, worst.Seed, repeat)
	}
	status.Partial = ending.Reason == v1alpha1.ReasonInterrupted
	return ending
}

func countFailed(runs []v1alpha1.SeedRun) (failed int) {
	for _, run := range runs {
		if Fails(run.Reason) {
			failed++
		}
	}
	return failed
}

// mergeChecks gives the last seed's checks, with each that ever failed as it first did.
func mergeChecks(last []results.Check, runs []v1alpha1.SeedRun) []results.Check {
	merged := slices.Clone(last)
	for _, run := range slices.Backward(runs) {
		if len(run.FailedChecks) == mostFailedChecks { // Others may have failed too, and must not be shown as passed.
			merged = slices.DeleteFunc(merged, func(c results.Check) bool { return c.Outcome == results.CheckPassed })
		}
		for _, failed := range run.FailedChecks {
			failed.Seed = new(run.Seed)
			i := slices.IndexFunc(merged, func(c results.Check) bool { return c.Name == failed.Name && c.Terminal == failed.Terminal })
			if i < 0 {
				merged = append(merged, failed)
			} else {
				merged[i] = failed
			}
		}
	}
	return merged
}

func mergeCrashes(runs []v1alpha1.SeedRun) (merged []v1alpha1.Crash) {
	for _, run := range runs {
		for _, crash := range run.Crashes {
			known := slices.ContainsFunc(merged, func(c v1alpha1.Crash) bool { return c.Terminal == crash.Terminal && c.Container == crash.Container })
			if !known && len(merged) < v1alpha1.MaxCrashes {
				merged = append(merged, crash)
			}
		}
	}
	return merged
}
