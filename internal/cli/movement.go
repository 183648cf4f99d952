package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/present/movement"
	"github.com/hoplab/hoplab/internal/world/steer"
)

type movementRecorder struct {
	ctx     context.Context
	console *console
	out     io.WriteCloser
	run     *experiment.Lab
	// A run on this machine has an engine, unless it was interrupted before it started. One on a cluster has what was fetched.
	engine  *virtual.Engine
	fetched *steer.Log
}

func (r *movementRecorder) watch(e *virtual.Engine) {
	r.engine = e
	e.Medium.SteeringLog().Unbounded = true
}

func (r *movementRecorder) finish() (string, error) {
	steered := new(steer.Log)
	var end time.Duration
	switch {
	case r.fetched != nil:
		steered = r.fetched
		end = r.run.Duration()
	case r.engine != nil:
		steered = r.engine.Medium.SteeringLog()
		end = r.engine.Queue.Now()
	}
	if !slices.ContainsFunc(r.run.Sessions, isEndless) {
		end = min(end, r.run.Duration())
	}
	ctx := r.ctx
	if ctx.Err() != nil { // The interrupt was what ended the run.
		ctx = context.WithoutCancel(ctx)
	}
	if lacking := len(movement.Lacking(steered, end)); lacking > 0 {
		r.console.warnings(problem.Of(fmt.Errorf("--movement: a replay will lack %s for links or power, which the file has only as comments", count(lacking, "order", "orders"))))
	}
	err := movement.Write(ctx, r.out, &r.run.Scenario.Topology, steered, end)
	return fmt.Sprintf("%v of movement", end.Round(time.Millisecond)), cmp.Or(err, r.out.Close())
}

// checkMovementOnCluster refuses the labs whose medium will have forgotten the run by its end.
func checkMovementOnCluster(labs []*experiment.Lab) error {
	for _, lab := range labs {
		released := lab.Topology.Spec.ReleasePods
		if len(lab.Seeds()) > 1 || released != nil && *released {
			return fmt.Errorf("--movement on a cluster needs one seed and no releasePods, because it asks the medium of %s once the run has ended", lab.Topology.Name)
		}
	}
	return nil
}

// fetchMovement writes --movement for the labs that have run on a cluster. Its failure does not change the verdict.
func (f *rawFlags) fetchMovement(ctx context.Context, c *console, cluster *kube.Cluster, sessions []*v1alpha1.MulticastSession) {
	for _, file := range f.movement.files {
		steered, err := fetchSteering(ctx, cluster, file.lab.Topology, sessions)
		if err == nil {
			file.run = file.lab
			file.recorder = &movementRecorder{ctx: ctx, console: c, out: zippedAs(file.path, file.file), run: file.lab, fetched: steered}
			err = f.movement.keep(c, []*experiment.Lab{file.lab})
		}
		if err != nil {
			c.warnings(problem.Of(fmt.Errorf("--movement: %s was not written: %w", file.path, err)))
		}
	}
}

func fetchSteering(ctx context.Context, cluster *kube.Cluster, topology *v1alpha1.RadioTopology, sessions []*v1alpha1.MulticastSession) (*steer.Log, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	steered, err := cluster.SteeringLog(ctx, topology.Namespace, topology.Name)
	switch {
	case err != nil:
		return nil, err
	case steered.Full:
		return nil, fmt.Errorf("a medium keeps only the first %d orders", steer.MostLogged)
	case steered.Edited:
		return nil, errors.New("a terminal's position was edited during the run")
	}
	logged := int64(len(steered.Jumps) + len(steered.Switches))
	for _, session := range sessions {
		measured := session.Status.Results
		ours := session.Namespace == topology.Namespace && session.Spec.Topology == topology.Name
		if ours && (measured == nil || measured.Steering.FromOutside+measured.Steering.ByPrograms > logged) {
			return nil, fmt.Errorf("the medium does not have the run of session %s", session.Name)
		}
	}
	return steered, nil
}
