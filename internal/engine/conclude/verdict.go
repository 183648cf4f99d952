package conclude

import (
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/life"
)

// Verdict judges a run that is over, once Record has put it in the session's status. commands is how many its checks call for.
//
// It lets no fault of the lab decide. A terminal's absence can raise a figure as well as lower it, so it spoils the run
// either way. Without the operator the last plan stays in force, and the run can still pass.
func Verdict(session *v1alpha1.MulticastSession, progress *life.Progress, commands int) verdict.Ending {
	if progress.Interrupted {
		message := fmt.Sprintf("interrupted after %v, so these results are partial", progress.Elapsed.Round(100*time.Millisecond))
		return verdict.Ending{Reason: v1alpha1.ReasonInterrupted, Message: message + Troubles(&session.Status)}
	}
	if session.Status.Results.Crashes == nil {
		RanNoPrograms(session, false)
	}
	judged := verdict.OfRun(session)
	disturbances := session.Status.Run.Disturbances
	spoils := func(d v1alpha1.Disturbance) bool { return d.Kind != string(life.OperatorAway) }
	switch {
	case slices.ContainsFunc(disturbances, spoils), progress.DisturbanceCount > len(disturbances), len(disturbances) > 0 && !judged.Passed():
		return verdict.Ending{Reason: v1alpha1.ReasonDisturbed, Message: DescribeDisturbances(disturbances)}
	case len(progress.Checks) < commands:
		return verdict.Ending{Reason: v1alpha1.ReasonCheckNotRun, Message: "the medium is of an earlier release, which runs no checks"}
	case judged.Reason == v1alpha1.ReasonCheckNotRun:
		return judged
	case len(disturbances) > 0:
		judged.Message += ", though " + DescribeDisturbances(disturbances)
	}
	return judged.Timed(progress.Timing)
}

// Spoiled reports whether a fault of the lab ended a run, so that another might have a verdict.
func Spoiled(ending verdict.Ending) bool {
	return slices.Contains([]string{v1alpha1.ReasonDisturbed, v1alpha1.ReasonCheckNotRun, v1alpha1.ReasonInterrupted}, ending.Reason)
}

// Troubles names the first crash and the first check that did not pass, each after a semicolon, for the message of a run with no verdict.
func Troubles(status *v1alpha1.MulticastSessionStatus) (clauses string) {
	if len(status.Crashes) > 0 {
		clauses += "; " + verdict.DescribeCrash(status.Crashes[0])
	}
	failed := slices.IndexFunc(status.Checks, func(c results.Check) bool { return c.Outcome != results.CheckPassed })
	if failed >= 0 {
		clauses += "; " + verdict.DescribeCheck(status.Checks[failed])
	}
	return clauses
}

// IsParting reports whether a disturbance is that of a sidecar and its twin.
func IsParting(d v1alpha1.Disturbance) bool { return d.Kind == string(life.TwinParted) }

// DescribeDisturbances names a parting, or else the first of them and the number of the rest.
func DescribeDisturbances(disturbances []v1alpha1.Disturbance) string {
	if i := slices.IndexFunc(disturbances, IsParting); i >= 0 {
		parting := disturbances[i]
		return fmt.Sprintf("the sidecar of terminal %s parted from its twin at %v, so the run's figures were dropped; "+
			"the medium's log says how (a protocol that is not deterministic needs spec.cluster.twins: false)", parting.Terminal, parting.At.Round(100*time.Millisecond))
	}
	first := disturbances[0]
	if first.Kind == string(life.NeighbourTableFull) {
		return "this machine's table of neighbours was full, so programs lost packets that no radio lost; it needs an entry for each pair that talks: " +
			"run `sudo sysctl net.ipv4.neigh.default.gc_thresh3=262144 net.ipv6.neigh.default.gc_thresh3=262144`"
	}
	text := "the operator was away"
	if first.Kind == string(life.TerminalDetached) {
		text = "terminal " + first.Terminal + " was detached"
	}
	text += fmt.Sprintf(" from %v", first.At.Round(100*time.Millisecond))
	if first.Until != nil {
		text += fmt.Sprintf(" to %v", first.Until.Round(100*time.Millisecond))
	}
	if len(disturbances) > 1 {
		text += fmt.Sprintf(" (and %d more)", len(disturbances)-1)
	}
	return text
}
