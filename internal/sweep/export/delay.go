package export

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/sweep"
	"github.com/hoplab/hoplab/internal/sweep/plot"
)

const (
	// delayPlot takes a metric's place in the name of the plot of the distribution of delay.
	delayPlot = "delay"
	// mostCurves is as many as a plot has colours for.
	mostCurves = 9
	// leastDelayMs is the resolution of the results. It keeps a delay of 0 on a logarithmic scale.
	leastDelayMs = 0.001
)

// delaysOf pools a row's seeds.
func delaysOf(row sweep.Row) []float64 {
	var runs []*results.Results
	for i := range row.Samples {
		if row.Samples[i].Failure == nil {
			runs = append(runs, &row.Samples[i].Results)
		}
	}
	return measure.PoolDelays(runs)
}

// delaysCSV has a line for each percentile of each row.
func delaysCSV(w io.Writer, summaries []sweep.Summary) error {
	return writeCSV(w, summaries, []string{"percentile", "delayMs"}, func(_ sweep.Summary, row sweep.Row) (lines [][]string) {
		for percent, delay := range delaysOf(row) {
			lines = append(lines, []string{strconv.Itoa(percent), numberCell(delay, true)})
		}
		return lines
	})
}

// delayChart has a curve for each row or, if those would be too many, for each row at the last point of X.
func delayChart(s sweep.Summary) plot.Chart {
	c := plot.Chart{
		Title: cmp.Or(s.Title, "Distribution of delay"), Note: "The deliveries of all seeds together",
		XTitle: "Delay (ms)", YTitle: "Share of deliveries", Ceiling: 1, Cumulative: true,
	}
	last := s.Rows[len(s.Rows)-1].Labels[s.X]
	series := s.Series()
	onlyLast := len(s.Rows) > mostCurves && len(series) > 1
	if onlyLast {
		c.Note += fmt.Sprintf(", at %s %s", s.X, last)
	}
	numeric := slices.ContainsFunc(s.Axes, func(axis sweep.Heading) bool { return axis.Name == s.X && axis.Numeric })
	for _, one := range series {
		for _, row := range one.Rows {
			label := row.Labels[s.X]
			switch {
			case onlyLast && label != last:
				continue
			case onlyLast:
				label = ""
			case numeric:
				label = s.X + " " + label
			}
			name := strings.Trim(one.Name+", "+label, ", ")
			if !ranAsPublished(row) {
				name = cmp.Or(name, row.Additions.Protocol) + " " + additionsMark
				c.Footnotes = []string{additionsFootnote}
			}
			c.Series = append(c.Series, curve(name, delaysOf(row)))
		}
	}
	return c
}

func curve(name string, percentiles []float64) plot.Series {
	drawn := plot.Series{Name: name}
	for percent, delay := range percentiles {
		drawn.Points = append(drawn.Points, plot.Point{X: max(delay, leastDelayMs), Y: float64(percent) / 100})
	}
	return drawn
}
