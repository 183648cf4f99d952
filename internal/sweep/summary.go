package sweep

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// Summary is the outcome of one experiment.
type Summary struct {
	Name  string    `json:"name"`
	Title string    `json:"title,omitempty"`
	Axes  []Heading `json:"axes"`
	// X is the name of the axis that plots and fits run along; "" if there are none.
	X string `json:"x,omitempty"`
	// Shown are the metrics to show and plot. Rows hold them all.
	Shown []results.Metric `json:"shown"`
	Rows  []Row            `json:"rows"`
	Fits  []Fit            `json:"fits,omitempty"`
	// Against is set if the rows have differences.
	Against *Reference `json:"against,omitempty"`
	// SharedMovement names the movement files that all seeds follow, and whose spread is thus in no interval.
	SharedMovement []string `json:"sharedMovement,omitempty"`
	// Programs says that the runs were in real time, with the user's programs.
	Programs bool `json:"programs,omitempty"`
}

// Heading describes an axis. If a variant has several sessions, "session" is one more.
type Heading struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Numeric bool   `json:"numeric"`
}

// Row is one session of one variant.
type Row struct {
	// Labels give its point on each axis, by the axis's name.
	Labels map[string]string `json:"labels"`
	// Metrics lacks any that no run could measure, and the Lifetime if any run outlasted it.
	Metrics map[results.Metric]Estimate `json:"metrics"`
	// Differences are from the row at the summary's Against. N counts the seeds for which both have a number, and a metric with none is lacking.
	Differences map[results.Metric]Estimate `json:"differences,omitzero"`
	Additions   *Additions                  `json:"additions,omitempty"`
	// Samples are in order of seed.
	Samples []Sample `json:"runs"`
}

// Sample is one run of a row.
type Sample struct {
	Seed    int64           `json:"seed"`
	Results results.Results `json:"results"`
	// Failure is set for a run with programs that is in no mean.
	Failure *Failure `json:"failure,omitempty"`
}

// MarshalJSON gives the results as a session's status does.
func (s Sample) MarshalJSON() ([]byte, error) {
	measured, err := s.Results.JSON()
	if err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		Seed    int64           `json:"seed"`
		Results json.RawMessage `json:"results"`
		Failure *Failure        `json:"failure,omitempty"`
	}{s.Seed, measured, s.Failure})
}

// LeftOut counts a row's runs that are in no mean.
func (r *Row) LeftOut() (failed, overloaded int) {
	for _, sample := range r.Samples {
		switch {
		case sample.Failure.Overloaded():
			overloaded++
		case sample.Failure != nil:
			failed++
		}
	}
	return failed, overloaded
}

// Value is the metric's figure, unless the run has none: a 0 that stands for no value would distort a mean over seeds.
func (s *Sample) Value(metric results.Metric) (value float64, measured bool) {
	if s.Failure != nil {
		return 0, false
	}
	if mean, partial := verdict.Partial(metric, &s.Results); partial && metric == joinLatency {
		return mean, true
	}
	if verdict.Undefined(metric, &s.Results) {
		return 0, false
	}
	return s.Results.Value(metric)
}

// Lifetime has a mean only if a battery ran out in every run. The runs with no value are those that lasted longest,
// so a mean of the rest would be too short, and could rank the best protocol last.
const Lifetime results.Metric = "firstDepletionSeconds"

// Lacking gives the row's runs that have no value for the metric, though they did not fail.
func (r *Row) Lacking(metric results.Metric) (runs []*Sample) {
	for i := range r.Samples {
		sample := &r.Samples[i]
		if _, measured := sample.Value(metric); !measured && sample.Failure == nil {
			runs = append(runs, sample)
		}
	}
	return runs
}

const sessionAxis = "session"

// The mean of the joins that were served is shown only beside the share that were not.
const joinLatency, joinsNeverServed results.Metric = "joinLatencyMs", "joinsNeverServed"

func (s *Summary) showUnservedJoins() {
	i := slices.Index(s.Shown, joinLatency)
	someUnserved := slices.ContainsFunc(s.Rows, func(row Row) bool { return row.Metrics[joinsNeverServed].Mean > 0 })
	if i >= 0 && someUnserved && !slices.Contains(s.Shown, joinsNeverServed) {
		s.Shown = slices.Insert(slices.Clone(s.Shown), i+1, joinsNeverServed)
	}
}

