package results

import (
	"slices"
	"strings"

	"github.com/hoplab/hoplab/protocol/drop"
)

const (
	dropsPrefix  = "drops."
	missedPrefix = "missed."
)

// Breakdowns lists the metrics drops.REASON and missed.CAUSE. Metrics leaves them out, as they are many and mostly 0.
func Breakdowns() []Metric {
	var metrics []Metric
	for reason := range drop.Reasons {
		metrics = append(metrics, Metric(dropsPrefix+reason.String()))
	}
	for _, cause := range Causes() {
		metrics = append(metrics, Metric(missedPrefix+cause))
	}
	return metrics
}

// IsBreakdown reports whether the metric has the form of one of Breakdowns.
func (m Metric) IsBreakdown() bool {
	return strings.HasPrefix(string(m), dropsPrefix) || m.isMissed()
}

func (m Metric) isMissed() bool { return strings.HasPrefix(string(m), missedPrefix) }

// breakdown is Value for one of Breakdowns. A run that counts a kind leaves out some of its zeros.
func (r *Results) breakdown(metric Metric) (value float64, ok bool) {
	if !slices.Contains(Breakdowns(), metric) {
		return 0, false
	}
	_, name, _ := strings.Cut(string(metric), ".")
	if metric.isMissed() {
		return float64(r.Missed[Cause(name)]), r.Explained()
	}
	return float64(r.Drops[name]), len(r.Drops) > 0
}
