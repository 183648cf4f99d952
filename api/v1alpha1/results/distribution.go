package results

import (
	"maps"
	"slices"
	"strings"
)

// Distribution summarises the values that a protocol recorded under one name, at all its terminals.
// Percentiles are right to within 0.1%. With a count of 0, the other figures have no value.
type Distribution struct {
	// Count is how many values there were.
	Count int64 `json:"count"`
	// Mean is their mean.
	Mean float64 `json:"mean"`
	// Min is the least.
	Min float64 `json:"min"`
	// P5 is the 5th percentile.
	P5 float64 `json:"p5"`
	// P50 is the median.
	P50 float64 `json:"p50"`
	// P95 is the 95th percentile.
	P95 float64 `json:"p95"`
	// P99 is the 99th percentile.
	P99 float64 `json:"p99"`
	// Max is the greatest.
	Max float64 `json:"max"`
}

const distributionPrefix = "distributions."

var statistics = []string{"count", "mean", "min", "p5", "p50", "p95", "p99", "max"}

// Distribution takes a metric such as distributions.hops.p95 apart. ok is false for any other kind of metric.
func (m Metric) Distribution() (name, statistic string, ok bool) {
	rest, ok := strings.CutPrefix(string(m), distributionPrefix)
	name, statistic, _ = strings.Cut(rest, ".")
	return name, statistic, ok
}

func (r *Results) distributionMetrics() (metrics []Metric) {
	for _, name := range slices.Sorted(maps.Keys(r.Distributions)) {
		for _, statistic := range statistics {
			metrics = append(metrics, Metric(distributionPrefix+name+"."+statistic))
		}
	}
	return metrics
}

func (r *Results) distributionValue(name, statistic string) (value float64, ok bool) {
	d, found := r.Distributions[name]
	i := slices.Index(statistics, statistic)
	if !found || i < 0 || d.Count == 0 && statistic != "count" {
		return 0, false
	}
	return []float64{float64(d.Count), d.Mean, d.Min, d.P5, d.P50, d.P95, d.P99, d.Max}[i], true
}
