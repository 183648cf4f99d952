package output

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// mostSeedColumns keeps a seed's row within a terminal's width.
const mostSeedColumns = 4

// seedRows gives each seed's figures for the metrics that decide the verdict.
func seedRows(outcome Outcome) [][]string {
	status := &outcome.Session.Status
	if status.WorstSeed == nil {
		return nil
	}
	metrics := decidingMetrics(outcome)
	header := []string{"SEED"}
	for _, metric := range metrics {
		header = append(header, string(metric))
	}
	rows := [][]string{header}
	for _, run := range status.Seeds {
		row := []string{fmt.Sprint(run.Seed)}
		for _, metric := range metrics {
			cell := "-"
			if run.Results != nil {
				cell = figure(metric, run.Results)
			}
			row = append(row, cell)
		}
		rows = append(rows, append(row, remarkOn(run, *status.WorstSeed)))
	}
	rows[0] = append(rows[0], "")
	return rows
}

// decidingMetrics puts first those that fail the session.
func decidingMetrics(outcome Outcome) (metrics []results.Metric) {
	add := func(metric results.Metric) {
		if !slices.Contains(metrics, metric) && len(metrics) < mostSeedColumns {
			metrics = append(metrics, metric)
		}
	}
	for _, check := range outcome.Checks.Missed() {
		add(check.Metric)
	}
	for _, comparison := range outcome.Comparisons {
		if comparison.Regressed() {
			add(comparison.Metric)
		}
	}
	for _, check := range outcome.Checks {
		add(check.Metric)
	}
	for _, metric := range outcome.Session.Status.Results.Metrics() {
		if _, _, ofCheck := metric.Check(); ofCheck || metric == "deliveryRatio" {
			add(metric)
		}
	}
	return metrics
}

func remarkOn(run v1alpha1.SeedRun, worst int64) string {
	switch failed := run.Reason != v1alpha1.ReasonExpectationsMet; {
	case failed && run.Seed == worst:
		return run.Reason + ", the worst"
	case failed:
		return run.Reason
	case run.Seed == worst:
		return "the worst"
	}
	return ""
}
