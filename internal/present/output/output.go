// Package output reports a finished run: as a table, a List, JUnit XML, and a pass or a failure.
// It reads only objects with their status, so it serves both engines.
package output

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Outcome is all that is judged of one session.
type Outcome struct {
	Session *v1alpha1.MulticastSession
	Checks  verdict.Verdict
	// Comparisons are those with the session's own baseline, and then those with the file's.
	Comparisons []baseline.Comparison
	// inFile says that the baseline file has the session. regressions are from that, since the status has the others.
	inFile      bool
	regressions []string
	// lacking ends a pass with what the file could not be asked.
	lacking string
}

// Outcomes judges each session. saved may be nil.
func Outcomes(sessions []*v1alpha1.MulticastSession, saved *baseline.File) []Outcome {
	outcomes := make([]Outcome, len(sessions))
	for i, session := range sessions {
		outcomes[i] = Outcome{Session: session, Comparisons: baseline.Recorded(session)}
		if comparisons, inFile := saved.Compare(session); inFile {
			outcomes[i].Comparisons = append(outcomes[i].Comparisons, comparisons...)
			outcomes[i].inFile = true
			outcomes[i].regressions = comparisons.Failures(session)
			outcomes[i].lacking = saved.Lacking(session)
		}
		if session.Status.Results != nil {
			outcomes[i].Checks = verdict.Judge(session.Spec.Expect, session.Status.Results)
		}
	}
	return outcomes
}

// Name is the session's name, with its namespace unless that is the default.
func (o Outcome) Name() string { return strings.TrimSpace(resolve.Ref("", o.Session).String()) }

// Message is what the session's status says of it.
func (o Outcome) Message() string {
	if ready := meta.FindStatusCondition(o.Session.Status.Conditions, v1alpha1.ConditionReady); ready != nil {
		return ready.Message
	}
	return "it has not run"
}

// passMessage adds to Message what came of the baseline file.
func (o Outcome) passMessage() string {
	switch {
	case !o.inFile || o.Session.Spec.Baseline != nil:
		return o.Message() + o.lacking
	case o.Session.Status.WorstSeed != nil:
		return o.Message() + "; the means show no regression from the baseline" + o.lacking
	}
	return o.Message() + ", and no regression from the baseline" + o.lacking
}

// Failures says why the session does not pass. It goes by the phase, so a run that the lab
// could not finish fails whatever its figures.
func (o Outcome) Failures() []string {
	var failures []string
	if o.Session.Status.Phase != v1alpha1.PhasePassed {
		failures = append(failures, o.Message())
	}
	return append(failures, o.regressions...)
}

// Passed reports whether every session passed, with no regression.
func Passed(outcomes []Outcome) bool {
	for _, outcome := range outcomes {
		if len(outcome.Failures()) > 0 {
			return false
		}
	}
	return true
}

// Verdicts writes a line for each session that passed, and for each failure.
func Verdicts(w io.Writer, outcomes []Outcome, style Style) error {
	var text strings.Builder
	for _, outcome := range outcomes {
		writeChecks(&text, outcome.Session.Status.Checks, style)
		failures := outcome.Failures()
		for _, failure := range failures {
			fmt.Fprintf(&text, "%s %s Failed: %s\n", style.Mark(false), outcome.Name(), Plain(failure))
		}
		if len(failures) == 0 {
			fmt.Fprintf(&text, "%s %s Passed: %s\n", style.Mark(true), outcome.Name(), Plain(outcome.passMessage()))
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// writeChecks gives each check a line, and under it the end of its output: more of it if the check failed.
func writeChecks(text *strings.Builder, checks []results.Check, style Style) {
	for _, check := range checks {
		passed, shown := check.Outcome == results.CheckPassed, 20
		if passed {
			shown = 3
		}
		fmt.Fprintf(text, "  %s %s\n", style.Mark(passed), Plain(verdict.DescribeCheck(check)))
		lines := slices.Collect(strings.Lines(strings.TrimSpace(check.Output)))
		for _, line := range lines[max(len(lines)-shown, 0):] {
			fmt.Fprintf(text, "      %s\n", strings.TrimRight(Plain(line), " "))
		}
	}
}
