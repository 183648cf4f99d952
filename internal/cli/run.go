package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/registry"
)

type runCommand struct {
	input   inputFlags
	report  reportFlags
	pcap    pcapFlags
	quiet   bool
	explain bool
	cluster clusterFlags
	local   localFlags
}

func newRun(protocols registry.Protocols) *cobra.Command {
	r := runCommand{input: inputFlags{protocols: protocols}, report: reportFlags{protocols: protocols}}
	cmd := &cobra.Command{
		Use:   "run PATH...",
		Short: "Run an experiment in virtual time, and judge its results",
		Long: `Run an experiment in virtual time, and judge its results against its expectations.
With --local or --cluster it runs in real time, with your own programs.
PATH is a file, a folder, a kustomization, or - for standard input.

Exit status: 0 all expectations met, 1 one missed or a regression, 2 bad input.`,
		Example: `  hoplab run experiment.yaml
  hoplab run experiment.yaml --trace moves=setdest.tcl --seed 7
  hoplab run experiment.yaml --report out.html
  hoplab run experiment.yaml -o json > saved.json
  hoplab run experiment.yaml --baseline saved.json --junit results.xml
  hoplab run experiment.yaml --local
  hoplab run experiment.yaml --cluster --namespace lab`,
		RunE: r.run,
	}
	r.input.register(cmd)
	r.report.register(cmd)
	r.pcap.register(cmd)
	cmd.Flags().BoolVar(&r.explain, "explain", false, "give the cause of each missed delivery, even if every expectation is met")
	r.cluster.register(cmd)
	r.local.register(cmd)
	cmd.Flags().BoolVarP(&r.quiet, "quiet", "q", false, "show no progress")
	return cmd
}

func (r *runCommand) run(cmd *cobra.Command, paths []string) error {
	if err := r.report.check(); err != nil {
		return err
	}
	if err := r.local.isolate(cmd); err != nil {
		if errors.As(err, new(local.Exit)) {
			return err
		}
		return r.report.fail(err)
	}
	c := newConsole(cmd)
	c.quiet = r.quiet
	objects, err := r.execute(cmd, c, paths)
	if errors.Is(err, local.ErrInterrupted) {
		return r.writePartial(cmd, c, objects)
	}
	if err != nil {
		return r.report.fail(err)
	}
	return r.report.write(cmd, c, objects)
}

// writePartial reports what a run had measured when it was cut short.
func (r *runCommand) writePartial(cmd *cobra.Command, c *console, objects *manifest.Objects) error {
	if err := r.report.write(cmd, c, objects); err != nil && !errors.Is(err, errMissed) {
		c.errors(err)
	}
	return local.ErrInterrupted
}

// execute gives the objects with their status.
func (r *runCommand) execute(cmd *cobra.Command, c *console, paths []string) (*manifest.Objects, error) {
	in := r.input.load(cmd, paths)
	in.options.Programs, in.options.Endless = r.local.enabled || r.cluster.enabled, r.local.enabled
	in.problems.Add(r.report.loadBaseline())
	in.problems.Add(r.cluster.open(cmd, in))
	prepared, err := in.prepare(c)
	if err != nil {
		return nil, err
	}
	if err := r.report.matchBaseline(c, prepared.Objects()); err != nil {
		return nil, err
	}
	defer r.pcap.close()
	if err := r.pcap.open(cmd, prepared.Labs); err != nil {
		return nil, err
	}
	c.tick("Read %s", describe(prepared.Objects()))
	if r.local.enabled {
		err := r.runLocally(cmd.Context(), c, in, prepared.Labs)
		if err != nil && !errors.Is(err, local.ErrInterrupted) {
			return nil, err
		}
		return prepared.Objects(), cmp.Or(r.pcap.keep(c), err)
	}
	if r.cluster.enabled {
		return r.cluster.run(cmd.Context(), c, in, prepared, &r.report.page)
	}
	if err := r.runVirtually(cmd.Context(), c, prepared.Labs); err != nil {
		return nil, err
	}
	explainFailures(cmd.Context(), c, prepared.Labs)
	return prepared.Objects(), r.pcap.keep(c)
}

func (r *runCommand) runVirtually(ctx context.Context, c *console, labs []*experiment.Lab) error {
	running := c.begin("Running " + nameOf(labs))
	err := experiment.RunSideBySide(ctx, labs, r.observe, running.progress)
	running.end(err, fmt.Sprintf("Ran %s for %v of virtual time", nameOf(labs), longestOf(labs)))
	return err
}

// observe applies --explain, --pcap and --report to a lab that is to run on this machine.
func (r *runCommand) observe(lab *experiment.Lab) virtual.Options {
	if r.explain {
		lab.Explain()
	}
	options := r.pcap.observe(lab, virtual.Options{})
	r.report.page.record(lab, &options)
	return options
}

func longestOf(labs []*experiment.Lab) (longest time.Duration) {
	for _, lab := range labs {
		longest = max(longest, lab.Duration())
	}
	return longest
}

// nameOf is the name of a lab's topology, or the number of several.
func nameOf(labs []*experiment.Lab) string {
	if len(labs) == 1 {
		return labs[0].Topology.Name
	}
	return fmt.Sprintf("%d topologies", len(labs))
}
