package report

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/present/output"
)

// Session is what a MulticastSession's status says, with its verdict.
type Session struct {
	Name         string          `json:"name"`
	Protocol     string          `json:"protocol"`
	Phase        v1alpha1.Phase  `json:"phase"`
	Messages     []string        `json:"messages"`
	Expectations []Judged        `json:"checks,omitzero"`
	Comparisons  []Judged        `json:"comparisons,omitempty"`
	Checks       []results.Check `json:"checkOutcomes,omitempty"`
	// Awaited names the checks that have no outcome on any terminal.
	Awaited []string         `json:"awaited,omitempty"`
	Crashes []v1alpha1.Crash `json:"crashes,omitempty"`
	Partial bool             `json:"partial,omitempty"`
	// MeasureFrom is in milliseconds from the session's start.
	MeasureFrom int64              `json:"measureFrom,omitempty"`
	Results     *results.Results   `json:"results"`
	Seeds       []v1alpha1.SeedRun `json:"seeds,omitempty"`
	WorstSeed   *int64             `json:"worstSeed,omitempty"`
}

// Judged is a metric's value beside its bounds. Those of a comparison are the baseline's figure.
type Judged struct {
	Metric results.Metric `json:"metric"`
	Value  string         `json:"value"`
	Bounds string         `json:"bounds"`
	Met    bool           `json:"met"`
	// BySeed has the metric's value with each of the session's Seeds.
	BySeed []string `json:"bySeed,omitempty"`
}

// SessionsOf picks the outcomes of the sessions on a topology.
func SessionsOf(namespace, topology string, outcomes []output.Outcome) []Session {
	sessions := []Session{}
	for _, o := range outcomes {
		if o.Session.Namespace == namespace && o.Session.Spec.Topology == topology {
			sessions = append(sessions, sessionOf(o))
		}
	}
	return sessions
}

func sessionOf(o output.Outcome) Session {
	spec := &o.Session.Spec
	status := &o.Session.Status
	s := Session{
		Name: o.Session.Name, Protocol: spec.Protocol, Phase: status.Phase, Messages: []string{o.Message()},
		Checks: status.Checks, Crashes: status.Crashes, Partial: status.Partial, Results: status.Results,
		Expectations: []Judged{}, Seeds: status.Seeds, WorstSeed: status.WorstSeed,
	}
	if spec.MeasureFrom != nil {
		s.MeasureFrom = spec.MeasureFrom.Milliseconds()
	}
	for _, check := range spec.Checks {
		if !slices.ContainsFunc(status.Checks, func(ended results.Check) bool { return ended.Name == check.Name }) {
			s.Awaited = append(s.Awaited, check.Name)
		}
	}
	if !s.Phase.Finished() { // The figures so far are not judged.
		return s
	}
	failures := o.Failures()
	if len(failures) > 0 { // A regression fails one that met its expectations.
		s.Phase = v1alpha1.PhaseFailed
		s.Messages = failures
	}
	for _, c := range o.Checks {
		judged := Judged{Metric: c.Metric, Value: c.Figure() + intervalOf(c.Metric, status.Results), Bounds: c.Bounds(), Met: c.Met()}
		if c.Undefined {
			judged.Value = "none"
		}
		judged.BySeed = valuesBySeed(c.Metric, status.Seeds)
		s.Expectations = append(s.Expectations, judged)
	}
	for _, c := range o.Comparisons {
		judged := Judged{Metric: c.Metric, Value: verdict.Figure(c.Value) + intervalOf(c.Metric, status.Results), Bounds: verdict.Figure(c.Saved), Met: !c.Regressed()}
		if c.Unmeasured != "" {
			judged.Value = "none"
		}
		judged.BySeed = valuesBySeed(c.Metric, status.Seeds)
		s.Comparisons = append(s.Comparisons, judged)
	}
	return s
}

func valuesBySeed(metric results.Metric, runs []v1alpha1.SeedRun) []string {
	values := make([]string, len(runs))
	for i, run := range runs {
		values[i] = "none"
		if run.Results != nil && verdict.WhyUndefined(metric, run.Results) == "" {
			value, _ := run.Results.Value(metric)
			values[i] = verdict.Figure(value)
		}
	}
	return values
}

// intervalOf is such as " ± 0.012" for a mean over seeds, and otherwise "".
func intervalOf(metric results.Metric, measured *results.Results) string {
	if measured == nil {
		return ""
	}
	return verdict.Interval(measured.Estimates[metric].CI95)
}
