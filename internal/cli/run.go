package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

type runCommand struct {
	input   inputFlags
	report  reportFlags
	pcap    pcapFlags
	raw     rawFlags
	save    saveFlag
	files   outfile.Set
	seeds   int64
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
With --local --virtual-time those programs run in virtual time too.
PATH is a file, a folder, a kustomization, or - for standard input.

Exit status: 0 all expectations met, 1 one missed or a regression, 2 bad input.`,
		Example: `  hoplab run experiment.yaml
  hoplab run experiment.yaml --trace moves=setdest.tcl --seed 7
  hoplab run experiment.yaml --protocol ODMRP --set radio.range=150
  hoplab run experiment.yaml --report out.html
  hoplab run experiment.yaml --events events.csv.gz
  hoplab run experiment.yaml -o json > saved.json
  hoplab run experiment.yaml --baseline saved.json --junit results.xml
  hoplab run experiment.yaml --seeds 10
  hoplab run lab/ --save-baseline lab/baseline.yaml
  hoplab run experiment.yaml --local
  hoplab run experiment.yaml --local --virtual-time
  hoplab run experiment.yaml --cluster --namespace lab`,
		RunE: r.run,
	}
	r.input.register(cmd)
	r.input.registerSettings(cmd)
	r.report.register(cmd)
	r.save.register(cmd)
	r.pcap.register(cmd)
	r.raw.register(cmd)
	cmd.Flags().Int64Var(&r.seeds, "seeds", 0, "run with `N` seeds, in place of each RadioTopology's seeds, and judge the means")
	cmd.Flags().BoolVar(&r.explain, "explain", false, "give the cause of each missed delivery, even if every expectation is met")
	r.cluster.register(cmd)
	r.local.register(cmd)
	cmd.Flags().BoolVarP(&r.quiet, "quiet", "q", false, "show no progress")
	return cmd
}

func (r *runCommand) run(cmd *cobra.Command, paths []string) error {
	problems := problem.Of(r.report.check())
	problems.Add(r.claimOutputs(cmd, paths))
	problems.Add(r.report.withdrawJUnit(cmp.Or(problems.Err(), errUnfinished)))
	if len(problems) > 0 {
		return problems
	}
	if err := r.local.isolate(cmd); err != nil {
		if errors.As(err, new(local.Exit)) {
			return err
		}
		return r.report.fail(err)
	}
	c := newConsole(cmd)
	c.quiet = r.quiet
	c.warnings(r.report.unusedFlags(cmd))
	objects, err := r.execute(cmd, c, paths)
	if errors.Is(err, local.ErrInterrupted) {
		return r.writePartial(cmd, c, objects)
	}
	if err != nil {
		return r.report.fail(err)
	}
	err = r.report.write(cmd, c, objects)
	if err != nil {
		r.save.refuse(c)
		return err
	}
	if err := r.save.write(c, objects.Sessions); err != nil {
		return r.report.fail(err)
	}
	return nil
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
	in.options.Programs = r.local.enabled || r.cluster.enabled
	in.options.Endless = r.local.enabled && !r.local.virtualTime
	if cmd.Flags().Changed("seeds") {
		in.problems.Add(in.Documents.OfKind(v1alpha1.KindRadioTopology).Override("spec.seeds", r.seeds, "--seeds"))
	}
	in.problems.Add(r.save.setAside(in))
	in.problems.Add(r.report.loadBaseline())
	in.problems.Add(r.cluster.open(cmd, in))
	prepared, err := in.prepare(c)
	if err != nil {
		return nil, err
	}
	if err := r.report.matchBaseline(c, prepared.Objects()); err != nil {
		return nil, err
	}
	if err := r.save.check(in, prepared.Objects().Sessions); err != nil {
		return nil, err
	}
	for _, files := range r.records() {
		defer files.close()
	}
	if err := r.raw.open(cmd, &r.files, prepared.Labs); err != nil {
		return nil, err
	}
	if err := r.pcap.open(cmd, &r.files, prepared.Labs); err != nil {
		return nil, err
	}
	c.tick("Read %s", describe(prepared.Objects()))
	if r.cluster.enabled {
		return r.cluster.run(cmd.Context(), c, in, prepared, &r.report.page, &r.pcap, &r.raw)
	}
	if r.explain {
		for _, lab := range prepared.Labs {
			lab.Explain()
		}
	}
	for _, lab := range prepared.Labs {
		lab.BaselineFile = r.report.baseline
	}
	var watched []*experiment.Lab
	if r.local.enabled {
		watched, err = r.runSeedsLocally(cmd.Context(), c, in, prepared.Labs)
	} else {
		watched, err = r.runVirtually(cmd.Context(), c, prepared.Labs)
	}
	if _, failed := errors.AsType[*terminal.Failure](err); failed {
		r.keepAfterFailure(c, watched)
		return nil, err
	}
	if err != nil && !errors.Is(err, local.ErrInterrupted) {
		return nil, err
	}
	return prepared.Objects(), cmp.Or(r.keep(c, watched), err)
}

// runVirtually gives the runs that observe has watched: one of each lab, or the one in which a protocol failed.
func (r *runCommand) runVirtually(ctx context.Context, c *console, labs []*experiment.Lab) (watched []*experiment.Lab, err error) {
	running := c.begin("Running " + nameOf(labs))
	err = experiment.RunSideBySide(ctx, labs, r.observe, running.progress)
	running.end(err, fmt.Sprintf("Ran %s for %v of virtual time%s", nameOf(labs), longestOf(labs), seedsOf(labs)))
	if failure, failed := errors.AsType[*experiment.ProtocolError](err); failed {
		lab := failure.Lab
		if lab.Origin() != lab && r.watches() {
			lab, _ = r.replay(ctx, c, lab.Origin(), lab.Topology.Spec.Seed) // It fails in the same way.
		}
		if lab == nil || ctx.Err() != nil {
			return nil, err
		}
		return []*experiment.Lab{lab}, err
	}
	if err != nil {
		return nil, err
	}
	explainFailures(ctx, c, labs)
	return r.replayWorstSeeds(ctx, c, labs)
}

// watches reports whether any flag needs observe to see a run.
func (r *runCommand) watches() bool {
	return r.report.page.path != "" || slices.ContainsFunc(r.records(), func(l *labFiles) bool { return len(l.files) > 0 })
}

// records are the files that are written as a run goes.
func (r *runCommand) records() []*labFiles {
	return []*labFiles{&r.pcap.labFiles, &r.raw.events, &r.raw.movement}
}

// keep picks, of the runs that observe was given, those whose records are to be written.
func (r *runCommand) keep(c *console, runs []*experiment.Lab) error {
	r.report.page.show(runs)
	var problems problem.List
	for _, files := range r.records() {
		problems.Add(files.keep(c, runs))
	}
	return problems.Err()
}

// keepAfterFailure writes the capture and the report of the time before a protocol failed.
func (r *runCommand) keepAfterFailure(c *console, runs []*experiment.Lab) {
	var sessions []*v1alpha1.MulticastSession
	for _, lab := range runs {
		sessions = append(sessions, lab.Sessions...)
	}
	problems := problem.Of(r.keep(c, runs))
	if len(runs) > 0 {
		problems.Add(r.report.page.write(c, output.Outcomes(sessions, nil)))
	}
	c.warnings(problems)
}

// observe applies --report and the records to a run on this machine: a lab, or one seed of it.
func (r *runCommand) observe(lab *experiment.Lab) virtual.Options {
	var options virtual.Options
	for _, files := range r.records() {
		options = files.observe(lab, options)
	}
	r.report.page.record(lab, &options)
	return options
}

func longestOf(labs []*experiment.Lab) (longest time.Duration) {
	for _, lab := range labs {
		longest = max(longest, lab.Duration())
	}
	return longest
}

// seedsOf is such as ", with each of 5 seeds,", and "" if no lab has several.
func seedsOf(labs []*experiment.Lab) string {
	most := 1
	for _, lab := range labs {
		most = max(most, len(lab.Seeds()))
	}
	if most == 1 {
		return ""
	}
	return fmt.Sprintf(", with each of %d seeds,", most)
}

// nameOf is the name of a lab's topology, or the number of several.
func nameOf(labs []*experiment.Lab) string {
	if len(labs) == 1 {
		return labs[0].Topology.Name
	}
	return fmt.Sprintf("%d topologies", len(labs))
}
