// Package verdict judges a session's results against its expectations, for both engines.
package verdict

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// Check is one expectation with the value that was measured.
type Check struct {
	v1alpha1.Expectation
	Value float64
	// Undefined marks a figure that could not be measured. It meets no bound.
	Undefined bool
	// whyUndefined and causes are for the message.
	whyUndefined, causes string
	// ci95 is half the width of the interval of a mean over seeds.
	ci95    *float64
	partial bool
}

// Verdict has a check for each expectation, in order.
type Verdict []Check

// Judge compares results with expectations.
func Judge(expect []v1alpha1.Expectation, measured *results.Results) Verdict {
	verdict := make(Verdict, len(expect))
	causes := Causes(measured)
	for i, expectation := range expect {
		value, _ := measured.Value(expectation.Metric)
		why := WhyUndefined(expectation.Metric, measured)
		verdict[i] = Check{Expectation: expectation, Value: value, Undefined: why != "", whyUndefined: why, causes: causes}
		verdict[i].ci95 = measured.Estimates[expectation.Metric].CI95
		_, verdict[i].partial = Partial(expectation.Metric, measured)
	}
	return verdict
}

// Bounds lists the values that expectations name, by metric. It is nil if there are none.
func Bounds(expect []v1alpha1.Expectation) map[results.Metric][]float64 {
	if len(expect) == 0 {
		return nil
	}
	bounds := map[results.Metric][]float64{}
	for _, e := range expect {
		for _, bound := range []*float64{e.Min, e.Max} {
			if bound != nil {
				bounds[e.Metric] = append(bounds[e.Metric], *bound)
			}
		}
	}
	return bounds
}

// Met reports whether the value is within its bounds, which are inclusive.
func (c Check) Met() bool { return !c.Undefined && c.within(c.Value) }

func (c Check) within(value float64) bool {
	return (c.Min == nil || value >= *c.Min) && (c.Max == nil || value <= *c.Max)
}

// Bounds is the expectation in words, such as "at least 0.95".
func (c Check) Bounds() string {
	switch {
	case c.Min != nil && c.Max != nil && *c.Min == *c.Max:
		return "exactly " + Exact(*c.Min)
	case c.Min != nil && c.Max != nil:
		return Exact(*c.Min) + " to " + Exact(*c.Max)
	case c.Min != nil:
		return "at least " + Exact(*c.Min)
	case c.Max != nil:
		return "at most " + Exact(*c.Max)
	default:
		return "any value"
	}
}

// String puts the value beside its bounds.
func (c Check) String() string {
	switch {
	case c.partial:
		return fmt.Sprintf("%s is %s for the rest, but %s, expected %s", c.Metric, Figure(c.Value), c.whyUndefined, c.Bounds())
	case c.Undefined:
		return fmt.Sprintf("%s has no value because %s, expected %s", c.Metric, c.whyUndefined, c.Bounds())
	}
	return fmt.Sprintf("%s is %s%s, expected %s", c.Metric, c.Figure(), Interval(c.ci95), c.Bounds())
}

// Figure is the value for people, in full if rounding would carry it across a bound.
func (c Check) Figure() string {
	text := Figure(c.Value)
	rounded, _ := strconv.ParseFloat(text, 64)
	if c.within(rounded) != c.within(c.Value) {
		return Exact(c.Value)
	}
	return text
}

// Missed gives the checks that were not met.
func (v Verdict) Missed() Verdict { return slices.DeleteFunc(slices.Clone(v), Check.Met) }

// Passed reports whether every expectation was met.
func (v Verdict) Passed() bool { return len(v.Missed()) == 0 }

// Reason is the reason of a finished session's conditions.
func (v Verdict) Reason() string {
	if v.Passed() {
		return v1alpha1.ReasonExpectationsMet
	}
	return v1alpha1.ReasonExpectationMissed
}

// Message is one line for a finished session's conditions.
func (v Verdict) Message() string {
	var missed []string
	for _, check := range v.Missed() {
		missed = append(missed, check.String())
	}
	switch {
	case len(missed) > 0:
		if causes := v[0].causes; causes != "" {
			missed = append(missed, causes)
		}
		return strings.Join(missed, "; ")
	case len(v) == 0:
		return "finished, with no expectations"
	default:
		return fmt.Sprintf("met %d of %d expectations", len(v), len(v))
	}
}

// Interval is such as " ± 0.012", to follow a mean. It is "" for nil.
func Interval(ci95 *float64) string {
	if ci95 == nil {
		return ""
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(*ci95, 'g', 2, 64), 64)
	return " ± " + Exact(rounded)
}

// Figure writes a result for people: four significant digits, a whole part in full, and no exponent.
func Figure(value float64) string {
	if math.Abs(value) >= 1000 {
		return Exact(math.Round(value))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 4, 64), 64)
	return Exact(rounded)
}

// Exact writes a number in full, with no exponent.
func Exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
