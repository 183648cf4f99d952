package cli

import (
	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/outfile"
)

// claimOutputs comes before anything is written, even the JUnit file of an error. A flag whose files are named
// after the topologies claims them from r.files once those are known.
func (r *runCommand) claimOutputs(cmd *cobra.Command, paths []string) error {
	r.files.Streams(rawInput(cmd), cmd.OutOrStdout())
	r.files.Reads(paths...)
	traces, _ := r.input.tracePaths() // Loading the input gives the error.
	for _, trace := range traces {
		r.files.Reads(experiment.TraceFiles(trace)...)
	}
	if r.report.baselineFile != "" {
		r.files.Reads(r.report.baselineFile)
	}
	var problems problem.List
	claim := func(flag, path string, kind outfile.Kind) {
		if path != "" {
			problems.Add(r.files.Claim(flag, path, kind))
		}
	}
	claim("--junit", r.report.junit, outfile.JUnit)
	if len(problems) > 0 {
		r.report.junit = "" // The file is not hoplab's to write.
	}
	claim("--report", r.report.page.path, outfile.Page)
	problems.Add(r.save.claim(cmd, &r.files))
	return problems.Err()
}
