package export

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/sweep"
)

// JournalName is the file of finished runs in a sweep's folder.
const JournalName = "journal.jsonl"

var (
	tableKind   = outfile.Matching("a sweep's table", `^experiment,`)
	resultsKind = outfile.Matching("a sweep's results", `^\{\s*"experiments":\s*\[\s*\{\s*"name":(?s:.*)"shown":`)
	journalKind = outfile.Matching("a sweep's journal", `^\{"engine":`)
	plotKind    = outfile.Matching("a sweep's plot", `^(<\?xml[^>]*>\s*)?<svg xmlns="http://www.w3.org/2000/svg" role="img"`)
)

// Claim reserves the journal and all that Files will write, in a folder that exists.
func Claim(files *outfile.Set, flag, folder string, plan *sweep.Plan) error {
	var problems problem.List
	claim := func(name string, kind outfile.Kind) {
		problems.Add(files.Claim(flag, filepath.Join(folder, name), kind))
	}
	claim(JournalName, journalKind)
	claim("results.csv", tableKind)
	claim("runs.csv", tableKind)
	claim("delays.csv", tableKind)
	claim("results.json", resultsKind)
	for _, e := range plan.Experiments() {
		claim(plotName(e.Name, delayPlot), plotKind)
		for _, metric := range e.Metrics {
			claim(plotName(e.Name, metric), plotKind)
			if e.Reference() != nil {
				claim(plotName(e.Name, differencePlot(metric)), plotKind)
			}
		}
	}
	return problems.Err()
}

func plotName(experiment string, metric results.Metric) string {
	return fmt.Sprintf("%s-%s.svg", experiment, metric)
}

// removePlots removes those of the sweep whose results.json is in the folder, which would not match the next one's tables.
func removePlots(folder string) error {
	var earlier struct {
		Experiments []struct {
			Name    string
			Shown   []results.Metric
			Against *sweep.Reference
		}
	}
	text, _ := os.ReadFile(filepath.Join(folder, "results.json"))
	_ = json.Unmarshal(text, &earlier) // With no earlier sweep there is nothing to remove.
	for _, e := range earlier.Experiments {
		plots := []results.Metric{delayPlot}
		for _, metric := range e.Shown {
			plots = append(plots, metric)
			if e.Against != nil {
				plots = append(plots, differencePlot(metric))
			}
		}
		for _, metric := range plots {
			path := filepath.Join(folder, filepath.Base(plotName(e.Name, metric)))
			if plotKind.Check(path) != nil {
				continue
			}
			if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
