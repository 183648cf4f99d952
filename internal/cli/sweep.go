package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/outfile"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/sweep"
	"github.com/hoplab/hoplab/internal/sweep/export"
	"github.com/hoplab/hoplab/internal/sweep/job"
)

const defaultSweepPods = 8

var sweepFormats = map[string]func(io.Writer, []sweep.Summary) error{"table": export.Table, "csv": export.CSV, "json": export.JSON}

type sweepCommand struct {
	study          studyFlags
	folder, format string
	parallel       int
	quiet, dryRun  bool
	onCluster      bool
	local          bool
	virtualTime    bool
	cluster        job.Options
}

func newSweep(protocols registry.Protocols) *cobra.Command {
	s := sweepCommand{study: studyFlags{input: inputFlags{protocols: protocols}}}
	cmd := &cobra.Command{
		Use:   "sweep PATH...",
		Short: "Compare variants of an experiment over many seeds",
		Long: `Run every combination of some values over many seeds, and give means with 95% confidence intervals
as a table, CSV, JSON and SVG plots. The same command resumes a sweep that was interrupted.

PATH is manifests, as for hoplab run; or a sweep file, whose name ends in sweep.yaml, or its folder.
Expectations are not judged. With --local, a run that fails or is overloaded is shown as such, and is in no mean.`,
		Example: `  hoplab sweep experiment.yaml --protocol MRDC,ODMRP,Flooding --speed 1,5,10,20
  hoplab sweep experiment.yaml --vary radio.range=150,200,250 --seeds 30 --metric p95DelayMs
  hoplab sweep experiments/mrdc --only speed
  hoplab sweep daemon.yaml --local --vary radio.range=150,250 --seeds 5
  hoplab sweep experiments/mrdc --seeds 100 --cluster --parallel 50`,
		RunE: s.run,
	}
	s.study.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&s.folder, "out", "sweep-results", "the `FOLDER` for CSV, JSON, plots and finished runs")
	flags.StringVarP(&s.format, "output", "o", "table", "the `FORMAT` to print: table, csv or json")
	flags.IntVarP(&s.parallel, "parallel", "j", 0, "do up to `N` runs at a time (default one for each core, or 8 pods)")
	flags.BoolVar(&s.dryRun, "dry-run", false, "validate every run, and do none")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress")
	flags.BoolVar(&s.local, "local", false, "run in real time on this machine, with your programs and checks")
	flags.BoolVar(&s.virtualTime, "virtual-time", false, virtualTimeUsage)
	flags.BoolVar(&s.onCluster, "cluster", false, "run as a Kubernetes Indexed Job")
	flags.StringVar(&s.cluster.Image, "image", "hoplab:dev", "with --cluster, the `IMAGE` of this version of hoplab")
	flags.StringVarP(&s.cluster.Namespace, "namespace", "n", "", "with --cluster, the Job's `NAMESPACE`")
	flags.StringVar(&s.cluster.Kubeconfig, "kubeconfig", "", "with --cluster, the kubeconfig `FILE`")
	flags.StringVar(&s.cluster.Context, "context", "", "with --cluster, the kubeconfig `CONTEXT`")
	cmd.MarkFlagsMutuallyExclusive("local", "cluster")
	return cmd
}

func (s *sweepCommand) check(cmd *cobra.Command) error {
	switch {
	case sweepFormats[s.format] == nil:
		return fmt.Errorf("--output must be table, csv or json, not %q; --out names the folder", s.format)
	case s.virtualTime && !s.local:
		return errVirtualTimeAlone
	case s.parallel < 0:
		return fmt.Errorf("--parallel must be at least 1, not %d", s.parallel)
	case !s.onCluster && slices.ContainsFunc([]string{"image", "namespace", "context"}, cmd.Flags().Changed):
		return errors.New("--image, --namespace and --context need --cluster")
	case !s.onCluster && s.cluster.Kubeconfig != "":
		return errors.New("--kubeconfig needs --cluster")
	}
	return nil
}

