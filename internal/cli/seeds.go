package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/present/output"
)

// replayWorstSeeds runs each lab's worst seed again for the flags that watch a run, which spares the other seeds that cost.
// It gives the labs that were watched.
func (r *runCommand) replayWorstSeeds(ctx context.Context, c *console, labs []*experiment.Lab) ([]*experiment.Lab, error) {
	watched := slices.Clone(labs)
	for i, lab := range labs {
		if !lab.HasSeeds() || !r.watches() {
			continue
		}
		var err error
		watched[i], err = r.replay(ctx, c, lab, lab.WorstSeed())
		if err != nil {
			return nil, err
		}
	}
	return watched, nil
}

func (r *runCommand) replay(ctx context.Context, c *console, lab *experiment.Lab, seed int64) (*experiment.Lab, error) {
	one, err := lab.WithSeed(seed)
	if err != nil {
		return nil, err
	}
	what := fmt.Sprintf("%s again with seed %d, to record it", lab.Topology.Name, seed)
	running := c.begin("Running " + what)
	err = experiment.RunSideBySide(ctx, []*experiment.Lab{one}, r.observe, running.progress)
	running.end(err, "Ran "+what)
	return one, err
}

// runSeedsLocally runs labs in real time, with one seed after another, so that no run slows the next.
// Each is watched, since none can be repeated exactly. It gives the runs that are to be shown: each lab's worst, or those that an error ended.
func (r *runCommand) runSeedsLocally(ctx context.Context, c *console, in *input, labs []*experiment.Lab) (watched []*experiment.Lab, err error) {
	ended := map[*experiment.Lab][]*experiment.Lab{}
	for round := 0; err == nil; round++ {
		var runs []*experiment.Lab
		runs, err = runsOfRound(labs, round)
		if err != nil {
			return nil, err
		}
		if len(runs) == 0 {
			break
		}
		err = r.runLocally(ctx, c, in, runs, r.beginRound(c, runs, round))
		if round > 0 && err != nil && ctx.Err() != nil {
			err = local.ErrInterrupted
		}
		if err != nil && !errors.Is(err, local.ErrInterrupted) {
			return runs, err
		}
		for _, run := range runs {
			if !slices.ContainsFunc(run.Sessions, isUnfinished) {
				ended[run.Origin()] = append(ended[run.Origin()], run)
			}
		}
	}
	for _, lab := range labs {
		if runs := ended[lab]; lab.HasSeeds() && len(runs) > 0 {
			lab.Combine(runs)
			lab = runs[lab.WorstSeed()-lab.Seeds()[0]]
		}
		watched = append(watched, lab)
	}
	return watched, err
}

func isUnfinished(s *v1alpha1.MulticastSession) bool { return !s.Status.Phase.Finished() }

// runsOfRound gives a run of each lab that has so many seeds.
func runsOfRound(labs []*experiment.Lab, round int) (runs []*experiment.Lab, err error) {
	for _, lab := range labs {
		if round >= len(lab.Seeds()) {
			continue
		}
		if lab.HasSeeds() {
			lab, err = lab.WithSeed(lab.Seeds()[round])
			if err != nil {
				return nil, err
			}
		}
		runs = append(runs, lab)
	}
	return runs, nil
}

// beginRound announces the seed, if there are several, and gives the folder for its logs.
func (r *runCommand) beginRound(c *console, runs []*experiment.Lab, round int) (logs string) {
	var seeds []string
	most := 0
	for _, run := range runs {
		if run.Origin() != run {
			seeds = append(seeds, fmt.Sprint(run.Topology.Spec.Seed))
			most = max(most, len(run.Origin().Seeds()))
		}
	}
	if len(seeds) == 0 {
		return r.local.logs
	}
	seeds = slices.Compact(seeds)
	if !c.quiet {
		fmt.Fprintf(c.w, "Seed %s (%d of %d)\n", strings.Join(seeds, " and "), round+1, most)
	}
	return filepath.Join(r.local.logs, "seed."+seeds[0]) // No namespace has a dot in its name.
}

// argumentsKey finds the command line in a context.
type argumentsKey struct{}

// notRepeated are the flags that a command which repeats one seed leaves out: those that would replace the whole run's outputs.
var notRepeated = []string{"seed", "seeds", "junit", "report", "pcap", "pcap-terminal", "output", "save-baseline", "events", "movement"}

// writeRepeats prints, for each worst seed, the command that runs it alone.
func writeRepeats(w io.Writer, cmd *cobra.Command, outcomes []output.Outcome) {
	var seeds []int64
	for _, outcome := range outcomes {
		if worst := outcome.Session.Status.WorstSeed; worst != nil && !slices.Contains(seeds, *worst) {
			seeds = append(seeds, *worst)
			fmt.Fprintf(w, "  Repeat the worst seed of %s:  %s\n", outcome.Name(), output.Plain(repeatCommand(cmd, *worst)))
		}
	}
}

func repeatCommand(cmd *cobra.Command, seed int64) string {
	words := []string{cmd.CommandPath()}
	for _, path := range cmd.Flags().Args() {
		if len(path) > 1 && path[0] == '-' {
			path = "./" + path
		}
		words = append(words, shellWord(path))
	}
	// A flag's value cannot always be read back, so the line is parsed again, into a set that is then thrown away.
	again := pflag.NewFlagSet("", pflag.ContinueOnError)
	again.AddFlagSet(cmd.Flags())
	arguments, _ := cmd.Context().Value(argumentsKey{}).([]string)
	_ = again.ParseAll(arguments, func(flag *pflag.Flag, value string) error { // It has been parsed before.
		switch {
		case slices.Contains(notRepeated, flag.Name):
		case flag.NoOptDefVal == "":
			words = append(words, "--"+flag.Name, shellWord(value))
		case value == flag.NoOptDefVal:
			words = append(words, "--"+flag.Name)
		}
		return nil
	})
	return fmt.Sprintf("%s --seed %d --seeds 1", strings.Join(words, " "), seed)
}
