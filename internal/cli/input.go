package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/sweep"
)

// inputFlags are the flags of every command that reads manifests.
type inputFlags struct {
	protocols registry.Protocols
	traces    []string
	seed      int64
	duration  string
	protocol  string
	overrides []sweep.Setting
}

// register adds the flags, and makes the command's arguments its PATHs.
func (f *inputFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.traces, "trace", nil, "a movement file or a table of traffic that stands in for a ConfigMap, as `CONFIGMAP=FILE`; {seed} in FILE is the seed; give the name again for an ns-2 activity file")
	cmd.Flags().Int64Var(&f.seed, "seed", 0, "use the seed `N` in place of each RadioTopology's")
	cmd.Flags().StringVar(&f.duration, "duration", "", "use this `TIME`, such as 90s, in place of each MulticastSession's duration")
	cmd.Args = func(cmd *cobra.Command, paths []string) error {
		if len(paths) == 0 {
			return fmt.Errorf("give a PATH: a file, a folder, or - for standard input; see `%s --help`", cmd.CommandPath())
		}
		return nil
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
}

// input is what the paths and the flags gave, not yet validated.
type input struct {
	manifest.Input
	options  experiment.Options
	settings []sweep.Setting
	// problems are those of reading. prepare reports them with the rest.
	problems problem.List
}

func (f *inputFlags) load(cmd *cobra.Command, paths []string) *input {
	loaded, err := manifest.Load(paths, cmd.InOrStdin())
	in := &input{Input: loaded, problems: problem.Of(err), options: experiment.Options{Protocols: f.protocols, Traces: map[string]*resolve.File{}}}
	traces, err := f.tracePaths()
	in.problems.Add(err)
	for _, name := range slices.Sorted(maps.Keys(traces)) {
		file, err := experiment.OpenTrace(experiment.SplitTracePaths(traces[name])...)
		if in.problems.Add(err); err == nil {
			in.options.Traces[name] = file
		}
	}
	in.options.Partial = len(in.problems) > 0
	in.settings, err = f.settings(cmd)
	in.problems.Add(err)
	if !in.options.Partial { // What a setting lacks may only be unread.
		in.problems.Add(sweep.Apply(in.settings, in.Documents))
	}
	if cmd.Flags().Changed("seed") {
		in.problems.Add(in.Documents.OfKind(v1alpha1.KindRadioTopology).Override("spec.seed", f.seed, "--seed"))
	}
	if cmd.Flags().Changed("duration") {
		in.problems.Add(in.Documents.OfKind(v1alpha1.KindMulticastSession).Override("spec.duration", f.duration, "--duration"))
	}
	return in
}

// tracePaths gives each ConfigMap's file, or its two with a comma between.
func (f *inputFlags) tracePaths() (map[string]string, error) {
	paths, counts := map[string]string{}, map[string]int{}
	var problems problem.List
	for _, flag := range f.traces {
		name, path, _ := strings.Cut(flag, "=")
		switch counts[name]++; {
		case name == "" || path == "":
			problems.Add(fmt.Errorf("--trace %s: write it as CONFIGMAP=FILE, with the name that the manifest has in trace.configMap", flag))
		case counts[name] > 2:
			problems.Add(fmt.Errorf("--trace %s: ConfigMap %s already has a movement file and an activity file", flag, name))
		default:
			paths[name] = strings.TrimPrefix(paths[name]+",", ",") + path
		}
	}
	return paths, problems.Err()
}

// prepare validates the input, and prints its warnings. Its error holds every problem.
func (in *input) prepare(c *console) (*experiment.Experiment, error) {
	c.warnings(in.Warnings)
	prepared, err := experiment.Prepare(in.Documents, in.options)
	if problems := append(in.problems, problem.Of(err)...); len(problems) > 0 {
		return nil, problems
	}
	c.readings(prepared.Readings)
	c.warnings(prepared.Warnings)
	c.warnings(sweep.Unread(in.settings, prepared, in.options.Protocols))
	return prepared, nil
}

// readings say what was understood of each movement file.
func (c *console) readings(lines []string) {
	for _, line := range lines {
		c.tick("%s", output.Plain(line))
	}
}

func describe(objects *manifest.Objects) string {
	return fmt.Sprintf("%s, %s and %s", count(len(objects.Topologies), "topology", "topologies"),
		count(len(objects.Terminals), "terminal", "terminals"), count(len(objects.Sessions), "session", "sessions"))
}
