package baseline

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// Of the metrics that describe the load only expected is here, since a lighter load flatters all the others.
var (
	higherIsBetter = []results.Metric{"deliveryRatio", "throughputKbps", expected, "firstDepletionSeconds"}
	lowerIsBetter  = []results.Metric{
		"duplicates", "meanDelayMs", "p95DelayMs", "p99DelayMs", "jitterMs", "dataPerDelivered", "controlPerDelivered", "controlBytesPerDataByte",
		"cellularCost", "cellularLoad", "joinLatencyMs", "handoffLatencyMs", "handoffLoss", "energyPerDelivered", "depletedTerminals", results.Crashes,
	}
)

const expected results.Metric = "expected"

// zeroIfUntimed are the metrics for which the first release saved 0 when they had no value.
var zeroIfUntimed = []results.Metric{"joinLatencyMs", "handoffLatencyMs"}

// Figures are the saved results of one session. Each was measured.
type Figures map[results.Metric]float64

func isOfCheck(metric results.Metric) bool {
	_, _, ok := metric.Check()
	return ok
}

// isMulticast reports whether a metric is about the group's traffic, and so says nothing if none was expected.
func isMulticast(metric results.Metric) bool { return !metric.OfPrograms() }

// isComparable reports whether some session could compare the metric with a baseline.
func isComparable(metric results.Metric) bool {
	return slices.Contains(higherIsBetter, metric) || slices.Contains(lowerIsBetter, metric) || metric.IsBreakdown() || isOfCheck(metric)
}

// directions has the way in which each metric that a session names improves. That is "" for a check's that states none.
func directions(session *v1alpha1.MulticastSession) map[results.Metric]v1alpha1.Direction {
	better := map[results.Metric]v1alpha1.Direction{}
	for _, metric := range higherIsBetter {
		better[metric] = v1alpha1.Higher
	}
	for _, metric := range slices.Concat(lowerIsBetter, verdict.Breakdowns(session.Spec.Expect)) {
		better[metric] = v1alpha1.Lower
	}
	for _, check := range session.Spec.Checks {
		for _, number := range check.Metrics {
			better[results.CheckMetric(check.Name, number.Name)] = number.Better
		}
	}
	return better
}

// FiguresOf gives the results of a session that a later run can be compared with.
func FiguresOf(session *v1alpha1.MulticastSession) Figures {
	figures := measured(session.Status.Results)
	better := directions(session)
	maps.DeleteFunc(figures, func(metric results.Metric, _ float64) bool { return better[metric] == "" })
	return figures
}

func measured(r *results.Results) Figures {
	figures := Figures{}
	for _, metric := range slices.Concat(r.Metrics(), results.Breakdowns()) {
		if !verdict.Undefined(metric, r) && (r.Expected > 0 || !isMulticast(metric)) {
			figures[metric], _ = r.Value(metric)
		}
	}
	return figures
}

// inOrder lists the metrics as a table of results does.
func (f Figures) inOrder() []results.Metric {
	listed := slices.Concat(higherIsBetter, lowerIsBetter)
	rank := func(metric results.Metric) int {
		if i := slices.Index(listed, metric); i >= 0 {
			return i
		}
		return len(listed)
	}
	return slices.SortedFunc(maps.Keys(f), func(a, b results.Metric) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a, b)) })
}

// absent lists the checks' numbers that ask to be compared and have no saved figure.
func (f Figures) absent(session *v1alpha1.MulticastSession) (names []string) {
	for metric, better := range directions(session) {
		if _, saved := f[metric]; !saved && better != "" && isOfCheck(metric) {
			names = append(names, string(metric))
		}
	}
	slices.Sort(names)
	return names
}

// lacking names those after a semicolon.
func (f Figures) lacking(session *v1alpha1.MulticastSession) string {
	names := f.absent(session)
	if len(names) == 0 {
		return ""
	}
	return "; the baseline has no figure for " + strings.Join(names, ", ")
}

// isOfDeadNetwork reports whether nothing was delivered, in a session that does not demand that. No run could be worse.
func (f Figures) isOfDeadNetwork(session *v1alpha1.MulticastSession) bool {
	ratio, saved := f["deliveryRatio"]
	limitsDelivery := func(e v1alpha1.Expectation) bool {
		return e.Max != nil && (e.Metric == "deliveryRatio" || e.Metric == "delivered")
	}
	return saved && ratio == 0 && !slices.ContainsFunc(session.Spec.Expect, limitsDelivery)
}