// Summarise needs every run to be in the journal.
func (p *Plan) Summarise(journal *Journal) []Summary {
	summaries := make([]Summary, len(p.experiments))
	for i, e := range p.experiments {
		s := Summary{Name: e.Name, Title: e.Title, X: e.X, Shown: e.Metrics, Axes: []Heading{}, Programs: p.Programs, Against: e.reference}
		for _, axis := range e.Axes {
			s.Axes = append(s.Axes, Heading{Name: axis.Name, Title: axis.Title, Numeric: axis.numeric()})
		}
		cells := slices.DeleteFunc(slices.Clone(p.cells), func(c cell) bool { return c.experiment != i })
		s.SharedMovement = sharedMovementOf(cells)
		bySession := e.Session == "" && slices.ContainsFunc(cells, func(c cell) bool { return len(journal.results[c.runs[0].Digest].Sessions) > 1 })
		if bySession {
			s.Axes = append(s.Axes, Heading{Name: sessionAxis, Title: "Session"})
		}
		for _, c := range cells {
			for j, session := range journal.results[c.runs[0].Digest].Sessions {
				if e.Session != "" && session.Name != e.Session {
					continue
				}
				row := c.row(&e, j, journal)
				if bySession {
					row.Labels[sessionAxis] = session.Name
				}
				s.Rows = append(s.Rows, row)
			}
		}
		s.showUnservedJoins()
		if s.Against != nil {
			s.takeDifferences()
		}
		for _, metric := range e.Fit {
			for _, series := range s.Series() {
				s.Fits = append(s.Fits, fitPowerLaw(series, s.X, metric))
			}
		}
		summaries[i] = s
	}
	return summaries
}

func (c cell) row(e *Experiment, session int, journal *Journal) Row {
	row := Row{Labels: map[string]string{}, Metrics: map[results.Metric]Estimate{}, Additions: c.additions[session]}
	for i, point := range c.points {
		row.Labels[e.Axes[i].Name] = point.text()
	}
	for _, run := range c.runs {
		result := journal.results[run.Digest].Sessions[session]
		row.Samples = append(row.Samples, Sample{Seed: run.Seed, Results: result.Results, Failure: result.Failure})
	}
	for _, metric := range withBreakdowns(metricsOfRows([]Row{row}), e.Metrics) {
		if metric == Lifetime && len(row.Lacking(metric)) > 0 {
			continue
		}
		var values []float64
		for i := range row.Samples {
			if value, measured := row.Samples[i].Value(metric); measured {
				values = append(values, value)
			}
		}
		if len(values) > 0 {
			row.Metrics[metric] = estimate(values)
		}
	}
	return row
}

// Series is the rows that differ only in X.
type Series struct {
	Name string
	Rows []Row
}

// Series groups the rows, in order of first appearance.
func (s *Summary) Series() []Series {
	var all []Series
	places := map[string]int{}
	for _, row := range s.Rows {
		var words []string
		for _, axis := range s.Axes {
			switch label := row.Labels[axis.Name]; {
			case axis.Name == s.X:
			case axis.Numeric || label == "true" || label == "false":
				words = append(words, axis.Name+" "+label)
			default:
				words = append(words, label)
			}
		}
		key := strings.Join(words, "\x00")
		if _, known := places[key]; !known {
			places[key], all = len(all), append(all, Series{Name: strings.Join(words, ", ")})
		}
		all[places[key]].Rows = append(all[places[key]].Rows, row)
	}
	return all
}

// MetricsOf lists the metrics that any row has, with a value or without, and the breakdowns that any summary shows.
func MetricsOf(summaries []Summary) []results.Metric {
	var rows []Row
	var shown []results.Metric
	for _, s := range summaries {
		rows = append(rows, s.Rows...)
		shown = append(shown, s.Shown...)
	}
	return withBreakdowns(metricsOfRows(rows), shown)
}

// metricsOfRows gives those that every protocol has, if any row has a protocol, and then the rest in order of name.
func metricsOfRows(rows []Row) []results.Metric {
	var common []results.Metric
	others := map[results.Metric]bool{}
	for _, row := range rows {
		for i := range row.Samples {
			measured := &row.Samples[i].Results
			if common == nil && !measured.ChecksOnly {
				common = results.Metrics()
			}
			for _, metric := range measured.Metrics() {
				others[metric] = true
			}
		}
	}
	for _, metric := range common {
		delete(others, metric)
	}
	return append(common, slices.Sorted(maps.Keys(others))...)
}

// withBreakdowns adds to metrics the drops.REASON and missed.CAUSE among those that are shown.
func withBreakdowns(metrics, shown []results.Metric) []results.Metric {
	for _, metric := range shown {
		if metric.IsBreakdown() && !slices.Contains(metrics, metric) {
			metrics = append(metrics, metric)
		}
	}
	return metrics
}
