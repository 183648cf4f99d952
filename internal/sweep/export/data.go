package export

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hoplab/hoplab/internal/sweep"
)

// JSON writes everything, each run included.
func JSON(w io.Writer, summaries []sweep.Summary) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(map[string][]sweep.Summary{"experiments": summaries})
}

// CSV has a line for each row, with the mean and the interval of every metric.
func CSV(w io.Writer, summaries []sweep.Summary) error {
	header, metrics := []string{"seeds"}, sweep.MetricsOf(summaries)
	if ranPrograms(summaries) {
		header = append(header, "failed", "overloaded")
	}
	for _, name := range sweep.MetricNames(metrics) {
		header = append(header, name, name+"_ci95")
	}
	counted := ofFewerSeeds(summaries, metrics)
	for _, name := range sweep.MetricNames(counted) {
		header = append(header, name+"_n")
	}
	hasDifferences := slices.ContainsFunc(summaries, func(s sweep.Summary) bool { return s.Against != nil })
	if hasDifferences {
		header = append(header, differenceHeader(metrics)...)
	}
	hasAdditions := slices.ContainsFunc(summaries, func(s sweep.Summary) bool { return describeAdditions(s) != "" })
	if hasAdditions {
		header = append(header, "additions")
	}
	return writeCSV(w, summaries, header, func(s sweep.Summary, row sweep.Row) [][]string {
		line := []string{strconv.Itoa(len(row.Samples))}
		if ranPrograms(summaries) {
			failed, overloaded := row.LeftOut()
			line = append(line, strconv.Itoa(failed), strconv.Itoa(overloaded))
		}
		for _, metric := range metrics {
			e, measured := row.Metrics[metric]
			line = append(line, numberCell(e.Mean, measured), intervalCell(e))
		}
		for _, metric := range counted {
			line = append(line, strconv.Itoa(row.Metrics[metric].N))
		}
		if hasDifferences {
			line = append(line, differenceCells(s.Against, row, metrics)...)
		}
		if hasAdditions {
			line = append(line, additionsCell(row))
		}
		return [][]string{line}
	})
}

// runsCSV has a line for each seed of each row.
func runsCSV(w io.Writer, summaries []sweep.Summary) error {
	metrics := sweep.MetricsOf(summaries)
	header := []string{"seed"}
	if ranPrograms(summaries) {
		header = append(header, "outcome")
	}
	return writeCSV(w, summaries, append(header, sweep.MetricNames(metrics)...), func(_ sweep.Summary, row sweep.Row) (lines [][]string) {
		for _, sample := range row.Samples {
			line := []string{strconv.FormatInt(sample.Seed, 10)}
			switch {
			case sample.Failure != nil:
				line = append(line, sample.Failure.Reason)
			case ranPrograms(summaries):
				line = append(line, "Passed")
			}
			for _, metric := range metrics {
				line = append(line, numberCell(sample.Value(metric)))
			}
			lines = append(lines, line)
		}
		return lines
	})
}

func ranPrograms(summaries []sweep.Summary) bool { return len(summaries) > 0 && summaries[0].Programs }

// writeCSV starts each line with the experiment, and a column for each axis that any experiment has.
func writeCSV(w io.Writer, summaries []sweep.Summary, header []string, figures func(sweep.Summary, sweep.Row) [][]string) error {
	var axes []string
	first := []string{"experiment"}
	for _, s := range summaries {
		for _, axis := range s.Axes {
			if !slices.Contains(axes, axis.Name) {
				axes, first = append(axes, axis.Name), append(first, textCell(axis.Name))
			}
		}
	}
	lines := [][]string{slices.Concat(first, header)}
	for _, s := range summaries {
		for _, row := range s.Rows {
			place := []string{textCell(s.Name)}
			for _, axis := range axes {
				place = append(place, textCell(row.Labels[axis]))
			}
			for _, line := range figures(s, row) {
				lines = append(lines, slices.Concat(place, line))
			}
		}
	}
	return csv.NewWriter(w).WriteAll(lines)
}

func additionsCell(row sweep.Row) string {
	if row.Additions == nil {
		return ""
	}
	return strings.Join(row.Additions.Parameters, " ")
}

func intervalCell(e sweep.Estimate) string {
	if e.CI95 == nil {
		return ""
	}
	return numberCell(*e.CI95, true)
}

func numberCell(value float64, present bool) string {
	if !present {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// textCell puts an apostrophe before what a spreadsheet would run as a formula. A negative number stays one.
func textCell(text string) string {
	trimmed := strings.TrimSpace(text)
	if trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) && !json.Valid([]byte(text)) {
		return "'" + text
	}
	return text
}
