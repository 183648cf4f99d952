package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/input/problem"
)

// Reference is the point of an axis that an experiment's other rows are compared with.
type Reference struct {
	Axis  string `json:"axis"`
	Value string `json:"value"`
}

func (r Reference) String() string { return r.Axis + "=" + r.Value }

// Has reports whether the row is at the point.
func (r Reference) Has(row Row) bool { return row.Labels[r.Axis] == r.Value }

// Reference is nil if the experiment takes no differences.
func (e *Experiment) Reference() *Reference { return e.reference }

// findReferences resolves each experiment's against. One that they share need fit only some of them.
// own are the experiments as they were written.
func (s *Study) findReferences(all, own []Experiment) (problems problem.List) {
	var misfits problem.List
	sharedFits := false
	for i := range all {
		e := &all[i]
		if e.Against == nil {
			continue
		}
		shared := own[i].Against == nil || s.Amendment.Against != nil
		wanted := Point{Label: e.Against}.text()
		found, known := e.pointsCalled(wanted)
		subject := "against " + wanted
		if len(s.Experiments) > 0 {
			subject = fmt.Sprintf("experiment %q: %s", e.Name, subject)
		}
		misfit := fmt.Errorf("%s: no axis varies over that value%s", subject, hint(wanted, known))
		switch {
		case len(found) == 1:
			e.reference = &found[0]
			sharedFits = sharedFits || shared
		case len(found) > 1:
			problems.Add(fmt.Errorf("%s: several axes have that value; write %v or %v", subject, found[0], found[1]))
		case shared:
			misfits.Add(misfit)
		default:
			problems.Add(misfit)
		}
	}
	if sharedFits {
		return problems
	}
	return append(problems, misfits...)
}

// pointsCalled finds the points that VALUE or AXIS=VALUE names, on the axes that have several. It also lists all their labels.
func (e *Experiment) pointsCalled(wanted string) (found []Reference, known []string) {
	for _, axis := range e.Axes {
		if len(axis.Points) < 2 {
			continue
		}
		value := strings.TrimPrefix(wanted, axis.Name+"=")
		var labels []string
		for _, point := range axis.Points {
			labels = append(labels, point.text())
		}
		known = append(known, labels...)
		if !slices.Contains(labels, value) {
			value = asLabel(value)
		}
		if slices.Contains(labels, value) {
			found = append(found, Reference{Axis: axis.Name, Value: value})
		}
	}
	return found, known
}

// asLabel spells a value as a row would, so that 5.0 finds 5.
func asLabel(text string) string {
	axis, err := ParseAxis("against", text)
	if err != nil || len(axis.Values) != 1 {
		return text
	}
	return Point{Label: axis.Values[0]}.text()
}

// uncompared warns of each experiment that a shared against does not fit.
func (p *Plan) uncompared() (warnings problem.List) {
	for _, e := range p.experiments {
		if e.Against != nil && e.reference == nil {
			warnings.Add(fmt.Errorf("experiment %q has no differences, because none of its axes varies over %s", e.Name, Point{Label: e.Against}.text()))
		}
	}
	return warnings
}

// takeDifferences compares each row with the one that is at the reference, and alike on every other axis.
func (s *Summary) takeDifferences() {
	place := func(row Row) string {
		labels := maps.Clone(row.Labels)
		delete(labels, s.Against.Axis)
		return fmt.Sprintf("%q", labels)
	}
	references := map[string]Row{}
	for _, row := range s.Rows {
		if s.Against.Has(row) {
			references[place(row)] = row
		}
	}
	for i, row := range s.Rows {
		if !s.Against.Has(row) {
			s.Rows[i].Differences = differences(row, references[place(row)])
		}
	}
}

// differences are row minus reference, over the seeds for which both have a number.
func differences(row, reference Row) map[results.Metric]Estimate {
	partners := map[int64]*Sample{}
	for i, sample := range reference.Samples {
		partners[sample.Seed] = &reference.Samples[i]
	}
	estimates := map[results.Metric]Estimate{}
	for metric := range row.Metrics {
		if _, hasMean := reference.Metrics[metric]; metric == Lifetime && !hasMean {
			continue
		}
		var gaps []float64
		for i := range row.Samples {
			partner := partners[row.Samples[i].Seed]
			if partner == nil {
				continue
			}
			own, hasOwn := row.Samples[i].Value(metric)
			other, hasOther := partner.Value(metric)
			if hasOwn && hasOther {
				gaps = append(gaps, own-other)
			}
		}
		if len(gaps) > 0 {
			estimates[metric] = estimate(gaps)
		}
	}
	return estimates
}