// Comparison sets one figure beside its saved value.
type Comparison struct {
	Metric       results.Metric
	Saved, Value float64
	Tolerance    float64
	Better       v1alpha1.Direction
	// Unmeasured says why the figure has no value now.
	Unmeasured string
}

// Comparisons are those of one session.
type Comparisons []Comparison

func compare(session *v1alpha1.MulticastSession, saved Figures, tolerance float64) (comparisons Comparisons) {
	now := session.Status.Results
	if verdict.SteeredFromOutside(now) {
		return nil
	}
	directions := directions(session)
	for _, metric := range saved.inOrder() {
		c := Comparison{Metric: metric, Saved: saved[metric], Tolerance: tolerance, Unmeasured: verdict.WhyUndefined(metric, now)}
		c.Value, _ = now.Value(metric)
		better, named := directions[metric]
		c.Better = better
		switch {
		case isOfCheck(metric) && !named:
			c.Unmeasured = "no check has it any more"
		case better == "", isMulticast(metric) && saved.isOfDeadNetwork(session):
			continue
		case c.Unmeasured != "" && c.Saved == 0 && slices.Contains(zeroIfUntimed, metric):
			continue
		case metric == "firstDepletionSeconds" && now.DepletedTerminals != nil && *now.DepletedTerminals == 0:
			continue // Every battery outlasted the run.
		case c.Unmeasured != "" && metric == results.Crashes:
			continue // Virtual time runs no programs.
		}
		comparisons = append(comparisons, c)
	}
	if slices.ContainsFunc(comparisons, func(c Comparison) bool { return c.Metric == "deliveryRatio" && c.Value == 0 && c.Regressed() }) {
		// The other figures of deliveries would only say the same again.
		comparisons = slices.DeleteFunc(comparisons, func(c Comparison) bool {
			return isMulticast(c.Metric) && c.Metric != "deliveryRatio" && (c.Unmeasured != "" || c.Metric == "throughputKbps")
		})
	}
	return comparisons
}

// Limit is the worst value that is no regression, as a bound.
func (c Comparison) Limit() v1alpha1.Expectation {
	// The last factor keeps a result that is worse by just the tolerance clear of floating-point error.
	leeway := c.Tolerance * math.Abs(c.Saved) * (1 + 1e-9)
	if c.Better == v1alpha1.Higher {
		return v1alpha1.Expectation{Metric: c.Metric, Min: new(c.Saved - leeway)}
	}
	return v1alpha1.Expectation{Metric: c.Metric, Max: new(c.Saved + leeway)}
}

// Regressed reports whether the figure is worse by more than the tolerance, or has no value.
func (c Comparison) Regressed() bool {
	return !verdict.Check{Expectation: c.Limit(), Value: c.Value, Undefined: c.Unmeasured != ""}.Met()
}

func (c Comparison) String() string {
	if c.Unmeasured != "" {
		return fmt.Sprintf("%s has no value because %s, against %s in the baseline", c.Metric, c.Unmeasured, verdict.Figure(c.Saved))
	}
	value, saved := verdict.Figure(c.Value), verdict.Figure(c.Saved)
	if value == saved && c.Regressed() {
		value, saved = verdict.Exact(c.Value), verdict.Exact(c.Saved)
	}
	text := fmt.Sprintf("%s is %s, against %s in the baseline, with a tolerance of %s%%", c.Metric, value, saved, verdict.Figure(100*c.Tolerance))
	if c.Metric == expected && c.Regressed() {
		text += ", so fewer members joined or fewer packets were sent"
	}
	return text
}

// NothingCompared is why a session fails against a baseline that could show no regression.
const NothingCompared = "nothing could be compared, because the baseline has no delivery and no number of a check with `better`"

// Empty reports whether the comparisons say nothing of how well the session did. That nothing crashed is not enough.
func (cs Comparisons) Empty() bool {
	return !slices.ContainsFunc(cs, func(c Comparison) bool { return c.Metric != results.Crashes && c.Metric != expected })
}

// Failures has a clause for each regression of the session, and one if nothing could be compared.
func (cs Comparisons) Failures(session *v1alpha1.MulticastSession) (failures []string) {
	if verdict.SteeredFromOutside(session.Status.Results) {
		return []string{"it cannot be compared with the baseline, because it was steered from outside"}
	}
	for _, c := range cs {
		if c.Regressed() {
			failures = append(failures, "regression: "+c.String())
		}
	}
	if cs.Empty() {
		failures = append(failures, NothingCompared)
	}
	return failures
}
