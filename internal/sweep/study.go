// Package sweep runs variants of an experiment over many seeds, and sums up their results.
//
// A Study says what to vary. Study.Plan expands and validates it, Plan.Execute does the runs that the
// journal lacks, and Plan.Summarise gives means with confidence intervals.
package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/registry"
)

// DefaultSeeds is how many times each variant runs unless a study says otherwise.
const DefaultSeeds = 10

// DefaultMetrics are shown and plotted unless a study names others. Files hold every metric.
var DefaultMetrics = []results.Metric{"deliveryRatio", "meanDelayMs", "dataPerDelivered", "controlPerDelivered"}

// Study is a sweep file, or what the flags of one command say.
type Study struct {
	// Experiment holds what all the experiments share. With no Experiments, it is the only one.
	Experiment
	Experiments []Experiment `json:"experiments"`
	// Traces are movement files, by the name of the ConfigMap that each stands in for.
	Traces map[string]string `json:"traces"`
	// Amendment is what flags change in every experiment.
	Amendment Experiment `json:"-"`
	// Overrides are applied after all else.
	Overrides []Setting `json:"-"`
	// Protocols are those that the runs can use.
	Protocols registry.Protocols `json:"-"`
	// Programs says that the runs are in real time, with the user's programs.
	Programs bool `json:"-"`
}

// Experiment is every combination of its axes' points.
type Experiment struct {
	Name      string           `json:"name"`
	Title     string           `json:"title"`
	Manifests []string         `json:"manifests"`
	Set       Values           `json:"set"`
	Axes      []Axis           `json:"axes"`
	Seeds     *int             `json:"seeds"`
	Metrics   []results.Metric `json:"metrics"`
	// X names the axis that plots run along: unless set, the first whose points are numbers, or else the first.
	X string `json:"x"`
	// Fit lists the metrics to fit a power law to, over X.
	Fit []results.Metric `json:"fit"`
	// Session keeps only the rows of the session with this name, when the others are there as background.
	Session string `json:"session"`
	// Against is the label of the point that the others are compared with, or AXIS=LABEL.
	Against any `json:"against"`

	reference *Reference
	// defaultMetrics says that no Metrics were asked for.
	defaultMetrics bool
}

// Values maps fields to JSON values.
type Values map[string]any

// Axis is one thing that varies: a Field that takes each of Values, or Points.
type Axis struct {
	Name   string  `json:"name"`
	Title  string  `json:"title"`
	Field  string  `json:"field"`
	Values []any   `json:"values"`
	Points []Point `json:"points"`
}

// Point is one place on an axis. A Label that is a number is also its position in plots.
type Point struct {
	Label     any      `json:"label"`
	Set       Values   `json:"set"`
	Manifests []string `json:"manifests"`
}

// settings are in order of field, so a field is set before those within it.
func (v Values) settings(origin string) []Setting {
	var settings []Setting
	for _, field := range slices.Sorted(maps.Keys(v)) {
		settings = append(settings, Setting{Field: field, Value: v[field], Origin: origin})
	}
	return settings
}

func (p Point) text() string {
	if text, ok := p.Label.(string); ok {
		return text
	}
	text, _ := json.Marshal(p.Label) // it came from JSON
	return string(text)
}

func number(value any) (float64, bool) {
	if whole, ok := value.(int64); ok {
		return float64(whole), true
	}
	fraction, ok := value.(float64)
	return fraction, ok
}

func (a Axis) numeric() bool {
	return !slices.ContainsFunc(a.Points, func(p Point) bool {
		_, ok := number(p.Label)
		return !ok
	})
}

// experiments gives each experiment with what it shares filled in, and every axis as points.
func (s *Study) experiments() ([]Experiment, error) {
	own := s.Experiments
	if len(own) == 0 {
		own = []Experiment{{Name: cmp.Or(s.Name, "sweep"), Title: s.Title}}
	}
	var all []Experiment
	var problems problem.List
	for _, e := range own {
		e.defaultMetrics = len(e.Metrics)+len(s.Metrics)+len(s.Amendment.Metrics) == 0
		e.inherit(&s.Experiment)
		e.amend(&s.Amendment)
		for _, override := range s.Overrides {
			if slices.ContainsFunc(e.Axes, func(a Axis) bool { return a.Field == override.Field }) {
				problems.Add(fmt.Errorf("%s: %s is also varied, and cannot be both", override.Origin, override.Field))
			}
		}
		if slices.ContainsFunc(all, func(other Experiment) bool { return other.Name == e.Name }) {
			problems.Add(fmt.Errorf("two experiments are named %q", e.Name))
		}
		for _, cause := range e.complete(append(s.Protocols.Metrics(), results.Breakdowns()...)) {
			if len(s.Experiments) > 0 {
				cause = fmt.Sprintf("experiment %q: %s", e.Name, cause)
			}
			problems = append(problems, problem.Problem{Cause: cause})
		}
		all = append(all, e)
	}
	if len(problems) == 0 {
		problems = s.findReferences(all, own)
	}
	return all, distinct(problems).Err()
}

