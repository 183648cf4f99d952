package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/clusterrun"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/output"
)

// clusterFlags make `hoplab run` use a cluster in place of virtual time.
type clusterFlags struct {
	enabled, prune, delete bool
	kube                   kube.Flags

	cluster *kube.Cluster
	// logs is the folder for --logs, or "".
	logs string
}

func (f *clusterFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.BoolVar(&f.enabled, "cluster", false, "apply the experiment to the cluster in the kubeconfig, and follow a new run of it there")
	flags.BoolVar(&f.prune, "prune", false, "with --cluster, first delete the other Terminals and sessions on the experiment's topologies")
	flags.BoolVar(&f.delete, "delete", false, "with --cluster, delete the experiment's objects afterwards")
	f.kube.Register(flags)
}

// open reads the kubeconfig, and gives the input its namespace.
func (f *clusterFlags) open(cmd *cobra.Command, in *input) (err error) {
	if !f.enabled {
		for _, name := range []string{"prune", "delete", "kubeconfig", "context", "namespace"} {
			if cmd.Flags().Changed(name) {
				return fmt.Errorf("--%s goes only with --cluster", name)
			}
		}
		return nil
	}
	if logs := cmd.Flags().Lookup("logs"); logs.Changed {
		f.logs = logs.Value.String()
		if err := checkFolder(f.logs); err != nil {
			return fmt.Errorf("--logs: %w", err)
		}
	}
	if f.cluster, err = f.kube.Open(); err != nil {
		return err
	}
	return clusterrun.PlaceIn(in.Documents, f.cluster.Namespace)
}

func (f *clusterFlags) run(ctx context.Context, c *console, in *input, prepared *experiment.Experiment, page *pageFlag, pcap *pcapFlags, raw *rawFlags) (*manifest.Objects, error) {
	traces, err := experiment.FixedTraces(in.options.Traces)
	if err != nil {
		return nil, err
	}
	run, err := clusterrun.New(f.cluster, in.Documents, prepared, traces)
	if err == nil {
		err = f.clear(ctx, c, run)
	}
	if err != nil {
		return nil, err
	}
	if f.delete {
		defer deleteApplied(ctx, c, run)
	}
	run.KeepEvidence = f.logs != ""
	captures := pcap.follow(ctx, f.cluster)
	defer captures.stop()
	if err := run.Apply(ctx); err != nil {
		return nil, err
	}
	c.tick("Applied %s to %s", count(len(run.Applied()), "object", "objects"), f.cluster.Config.Host)
	defer page.follow(ctx, f.cluster, prepared.Labs)()
	running := &clusterProgress{phase: c.begin("Running on the cluster"), said: map[string]string{}, ends: map[string]time.Time{}}
	objects, err := run.Follow(ctx, func(session *v1alpha1.MulticastSession) {
		running.news(session)
		captures.news(session)
	})
	running.end(err, "Ran on the cluster")
	captures.keep(c)
	if err == nil {
		raw.fetchMovement(ctx, c, f.cluster, objects.Sessions)
	}
	if err == nil && f.logs != "" {
		fetchLogs(ctx, c, f.cluster, objects.Sessions, f.logs)
	}
	return objects, err
}

func (f *clusterFlags) clear(ctx context.Context, c *console, run *clusterrun.Run) error {
	leftovers, err := run.Leftovers(ctx)
	if err != nil || len(leftovers) == 0 {
		return err
	}
	if f.prune {
		if err = run.Delete(ctx, leftovers); err == nil {
			c.tick("Pruned %s", count(len(leftovers), "object", "objects"))
		}
		return err
	}
	var problems problem.List
	for _, object := range leftovers {
		problems.Invalid(object, "", "is on the cluster but not in the input, and would share its air: delete it, or give --prune")
	}
	return problems
}

// deleteApplied works after Ctrl-C too. Its failure does not change the verdict.
func deleteApplied(ctx context.Context, c *console, run *clusterrun.Run) {
	ctx, cancel := context.WithTimeoutCause(context.WithoutCancel(ctx), time.Minute, errors.New("the cluster took over a minute"))
	defer cancel()
	if err := run.Delete(ctx, run.Applied()); err != nil {
		c.warnings(problem.Of(err))
		return
	}
	c.tick("Deleted %s", count(len(run.Applied()), "object", "objects"))
}

// clusterProgress prints each new thing that a session's status says, and a bar for the run that ends last.
type clusterProgress struct {
	*phase
	said map[string]string
	ends map[string]time.Time
}

func (p *clusterProgress) news(session *v1alpha1.MulticastSession) {
	outcome := output.Outcome{Session: session}
	name, message := outcome.Name(), output.Plain(outcome.Message())
	if message != p.said[name] && !session.Status.Phase.Finished() && !p.quiet {
		if p.said[name] = message; p.style.Terminal {
			fmt.Fprint(p.w, clearLine)
		}
		fmt.Fprintf(p.w, "  %s: %s\n", name, message)
	}
	if session.Status.Phase != v1alpha1.PhaseRunning {
		delete(p.ends, name)
		return
	}
	if _, known := p.ends[name]; !known { // By this machine's clock, which may not be the cluster's.
		p.ends[name] = time.Now().Add(session.Spec.Duration.Duration)
	}
	var last time.Time
	for _, end := range p.ends {
		if end.After(last) {
			last = end
		}
	}
	p.progress(float64(time.Since(p.started)) / float64(last.Sub(p.started)))
}
