package resolve

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// metricWord is what a check's name must be, to stand between the dots of a metric's.
var metricWord = regexp.MustCompile(`^[a-zA-Z0-9][-_a-zA-Z0-9]*$`)

func (s *scope) checkMetrics(field string, check *v1alpha1.Check) (metrics []scenario.CheckMetric) {
	if len(check.Metrics) > 0 && !metricWord.MatchString(check.Name) {
		s.problems.Invalid(s.object, field+".name", "is a part of its metrics' names, so it may have only letters, digits, hyphens and underscores")
	}
	for i, entry := range check.Metrics {
		field := fmt.Sprintf("%s.metrics[%d]", field, i)
		if slices.ContainsFunc(metrics, func(other scenario.CheckMetric) bool { return other.Name == entry.Name }) {
			s.problems.Invalid(s.object, field+".name", "another of this check's metrics is named %q", entry.Name)
		}
		metric := scenario.CheckMetric{Name: entry.Name, Pattern: entry.Pattern}
		switch pattern, err := metric.Compile(); {
		case err != nil:
			s.problems.Invalid(s.object, field+".pattern", "%v", err)
		case pattern.NumSubexp() == 0:
			s.problems.Invalid(s.object, field+".pattern", "needs parentheses around the number, as in 'time=([0-9.]+) ms'")
		}
		metrics = append(metrics, metric)
	}
	return metrics
}

// CheckMetrics lists the metrics that a session's checks declare, in order.
func CheckMetrics(spec *v1alpha1.MulticastSessionSpec) (metrics []results.Metric) {
	for _, check := range spec.Checks {
		for _, metric := range check.Metrics {
			metrics = append(metrics, results.CheckMetric(check.Name, metric.Name))
		}
	}
	return metrics
}

// checkBounds refuses an expectation of a number that the session cannot have.
func (s *scope) checkBounds(spec *v1alpha1.MulticastSessionSpec) {
	declared := CheckMetrics(spec)
	for i, e := range spec.Expect {
		field := fmt.Sprintf("spec.expect[%d]", i)
		_, _, ofCheck := e.Metric.Check()
		switch {
		case ofCheck && !slices.Contains(declared, e.Metric):
			s.problems.Invalid(s.object, field+".metric", "no check of this session declares %s%s", e.Metric, metricHint(e.Metric, declared))
		case e.Metric.OfChannel():
			s.checkChannelBound(field+".metric", e.Metric, spec.ChecksOnly())
		case ofCheck, isRecorded(e.Metric) && !spec.ChecksOnly(): // Only the user's own numbers can be negative.
		case spec.ChecksOnly() && e.Metric.OfRadio() && s.topology.Spec.Radio.Energy == nil:
			s.problems.Invalid(s.object, field+".metric", "a session with no group has %s only if its topology sets radio.energy", e.Metric)
		case spec.ChecksOnly() && !e.Metric.OfPrograms() && !e.Metric.OfRadio():
			s.problems.Invalid(s.object, field+".metric", "%s is a figure of multicast, and this session has no group", e.Metric)
		case ptr.Deref(e.Min, 0) < 0:
			s.problems.Invalid(s.object, field+".min", "must be at least 0")
		case ptr.Deref(e.Max, 0) < 0:
			s.problems.Invalid(s.object, field+".max", "must be at least 0")
		}
	}
}

func metricHint(metric results.Metric, declared []results.Metric) string {
	if len(declared) == 0 {
		return "; add it to the check's metrics"
	}
	var names []string
	for _, known := range declared {
		names = append(names, string(known))
	}
	if hint := problem.DidYouMean(string(metric), names); hint != "" {
		return hint
	}
	return "; they declare " + strings.Join(names, ", ")
}

func isRecorded(metric results.Metric) bool {
	_, _, ok := metric.Distribution()
	return ok
}