func (e *Experiment) inherit(shared *Experiment) {
	e.Manifests = firstOf(e.Manifests, shared.Manifests)
	e.Metrics, e.Fit = firstOf(e.Metrics, shared.Metrics, DefaultMetrics), firstOf(e.Fit, shared.Fit)
	e.Seeds, e.X = cmp.Or(e.Seeds, shared.Seeds, new(DefaultSeeds)), cmp.Or(e.X, shared.X)
	e.Session = cmp.Or(e.Session, shared.Session)
	if e.Against == nil {
		e.Against = shared.Against
	}
	e.Axes = slices.Concat(e.Axes, shared.Axes)
	merged := Values{}
	maps.Copy(merged, shared.Set)
	maps.Copy(merged, e.Set)
	e.Set = merged
}

func firstOf[T any](lists ...[]T) []T {
	for _, list := range lists {
		if len(list) > 0 {
			return slices.Clone(list)
		}
	}
	return nil
}

// fileName is what an experiment's name must be, since its plots are named after it.
var fileName = regexp.MustCompile(`^[a-zA-Z0-9][a-zA-Z0-9._-]{0,62}$`)

// complete fills in what was left to defaults, and says what is wrong.
func (e *Experiment) complete(metrics []results.Metric) (causes []string) {
	if !fileName.MatchString(e.Name) {
		causes = append(causes, "needs a name of up to 63 letters, digits, dots, dashes and underscores")
	}
	if *e.Seeds < 1 {
		causes = append(causes, fmt.Sprintf("seeds must be at least 1, not %d", *e.Seeds))
	}
	for _, metric := range e.Fit {
		if !slices.Contains(e.Metrics, metric) {
			e.Metrics = append(e.Metrics, metric)
		}
	}
	for _, metric := range e.Metrics {
		if !slices.Contains(metrics, metric) && !metric.OfPrograms() && !metric.OfChannel() { // Those depend on the manifests.
			causes = append(causes, fmt.Sprintf("there is no metric %q%s", metric, hint(string(metric), MetricNames(metrics))))
		}
	}
	var names []string
	for i := range e.Axes {
		axis := &e.Axes[i]
		if cause := axis.complete(); cause != "" {
			causes = append(causes, fmt.Sprintf("axis %q %s", axis.Name, cause))
		} else if slices.Contains(names, axis.Name) {
			causes = append(causes, fmt.Sprintf("%q is varied twice", axis.Name))
		}
		names = append(names, axis.Name)
	}
	if e.X == "" && len(e.Axes) > 0 {
		e.X = names[max(0, slices.IndexFunc(e.Axes, func(a Axis) bool { return len(a.Points) > 1 && a.numeric() }))]
	}
	switch x := slices.Index(names, e.X); {
	case x < 0 && e.X != "":
		causes = append(causes, fmt.Sprintf("there is no axis %q to plot along%s", e.X, hint(e.X, names)))
	case len(e.Fit) > 0 && (x < 0 || !e.Axes[x].numeric() || len(e.Axes[x].Points) < 2):
		causes = append(causes, "a fit needs an axis of two or more numbers")
	}
	return causes
}

func (a *Axis) complete() (cause string) {
	a.Name = cmp.Or(a.Name, a.Field)
	a.Title = cmp.Or(a.Title, shortForms[a.Field].title, a.Name)
	if a.Name == "" || (a.Field == "") == (len(a.Points) == 0) || (a.Field == "") != (len(a.Values) == 0) {
		return "needs either a field and its values, or a name and points"
	}
	for _, value := range a.Values {
		a.Points = append(a.Points, Point{Label: value, Set: Values{a.Field: value}})
	}
	labels := map[string]bool{}
	for _, point := range a.Points {
		if point.Label == nil && a.Field == "" {
			return "has a point with no label"
		}
		if labels[point.text()] {
			return "has " + point.text() + " twice"
		}
		labels[point.text()] = true
	}
	return ""
}

// MetricNames gives metrics as plain strings.
func MetricNames(metrics []results.Metric) (names []string) {
	for _, metric := range metrics {
		names = append(names, string(metric))
	}
	return names
}

func hint(word string, known []string) string {
	return cmp.Or(problem.DidYouMean(word, known), fmt.Sprintf("; there are %v", known))
}
