package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/output"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// localFlags make `hoplab run` run the user's programs on this machine.
type localFlags struct {
	enabled, virtualTime bool
	logs                 string
	// reviewed says that the warnings about the templates have been given, which hold for every seed.
	reviewed bool
}

const virtualTimeUsage = "with --local, run the programs on the lab's clock, which stands still while they compute and jumps when all are asleep"

var errVirtualTimeAlone = errors.New("--virtual-time goes only with --local; without either flag, a run is in virtual time and has no programs")

func (f *localFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.enabled, "local", false, "run in real time on this machine, with each template's commands in namespaces of their own")
	cmd.Flags().StringVar(&f.logs, "logs", "hoplab-logs", "write each program's and check's output to a file in this `FOLDER`; the default is for --local, and --cluster writes none unless asked")
	cmd.Flags().BoolVar(&f.virtualTime, "virtual-time", false, virtualTimeUsage)
	cmd.MarkFlagsMutuallyExclusive("local", "cluster")
}

// isolate returns nil only in the process that is to do the work.
func (f *localFlags) isolate(cmd *cobra.Command) error {
	if !f.enabled {
		if f.virtualTime {
			return errVirtualTimeAlone
		}
		onCluster, _ := cmd.Flags().GetBool("cluster")
		if cmd.Flags().Changed("logs") && !onCluster {
			return errors.New("--logs goes only with --local or --cluster")
		}
		return nil
	}
	ctx, err := local.Isolate(cmd.Context(), local.Streams{In: rawInput(cmd), Out: cmd.OutOrStdout(), Err: cmd.ErrOrStderr()})
	if err == nil {
		cmd.SetContext(ctx)
	}
	return err
}

func (r *runCommand) runLocally(ctx context.Context, c *console, in *input, labs []*experiment.Lab, logs string) error {
	unused, err := local.Review(labs)
	if err != nil {
		return in.Documents.Locate(problem.Of(err))
	}
	if len(unused) > 0 && !r.local.reviewed {
		c.warnings(problem.List{{Cause: local.DescribeUnused(unused)}})
	}
	r.local.reviewed = true
	r.report.page.local = true
	observers, pages := map[*experiment.Lab]virtual.Options{}, map[*experiment.Lab]*livePage{}
	for _, lab := range labs {
		observers[lab] = r.observe(lab)
		pages[lab], err = serveLive(lab, r.report.baseline)
		if err != nil {
			return err
		}
		defer pages[lab].end()
	}
	var mu sync.Mutex // for the console
	running := c.begin("Running")
	bar, stopBar := context.WithCancel(ctx)
	var passed timePassed
	showProgress := sync.OnceFunc(func() { go showTimePassing(bar, &mu, running, labs, &passed) })
	err = local.Run(ctx, labs, local.Options{
		Logs: logs, VirtualTime: r.local.virtualTime,
		Warn: func(cause string) {
			mu.Lock()
			defer mu.Unlock()
			c.makeRoom()
			c.warnings(problem.List{{Cause: cause}})
		},
		Prepare: func(lab *experiment.Lab, e *virtual.Engine, later func(func())) {
			if prepare := observers[lab].Prepare; prepare != nil {
				prepare(e)
			}
			passed.follow(lab, e, later)
			pages[lab].watch(e, later)
		},
		Steerable: func(lab *experiment.Lab, steering steer.Lab) { pages[lab].steering.Store(&steering) },
		Changed: func(lab *experiment.Lab, change local.Change) {
			pages[lab].show(change.Sessions)
			mu.Lock()
			defer mu.Unlock()
			c.news(change)
		},
		Started: func(lab *experiment.Lab, took time.Duration, logs string) {
			mu.Lock()
			defer mu.Unlock()
			announce(c, lab, took, pages[lab], logs)
			showProgress()
		},
	})
	stopBar()
	mu.Lock()
	defer mu.Unlock()
	if r.local.virtualTime {
		running.end(err, fmt.Sprintf("Ran for %v of virtual time", longestOf(labs)))
	} else {
		running.end(err, "Ran by the wall clock")
	}
	return err
}

func isEndless(s *v1alpha1.MulticastSession) bool { return s.Spec.Duration == nil }

func announce(c *console, lab *experiment.Lab, took time.Duration, page *livePage, logs string) {
	c.tick("Started %s of %s in %v", count(len(lab.Terminals), "terminal", "terminals"), lab.Topology.Name, took.Round(time.Millisecond))
	if c.quiet || len(lab.Terminals) == 0 {
		return
	}
	fmt.Fprintf(c.w, "  Watch it:         http://%s/\n", page.address)
	fmt.Fprintf(c.w, "  Steer it:         http://%s/%s\n", page.address, page.helm.Fragment())
	fmt.Fprintf(c.w, "  Open a shell:     hoplab exec %s\n", lab.Terminals[0].Name)
	if logs != "" {
		fmt.Fprintf(c.w, "  Programs' output: %s\n", output.Plain(logs))
	}
	if slices.ContainsFunc(lab.Sessions, isEndless) {
		fmt.Fprintln(c.w, "  End it:           Ctrl-C")
	}
}

func showTimePassing(ctx context.Context, mu *sync.Mutex, running *phase, labs []*experiment.Lab, passed *timePassed) {
	if slices.ContainsFunc(labs, func(lab *experiment.Lab) bool { return slices.ContainsFunc(lab.Sessions, isEndless) }) {
		return
	}
	for ; ctx.Err() == nil; time.Sleep(200 * time.Millisecond) {
		mu.Lock()
		if ctx.Err() == nil {
			running.progress(passed.least())
		}
		mu.Unlock()
	}
}

// timePassed asks the labs' own clocks how far they have come.
type timePassed struct {
	mu   sync.Mutex
	labs []func() float64
}

func (p *timePassed) follow(lab *experiment.Lab, e *virtual.Engine, later func(func())) {
	var now atomic.Int64
	whole := float64(max(lab.Duration(), 1))
	p.mu.Lock()
	defer p.mu.Unlock()
	p.labs = append(p.labs, func() float64 {
		later(func() { now.Store(int64(e.Queue.Now())) })
		return float64(now.Load()) / whole
	})
}

// least is the fraction that the lab which is furthest behind had run when it was last asked.
func (p *timePassed) least() float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	least := 1.0
	for _, fraction := range p.labs {
		least = min(least, fraction())
	}
	return least
}
