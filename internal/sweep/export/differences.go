package export

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/sweep"
	"github.com/hoplab/hoplab/internal/sweep/plot"
)

const unpairedNote = "A seed pairs with nothing if either run failed or has no number. There n counts the pairs, and - means none."

// differencePlot takes a metric's place in the name of the plot of its differences.
func differencePlot(metric results.Metric) results.Metric { return metric + "-difference" }

func meansOf(row sweep.Row) map[results.Metric]sweep.Estimate       { return row.Metrics }
func differencesOf(row sweep.Row) map[results.Metric]sweep.Estimate { return row.Differences }

// compared are the rows that have differences to show.
func compared(s sweep.Summary) []sweep.Row {
	return slices.DeleteFunc(slices.Clone(s.Rows), s.Against.Has)
}

func someUnpaired(s sweep.Summary, metric results.Metric) bool {
	return slices.ContainsFunc(compared(s), func(row sweep.Row) bool { return row.Differences[metric].N < len(row.Samples) })
}

func differenceNote(s sweep.Summary) string {
	if len(s.Rows[0].Samples) == 1 {
		return fmt.Sprintf("differences from %v with one seed, so no confidence intervals", s.Against)
	}
	return fmt.Sprintf("differences from %v, paired by seed, with 95%% confidence intervals", s.Against)
}

// differenceLines are the cells of the table of differences.
func differenceLines(s sweep.Summary) [][]string {
	lines := [][]string{{cmp.Or(s.Title, s.Name) + ": " + differenceNote(s)}, heading(s)}
	s.Rows = compared(s)
	for _, row := range s.Rows {
		lines = append(lines, cells(s, row, differencesOf, "%+.*f"))
	}
	if slices.ContainsFunc(s.Shown, func(metric results.Metric) bool { return someUnpaired(s, metric) }) {
		lines = append(lines, nil, []string{unpairedNote})
	}
	return lines
}

func differenceHeader(metrics []results.Metric) []string {
	header := []string{"against"}
	for _, name := range sweep.MetricNames(metrics) {
		header = append(header, name+"_diff", name+"_diff_ci95", name+"_pairs")
	}
	return header
}

// differenceCells are empty for a row that is compared with nothing.
func differenceCells(against *sweep.Reference, row sweep.Row, metrics []results.Metric) []string {
	if against == nil || against.Has(row) {
		return make([]string, len(differenceHeader(metrics)))
	}
	line := []string{textCell(against.String())}
	for _, metric := range metrics {
		e, paired := row.Differences[metric]
		line = append(line, numberCell(e.Mean, paired), intervalCell(e), strconv.Itoa(e.N))
	}
	return line
}

// differenceChart keeps the reference, at 0, so that each series has the colour that it has among the means.
func differenceChart(s sweep.Summary, metric results.Metric) plot.Chart {
	c := chartOf(s, metric, func(row sweep.Row) (sweep.Estimate, bool) {
		if s.Against.Has(row) {
			_, measured := row.Metrics[metric]
			return sweep.Estimate{N: len(row.Samples)}, measured
		}
		e, paired := row.Differences[metric]
		return e, paired
	})
	c.Signed = true
	c.YTitle += ", difference"
	c.Note = capital(differenceNote(s))
	if someUnpaired(s, metric) {
		c.Note += "; some seeds have no pair"
	}
	return c
}
