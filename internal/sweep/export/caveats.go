package export

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/sweep"
)

const additionsFootnote = additionsMark + " With hoplab's additions to the published protocol."

func ranAsPublished(row sweep.Row) bool { return row.Additions == nil }

// footnotes are those of a metric's plots, which travel without the table.
func footnotes(s sweep.Summary, metric results.Metric) (lines []string) {
	if describeAdditions(s) != "" {
		lines = append(lines, additionsFootnote)
	}
	return append(lines, caveats(s, metric)...)
}

// caveats are the lines that a reader needs beside the means of these metrics.
func caveats(s sweep.Summary, metrics ...results.Metric) (lines []string) {
	for _, metric := range metrics {
		lines = append(lines, describeLacking(s, metric)...)
		var caveat string
		for _, row := range s.Rows {
			for i := range row.Samples {
				caveat = cmp.Or(caveat, verdict.Caveat(metric, &row.Samples[i].Results))
			}
		}
		if caveat != "" {
			lines = append(lines, fmt.Sprintf("%s %s.", metric, caveat))
		}
	}
	return lines
}

// describeLacking says why runs have no value for a metric, and what that does to its means.
func describeLacking(s sweep.Summary, metric results.Metric) []string {
	var lacking []*sweep.Sample
	runs := 0
	for _, row := range s.Rows {
		lacking = append(lacking, row.Lacking(metric)...)
		runs += len(row.Samples)
	}
	if len(lacking) == 0 {
		return nil
	}
	first := &lacking[0].Results
	if metric == sweep.Lifetime && first.DepletedTerminals != nil {
		return []string{
			fmt.Sprintf("%s has no value in %d of %d runs, because no battery ran out.", metric, len(lacking), runs),
			"A variant with such a run has no mean, since that of the rest would be too short. Run for longer.",
		}
	}
	lines := []string{fmt.Sprintf("%s has no value in %d of %d runs; in the first, %s.", metric, len(lacking), runs, verdict.WhyUndefined(metric, first))}
	if hasMeanOfFewerSeeds(s, metric) {
		lines = append(lines, "Its means leave those runs out, and n counts the rest.")
	}
	return lines
}

func hasMeanOfFewerSeeds(s sweep.Summary, metric results.Metric) bool {
	return slices.ContainsFunc(s.Rows, func(row sweep.Row) bool {
		_, hasMean := row.Metrics[metric]
		return hasMean && len(row.Lacking(metric)) > 0
	})
}

// ofFewerSeeds keeps the metrics with a mean that leaves out a run that did not fail.
func ofFewerSeeds(summaries []sweep.Summary, metrics []results.Metric) []results.Metric {
	return slices.DeleteFunc(slices.Clone(metrics), func(metric results.Metric) bool {
		return !slices.ContainsFunc(summaries, func(s sweep.Summary) bool { return hasMeanOfFewerSeeds(s, metric) })
	})
}