func (s *sweepCommand) run(cmd *cobra.Command, paths []string) error {
	if err := s.check(cmd); err != nil {
		return err
	}
	study, err := s.study.read(cmd, paths)
	if err != nil {
		return err
	}
	c := newConsole(cmd)
	c.quiet = s.quiet
	study.Programs = s.local
	plan, err := study.Plan(cmd.Context(), cmd.InOrStdin())
	if err != nil {
		return err
	}
	c.readings(plan.Readings)
	c.warnings(plan.Warnings)
	c.tick("Validated %s of %s", count(len(plan.Runs), "run", "runs"), count(len(plan.Variants), "variant", "variants"))
	if s.dryRun {
		return nil
	}
	summaries, err := s.execute(cmd, c, plan)
	if err != nil {
		return err
	}
	if err := errors.Join(export.Files(s.folder, summaries), sweepFormats[s.format](cmd.OutOrStdout(), summaries)); err != nil {
		return err
	}
	c.tick("Wrote results.csv, runs.csv, results.json and the plots to %s", s.folder)
	if !slices.ContainsFunc(summaries, hasMeans) {
		c.errors(errors.New("every run failed or was overloaded, so nothing was measured"))
		return errMissed
	}
	return nil
}

func hasMeans(s sweep.Summary) bool {
	return slices.ContainsFunc(s.Rows, func(row sweep.Row) bool {
		failed, overloaded := row.LeftOut()
		return failed+overloaded < len(row.Samples)
	})
}

func (s *sweepCommand) execute(cmd *cobra.Command, c *console, plan *sweep.Plan) ([]sweep.Summary, error) {
	engine, err := sweep.ThisEngine()
	if err != nil {
		return nil, err
	}
	executor := sweep.Local(s.parallel)
	if s.onCluster {
		s.cluster.Pods = cmp.Or(s.parallel, defaultSweepPods)
		s.cluster.Warn = func(cause string) { c.warnings(problem.List{{Cause: cause}}) }
		executor, engine = s.cluster.Execute, engine+" "+s.cluster.Image
	}
	if s.local {
		executor = s.localExecutor(c)
		engine += " with programs"
	}
	if s.virtualTime {
		engine += " in virtual time"
	}
	if err := os.MkdirAll(s.folder, 0o777); err != nil {
		return nil, fmt.Errorf("--out: %w", err)
	}
	var files outfile.Set
	files.Streams(rawInput(cmd), cmd.OutOrStdout())
	if err := export.Claim(&files, "--out", s.folder, plan); err != nil {
		return nil, err
	}
	journal, err := sweep.OpenJournal(filepath.Join(s.folder, export.JournalName), engine)
	if err != nil {
		return nil, err
	}
	defer journal.Close()

	remaining := len(plan.Remaining(journal).Runs)
	if reused := len(plan.Runs) - remaining; reused > 0 {
		c.tick("Reusing %s, finished before or equal to another", count(reused, "run", "runs"))
	}
	running := c.begin("Doing " + count(remaining, "run", "runs"))
	err = plan.Execute(cmd.Context(), journal, executor, running.progress)
	running.end(err, "Did "+count(remaining, "run", "runs"))
	if err != nil {
		if kept := len(plan.Runs) - len(plan.Remaining(journal).Runs); kept > 0 {
			c.tick("Kept %d of %d runs in %s; the same command resumes", kept, len(plan.Runs), s.folder)
		}
		return nil, err
	}
	if s.local { // The user's programs may be others by the next sweep.
		if err := journal.Expire(); err != nil {
			return nil, err
		}
	}
	c.warnings(plan.IdleAxes(journal))
	return plan.Summarise(journal), nil
}

// newSweepWorker is what the pods of a sweep's Job run.
func newSweepWorker(protocols registry.Protocols) *cobra.Command {
	cmd := &cobra.Command{
		Use: job.WorkerCommand + " FOLDER INDEX SHARES", Hidden: true, Args: cobra.ExactArgs(3),
		RunE: func(cmd *cobra.Command, args []string) error {
			index, indexErr := strconv.Atoi(args[1])
			shares, sharesErr := strconv.Atoi(args[2])
			if err := errors.Join(indexErr, sharesErr); err != nil {
				return err
			}
			return job.Work(cmd.Context(), protocols, os.DirFS(args[0]), index, shares, cmd.OutOrStdout())
		},
	}
	cmd.AddCommand(newSweepLocalRun(protocols))
	return cmd
}
