// Package conclude turns what came of a run in real time into its session's status and verdict.
// The local engine and the operator both do that here, so that a run means the same on both.
package conclude

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Record brings a status, which must have its Run, up to date. names are the Terminals', in order of number.
// crashes are those that the engine knows of now; Record returns the ones that the status did not have.
func Record(status *v1alpha1.MulticastSessionStatus, progress *life.Progress, crashes []v1alpha1.Crash, names []string) (news []v1alpha1.Crash) {
	status.Results = progress.Results.DeepCopy()
	status.Cellular = Cellular(progress.Plan, names)
	status.Checks = slices.Clone(progress.Checks)
	status.Run.Lateness = verdict.Lateness(progress.Timing)
	status.Run.Disturbances = disturbances(progress.Disturbances)
	status.Partial = progress.Interrupted
	news = addCrashes(status, crashes)
	if progress.Programs || len(status.Crashes) > 0 {
		status.Results.Crashes = new(countCrashes(slices.Concat(status.Crashes, crashes)))
	}
	return news
}

// countCrashes takes each container once, though it may be listed again.
func countCrashes(crashes []v1alpha1.Crash) (total int64) {
	times := map[[2]string]int32{}
	for _, crash := range crashes {
		times[[2]string{crash.Terminal, crash.Container}] = max(crash.Times, 1)
	}
	for _, count := range times {
		total += int64(count)
	}
	return total
}

// RanNoPrograms gives the metric crashes to a session that bounds it, though no program ran. It is 0 only if there is none to run.
func RanNoPrograms(session *v1alpha1.MulticastSession, hasTemplates bool) {
	measured := session.Status.Results
	bounded := slices.ContainsFunc(session.Spec.Expect, func(e v1alpha1.Expectation) bool { return e.Metric == results.Crashes })
	switch {
	case !bounded:
	case hasTemplates:
		measured.LeaveUnmeasured(results.Crashes, "virtual time runs no programs")
	default:
		measured.Crashes = new(int64(0))
	}
}

// addCrashes keeps those that the status has, since a pod remembers only its last.
func addCrashes(status *v1alpha1.MulticastSessionStatus, crashes []v1alpha1.Crash) (news []v1alpha1.Crash) {
	for _, crash := range crashes {
		known := slices.IndexFunc(status.Crashes, func(c v1alpha1.Crash) bool {
			return c.Terminal == crash.Terminal && c.Container == crash.Container
		})
		switch {
		case known >= 0:
			status.Crashes[known] = crash
		case len(status.Crashes) < v1alpha1.MaxCrashes:
			status.Crashes = append(status.Crashes, crash)
			news = append(news, crash)
		}
	}
	return news
}

func disturbances(all []life.Disturbance) (listed []v1alpha1.Disturbance) {
	for _, d := range all {
		one := v1alpha1.Disturbance{Kind: string(d.Kind), Terminal: d.Terminal, At: params.Span(d.At.Round(time.Millisecond))}
		if d.Until != 0 {
			one.Until = new(params.Span(d.Until.Round(time.Millisecond)))
		}
		listed = append(listed, one)
	}
	return listed
}

// Cellular is a plan as a status gives it, on any engine.
func Cellular(plan *cell.Plan, names []string) *v1alpha1.CellularStatus {
	if plan == nil {
		return nil
	}
	named := func(nodes []packet.Node) (found []string) {
		for _, node := range nodes {
			i := int(node) - 1
			if i >= 0 && i < len(names) && names[i] != "" {
				found = append(found, names[i])
			}
		}
		return found
	}
	return &v1alpha1.CellularStatus{
		Mode: string(plan.Mode), MZoneRadius: plan.MZoneRadius, Gateways: named(plan.Gateways), Unicast: named(plan.Unicast), Reason: plan.Reason,
	}
}

// Settings are how a session is run in real time, beyond what virtual time would do with it.
func Settings(session *v1alpha1.MulticastSession, resolved scenario.Session) (spec scenario.Session, maxLateness time.Duration) {
	options := session.Spec.Cluster
	resolved.Explain = resolved.Explain || options.ExplainOrDefault() && !resolved.ChecksOnly()
	if options != nil && options.MaxLateness != nil {
		maxLateness = options.MaxLateness.Duration
	}
	return resolved, maxLateness
}
