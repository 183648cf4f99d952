package output

import (
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	// Time is in seconds, on the session's own clock, so that equal runs give equal files.
	Time seconds `xml:"time,attr"`
}

type seconds float64

func (s seconds) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%.3f", float64(s)), nil }

// lengthOf is how long a session ran, with all its seeds.
func lengthOf(session *v1alpha1.MulticastSession) seconds {
	run := session.Status.Run
	switch {
	case session.Spec.Duration != nil && !session.Status.Partial:
		return seconds(session.Spec.Duration.Seconds()) * seconds(max(len(session.Status.Seeds), 1))
	case run != nil && run.StartTime != nil && run.EndTime != nil:
		return seconds(run.EndTime.Sub(run.StartTime.Time).Seconds())
	}
	return 0
}

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Cases  []junitCase `xml:"testcase"`
	Output string      `xml:"system-out,omitempty"`
}

type junitCase struct {
	Name    string     `xml:"name,attr"`
	Class   string     `xml:"classname,attr"`
	Time    seconds    `xml:"time,attr"`
	Failure *junitNote `xml:"failure"`
	Error   *junitNote `xml:"error"`
	Output  string     `xml:"system-out,omitempty"`
}

type junitNote struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func (s *junitSuite) check(name string, ok bool, detail string) {
	c := junitCase{Name: name, Class: s.Name, Output: detail}
	if !ok {
		c.Failure = &junitNote{detail, detail}
		s.Failures++
	}
	s.Cases = append(s.Cases, c)
}

func (s *junitSuite) broken(name, detail string) {
	s.Cases = append(s.Cases, junitCase{Name: name, Class: s.Name, Error: &junitNote{Plain(detail), detail}})
	s.Errors++
}

func (s *junitSuite) command(check results.Check) {
	name, summary := fmt.Sprintf("check %s on %s", check.Name, check.Terminal), verdict.DescribeCheck(check)
	if check.Outcome == results.CheckNotRun {
		s.broken(name, summary)
		return
	}
	detail := summary + "\n"
	for _, number := range slices.Sorted(maps.Keys(check.Numbers())) {
		detail += fmt.Sprintf("%s is %s here\n", results.CheckMetric(check.Name, number), verdict.Figure(check.Numbers()[number]))
	}
	s.check(name, check.Outcome == results.CheckPassed, strings.TrimSpace(detail+check.Output))
	if failure := s.Cases[len(s.Cases)-1].Failure; failure != nil {
		failure.Message = summary
	}
}

// describeSeeds gives each seed's own verdict, and has each failure say which to look at.
func (s *junitSuite) describeSeeds(outcome Outcome) {
	status := &outcome.Session.Status
	if status.WorstSeed == nil {
		return
	}
	for _, run := range status.Seeds {
		s.Output += fmt.Sprintf("seed %d: %s\n", run.Seed, run.Message)
	}
	for _, c := range s.Cases {
		if c.Failure != nil {
			c.Failure.Text += "\n" + outcome.Message()
		}
	}
}

// JUnit writes a suite for each session, with a case for each expectation, each check and each comparison with the baseline.
// A session that failed for any other cause has an error.
func JUnit(w io.Writer, outcomes []Outcome) error {
	suites := make([]junitSuite, len(outcomes))
	for i, outcome := range outcomes {
		suite := &suites[i]
		suite.Name = outcome.Name()
		suite.Time = lengthOf(outcome.Session)
		for _, check := range outcome.Checks {
			suite.check(string(check.Metric)+" "+check.Bounds(), check.Met(), check.Diagnosis())
		}
		for _, check := range outcome.Session.Status.Checks {
			suite.command(check)
		}
		status := &outcome.Session.Status
		regressed := slices.ContainsFunc(status.Baseline, func(f v1alpha1.SavedFigure) bool { return f.Regressed })
		switch {
		case status.Partial, status.Phase != v1alpha1.PhasePassed && suite.Failures+suite.Errors == 0 && !regressed:
			suite.broken("run", outcome.Message())
		case len(outcome.Checks) == 0 && status.Phase == v1alpha1.PhasePassed:
			suite.check("run", true, outcome.Message())
		}
		for _, comparison := range outcome.Comparisons {
			suite.check(string(comparison.Metric)+" against the baseline", !comparison.Regressed(), comparison.String())
		}
		if slices.Contains(outcome.regressions, baseline.NothingCompared) {
			suite.check("against the baseline", false, baseline.NothingCompared)
		}
		suite.describeSeeds(outcome)
	}
	return writeJUnit(w, suites)
}

// JUnitError reports a run that could not take place, so that CI does not show an earlier file's pass.
func JUnitError(w io.Writer, err error) error {
	suite := junitSuite{junitCounts: junitCounts{Name: "hoplab"}}
	suite.broken("run", err.Error())
	return writeJUnit(w, []junitSuite{suite})
}

func writeJUnit(w io.Writer, suites []junitSuite) error {
	all := junitSuites{junitCounts: junitCounts{Name: "hoplab"}, Suites: suites}
	for i := range suites {
		suite := &suites[i]
		suite.Tests = len(suite.Cases)
		all.Time += suite.Time
		for j := range suite.Cases { // One run serves them all, and some reporters add up the cases' times.
			suite.Cases[j].Time = suite.Time / seconds(suite.Tests)
		}
		all.Tests, all.Failures, all.Errors = all.Tests+suite.Tests, all.Failures+suite.Failures, all.Errors+suite.Errors
	}
	text, err := xml.MarshalIndent(all, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(text)+"\n")
	}
	return err
}
