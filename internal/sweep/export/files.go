package export

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/sweep"
	"github.com/hoplab/hoplab/internal/sweep/plot"
)

// Files writes results.csv, runs.csv, delays.csv, results.json, EXPERIMENT-delay.svg, and EXPERIMENT-METRIC.svg for each metric that is shown,
// with any differences in EXPERIMENT-METRIC-difference.svg. It removes the plots of the sweep that it replaces.
func Files(folder string, summaries []sweep.Summary) error {
	if err := removePlots(folder); err != nil {
		return err
	}
	for name, write := range map[string]func(io.Writer, []sweep.Summary) error{"results.csv": CSV, "runs.csv": runsCSV, "delays.csv": delaysCSV, "results.json": JSON} {
		var text bytes.Buffer
		if err := write(&text, summaries); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, name), text.Bytes(), 0o666); err != nil {
			return err
		}
	}
	for _, s := range summaries {
		for name, c := range chartsOf(s) {
			if err := os.WriteFile(filepath.Join(folder, plotName(s.Name, name)), c.SVG(), 0o666); err != nil {
				return err
			}
		}
	}
	return nil
}

func chartsOf(s sweep.Summary) map[results.Metric]plot.Chart {
	charts := map[results.Metric]plot.Chart{}
	if slices.ContainsFunc(s.Rows, func(row sweep.Row) bool { return !row.Samples[0].Results.ChecksOnly }) {
		charts[delayPlot] = delayChart(s)
	}
	add := func(name results.Metric, c plot.Chart) {
		if len(s.SharedMovement) > 0 {
			c.Note += "; all seeds share one trace"
		}
		charts[name] = c
	}
	for _, metric := range s.Shown {
		add(metric, meanChart(s, metric))
		if s.Against != nil {
			add(differencePlot(metric), differenceChart(s, metric))
		}
	}
	return charts
}

func meanChart(s sweep.Summary, metric results.Metric) plot.Chart {
	c := chartOf(s, metric, func(row sweep.Row) (sweep.Estimate, bool) {
		e, measured := row.Metrics[metric]
		return e, measured
	})
	c.Note = capital(note(s))
	if metric == "deliveryRatio" {
		c.Ceiling = 1
	}
	for i, series := range s.Series() {
		for _, fit := range s.Fits {
			if fit.Metric == metric && fit.Series == series.Name && fit.Law != nil {
				c.Log = true
				c.Series[i].Name = strings.TrimSpace(fmt.Sprintf("%s (exponent %.2f)", c.Series[i].Name, fit.Law.Exponent))
			}
		}
	}
	return c
}

// chartOf has a point for each row that has a figure.
func chartOf(s sweep.Summary, metric results.Metric, figure func(sweep.Row) (sweep.Estimate, bool)) plot.Chart {
	var x sweep.Heading
	if i := slices.IndexFunc(s.Axes, func(axis sweep.Heading) bool { return axis.Name == s.X }); i >= 0 {
		x = s.Axes[i]
	}
	c := plot.Chart{Title: cmp.Or(s.Title, inWords(metric)), XTitle: x.Title, YTitle: inWords(metric)}
	c.Footnotes = footnotes(s, metric)
	for _, series := range s.Series() {
		drawn := plot.Series{Name: series.Name}
		markedInLegend := series.Name != "" && !slices.ContainsFunc(series.Rows, ranAsPublished)
		if markedInLegend {
			drawn.Name += " " + additionsMark
		}
		for _, row := range series.Rows {
			label := row.Labels[x.Name]
			at, _ := strconv.ParseFloat(label, 64)
			if !x.Numeric {
				if !slices.Contains(c.Categories, label) {
					c.Categories = append(c.Categories, label)
				}
				at = float64(slices.Index(c.Categories, label))
			}
			e, measured := figure(row)
			if !measured {
				continue
			}
			var marks []string
			if !markedInLegend && !ranAsPublished(row) {
				marks = append(marks, additionsMark)
			}
			if e.N < len(row.Samples) {
				marks = append(marks, fmt.Sprintf("n=%d", e.N))
			}
			drawn.Points = append(drawn.Points, plot.Point{X: at, Y: e.Mean, Error: *cmp.Or(e.CI95, new(0.0)), Mark: strings.Join(marks, " ")})
		}
		c.Series = append(c.Series, drawn)
	}
	return c
}

// inWords turns meanDelayMs into "Mean delay (ms)".
func inWords(metric results.Metric) string {
	if check, name, ok := metric.Check(); ok {
		return check + ": " + name
	}
	if name, statistic, ok := metric.Distribution(); ok {
		return name + ": " + statistic
	}
	if metric == "energyPerDelivered" {
		return "Energy per delivery (J)"
	}
	if name, isCounter := metric.Counter(); isCounter {
		metric = results.Metric(name)
	}
	var words strings.Builder
	for _, letter := range metric {
		if unicode.IsUpper(letter) {
			words.WriteByte(' ')
		}
		words.WriteRune(unicode.ToLower(letter))
	}
	text := strings.Replace(words.String(), ".", ": ", 1)
	if before, found := strings.CutSuffix(text, " ms"); found {
		text = before + " (ms)"
	} else if before, found := strings.CutSuffix(text, " kbps"); found {
		text = before + " (kbit/s)"
	} else if before, found := strings.CutSuffix(text, " seconds"); found {
		text = before + " (s)"
	} else if before, found := strings.CutSuffix(text, " joules"); found {
		text = before + " (J)"
	} else if strings.HasSuffix(text, " per delivered") {
		text = strings.Replace(text, " per delivered", " transmissions per delivery", 1)
	}
	return capital(text)
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }
