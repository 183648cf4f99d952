package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/analysis/timing"
)

// Ending is how a finished run is judged as a whole.
type Ending struct{ Reason, Message string }

// Passed reports whether the session passes.
func (e Ending) Passed() bool { return e.Reason == v1alpha1.ReasonExpectationsMet }

// Reached reports whether a run that ended for a reason has a verdict on the user's software, and not only a fault of the lab.
func Reached(reason string) bool {
	return !slices.Contains([]string{
		v1alpha1.ReasonOverloaded, v1alpha1.ReasonDisturbed, v1alpha1.ReasonInterrupted, v1alpha1.ReasonCheckNotRun,
		v1alpha1.ReasonRefused, v1alpha1.ReasonSuperseded,
	}, reason)
}

// Phase is a finished session's phase.
func (e Ending) Phase() v1alpha1.Phase {
	if e.Passed() {
		return v1alpha1.PhasePassed
	}
	return v1alpha1.PhaseFailed
}

// OfRun judges the results and the checks in a session's status. Crashes are mentioned, and fail a session that has nothing else to be judged by.
func OfRun(session *v1alpha1.MulticastSession) Ending {
	status := &session.Status
	judged := Judge(session.Spec.Expect, status.Results)
	e := Ending{judged.Reason(), judged.Message()}
	missed := slices.DeleteFunc(slices.Clone(status.Checks), func(c results.Check) bool { return c.Outcome == results.CheckPassed })
	if len(missed) > 0 {
		notRun := slices.IndexFunc(missed, func(c results.Check) bool { return c.Outcome == results.CheckNotRun })
		first := missed[max(notRun, 0)]
		e = Ending{v1alpha1.ReasonCheckFailed, SummariseCheck(first) + andMore(len(missed)-1)}
		if notRun >= 0 {
			e.Reason = v1alpha1.ReasonCheckNotRun
		}
		if !judged.Passed() {
			e.Message += "; " + judged.Message()
		}
	} else if count := len(status.Checks); count > 0 {
		e.Message += fmt.Sprintf("; passed %d of %d checks", count, count)
	}
	if crashes := status.Crashes; len(crashes) > 0 {
		crashed := DescribeCrash(crashes[0]) + andMore(len(crashes)-1)
		if len(session.Spec.Expect)+len(session.Spec.Checks) == 0 {
			return Ending{v1alpha1.ReasonCrashed, crashed + ", and no expectation or check shows that the programs did their work"}
		}
		e.Message += "; " + crashed
	}
	if how := DescribeSteering(status.Results); how != "" {
		e.Message += "; steered " + how
	}
	return e
}

// Without adds that the programs were judged without some of their configuration, if any is named.
func (e Ending) Without(leftOut []string) Ending {
	if len(leftOut) > 0 {
		e.Message += "; the programs ran without " + leftOut[0] + andMore(len(leftOut)-1)
	}
	return e
}

// Timed takes into account how well the run kept to real time. An overloaded one has no verdict on its expectations.
func (e Ending) Timed(kept timing.Timing) Ending {
	if kept.Overloaded {
		return Ending{v1alpha1.ReasonOverloaded, kept.Message}
	}
	if kept.Message != "" {
		e.Message += "; " + kept.Message
	}
	return e
}

// Lateness is a run's timing as its status gives it.
func Lateness(kept timing.Timing) *v1alpha1.Lateness {
	worst := kept.Worst()
	return &v1alpha1.Lateness{P99Ms: measure.Milliseconds(worst.P99), MaxMs: measure.Milliseconds(worst.Max), Overloaded: kept.Overloaded}
}

func andMore(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", count)
}

// DescribeCheck says in one line how a check ended, without its output.
func DescribeCheck(c results.Check) string {
	what := "could not be run: " + cmp.Or(c.Message, "no cause is known")
	switch {
	case c.Outcome == results.CheckTimedOut:
		what = c.Message
	case c.ExitCode != nil:
		what = fmt.Sprintf("exited with code %d", *c.ExitCode)
	case c.Outcome == results.CheckFailed:
		what = "failed: " + c.Message
	}
	if c.Seed != nil {
		what += fmt.Sprintf(" with seed %d", *c.Seed)
	}
	return fmt.Sprintf("check %s on %s %s", c.Name, c.Terminal, what)
}

// SummariseCheck is DescribeCheck, with the last line of the output of a command that failed.
func SummariseCheck(c results.Check) string {
	output := strings.TrimSpace(c.Output)
	if output == "" || c.Outcome == results.CheckPassed || c.Outcome == results.CheckNotRun {
		return DescribeCheck(c)
	}
	return fmt.Sprintf("%s: %.200s", DescribeCheck(c), output[strings.LastIndexByte(output, '\n')+1:])
}

// DescribeCrash is a clause.
func DescribeCrash(c v1alpha1.Crash) string {
	return fmt.Sprintf("container %s of %s crashed with code %d", c.Container, c.Terminal, c.ExitCode)
}
