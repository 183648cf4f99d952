// Package export writes the summaries of a sweep as a table, CSV, JSON and plots.
package export

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/sweep"
)

// additionsMark ends the row of a protocol that did not run as published.
const additionsMark = "†"

// Table writes each experiment's chosen metrics, its fits and its differences.
func Table(w io.Writer, summaries []sweep.Summary) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	line := func(cells ...string) {
		for i := range cells {
			cells[i] = output.Plain(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	for i, s := range summaries {
		if i > 0 {
			line()
		}
		line(cmp.Or(s.Title, s.Name) + ": " + note(s))
		header := heading(s)
		if s.Programs {
			header = append(header, "runs")
		}
		line(header...)
		for _, row := range s.Rows {
			figures := cells(s, row, meansOf, "%.*f")
			if s.Programs {
				figures = append(figures, describeRuns(row))
			}
			if row.Additions != nil {
				figures[len(figures)-1] += " " + additionsMark
			}
			line(figures...)
		}
		if additions := describeAdditions(s); additions != "" {
			line()
			line(additionsMark + " With hoplab's additions: " + additions + ". `--set asPublished=true` turns them off.")
		}
		if notes := caveats(s, s.Shown...); len(notes) > 0 {
			line()
			for _, text := range notes {
				line(text)
			}
		}
		if len(s.SharedMovement) > 0 {
			line()
			line(capital(sweep.DescribeSharedMovement(s.SharedMovement)) + ".")
		}
		if failures := describeFailures(s); len(failures) > 0 {
			line()
			for _, failure := range failures {
				line(failure)
			}
		}
		if len(s.Fits) > 0 {
			line()
		}
		for _, fit := range s.Fits {
			line(describeFit(fit, s.X))
		}
		if s.Against != nil {
			line()
			for _, figures := range differenceLines(s) {
				line(figures...)
			}
		}
	}
	return table.Flush()
}

func note(s sweep.Summary) string {
	someLeftOut := slices.ContainsFunc(s.Rows, func(row sweep.Row) bool {
		failed, overloaded := row.LeftOut()
		return failed+overloaded > 0
	})
	seeds := len(s.Rows[0].Samples)
	if seeds > 1 && someLeftOut {
		return fmt.Sprintf("means of up to %d seeds, with 95%% confidence intervals; failed and overloaded runs are left out", seeds)
	}
	if seeds > 1 {
		return fmt.Sprintf("means of %d seeds, with 95%% confidence intervals", seeds)
	}
	return "one seed, so no confidence intervals"
}

func heading(s sweep.Summary) (names []string) {
	for _, axis := range s.Axes {
		names = append(names, axis.Name)
	}
	return append(names, sweep.MetricNames(s.Shown)...)
}

// describeAdditions is such as "SMF (startupFlooding); MAODV (yielding)", and "" if no row has any.
func describeAdditions(s sweep.Summary) string {
	var kinds []string
	for _, row := range s.Rows {
		if row.Additions == nil {
			continue
		}
		kind := fmt.Sprintf("%s (%s)", row.Additions.Protocol, strings.Join(row.Additions.Parameters, ", "))
		if !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	return strings.Join(kinds, "; ")
}

// cells gives a row's labels and figures. The format takes a precision and a mean.
func cells(s sweep.Summary, row sweep.Row, figures func(sweep.Row) map[results.Metric]sweep.Estimate, format string) (cells []string) {
	for _, axis := range s.Axes {
		cells = append(cells, row.Labels[axis.Name])
	}
	for _, metric := range s.Shown {
		// A column shares its precision: four figures of its largest mean.
		size := func(row sweep.Row) float64 { return math.Abs(figures(row)[metric].Mean) }
		largest := slices.MaxFunc(s.Rows, func(a, b sweep.Row) int { return cmp.Compare(size(a), size(b)) })
		decimals := 0
		if mean := size(largest); mean > 0 {
			decimals = min(max(3-int(math.Floor(math.Log10(max(mean, min(10*mean, 1))))), 0), 6)
		}
		e, measured := figures(row)[metric]
		text := fmt.Sprintf(format, decimals, e.Mean) + plusMinus(e.CI95, decimals)
		switch {
		case !measured:
			cells = append(cells, "-")
		case e.N < len(row.Samples):
			cells = append(cells, fmt.Sprintf("%s (n=%d)", text, e.N))
		default:
			cells = append(cells, text)
		}
	}
	return cells
}

// describeRuns is such as "7 passed, 2 failed, 1 overloaded".
func describeRuns(row sweep.Row) string {
	failed, overloaded := row.LeftOut()
	text := fmt.Sprintf("%d passed", len(row.Samples)-failed-overloaded)
	if failed > 0 {
		text += fmt.Sprintf(", %d failed", failed)
	}
	if overloaded > 0 {
		text += fmt.Sprintf(", %d overloaded", overloaded)
	}
	return text
}

// describeFailures gives the first of each row.
func describeFailures(s sweep.Summary) (lines []string) {
	for _, row := range s.Rows {
		i := slices.IndexFunc(row.Samples, func(sample sweep.Sample) bool { return sample.Failure != nil })
		if i < 0 {
			continue
		}
		var place string
		for _, axis := range s.Axes {
			place += axis.Name + "=" + row.Labels[axis.Name] + " "
		}
		failure := row.Samples[i].Failure
		lines = append(lines, fmt.Sprintf("%sseed=%d %s: %s (logs in %s)", place, row.Samples[i].Seed, failure.Reason, failure.Message, failure.Logs))
	}
	return lines
}

func plusMinus(ci95 *float64, decimals int) string {
	if ci95 == nil {
		return ""
	}
	return fmt.Sprintf(" ± %.*f", decimals, *ci95)
}

func describeFit(fit sweep.Fit, x string) string {
	subject := fmt.Sprintf("%s over %s", fit.Metric, x)
	if fit.Series != "" {
		subject += " for " + fit.Series
	}
	if fit.Law == nil {
		return subject + ": no power law, since fewer than two points are above 0"
	}
	return fmt.Sprintf("%s: exponent %.3f%s, coefficient %.4g, R² %.3f", subject, fit.Law.Exponent, plusMinus(fit.Law.CI95, 3), fit.Law.Coefficient, fit.Law.RSquared)
}
