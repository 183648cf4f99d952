package clusterrun

import (
	"context"
	"errors"
	"fmt"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Follow waits until each session's run has a verdict, or cannot start, and gives the objects with their status.
// It tells news of each session, whenever it has read one whose status is about this run.
func (r *Run) Follow(ctx context.Context, news func(*v1alpha1.MulticastSession)) (*manifest.Objects, error) {
	objects := r.experiment.Objects()
	followers := map[int]*follower{}
	for i := range objects.Sessions {
		followers[i] = &follower{Run: r, heard: time.Now(), due: time.Now().Add(r.patience)}
	}
	for {
		for i, wanted := range objects.Sessions {
			f := followers[i]
			if f == nil {
				continue
			}
			session, err := f.poll(ctx, wanted)
			if err != nil {
				return nil, problem.Problem{Object: resolve.Ref(v1alpha1.KindMulticastSession, wanted), Cause: err.Error()}
			}
			if session == nil {
				continue
			}
			if news(session); session.Status.Phase.Finished() || meta.IsStatusConditionTrue(session.Status.Conditions, v1alpha1.ConditionStalled) {
				objects.Sessions[i] = session
				delete(followers, i)
			}
		}
		if len(followers) == 0 {
			return objects, r.readLabs(ctx, objects)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(r.pollInterval):
		}
	}
}

// follower follows one session. It polls, which rides out an API server's restart with no more ado.
type follower struct {
	*Run
	// heard is when the API server last answered, and due when the operator must have moved on.
	heard, due time.Time
	stage      string
	generation int64
}

// poll gives nil while there is nothing to say of this run.
func (f *follower) poll(ctx context.Context, wanted *v1alpha1.MulticastSession) (*v1alpha1.MulticastSession, error) {
	limited, cancel := context.WithTimeout(ctx, 15*time.Second)
	defer cancel()
	session, err := kube.Get[v1alpha1.MulticastSession](limited, f.cluster, v1alpha1.KindMulticastSession, wanted.Namespace, wanted.Name)
	switch {
	case apierrors.IsNotFound(err):
		return nil, errors.New("it was deleted before its run ended")
	case err != nil && time.Since(f.heard) > f.patience:
		return nil, fmt.Errorf("no answer from the cluster for %v: %w", f.patience, err)
	case err != nil:
		return nil, ctx.Err()
	case session.Annotations[v1alpha1.RerunAnnotation] != f.request, f.generation != 0 && session.Generation != f.generation:
		return nil, errors.New("someone else changed it, or asked for another run, before this one ended")
	}
	f.heard, f.generation = time.Now(), session.Generation
	status := &session.Status
	ours := status.Run != nil && status.Run.Request == f.request && status.ObservedGeneration == session.Generation
	if ours {
		f.reach(fmt.Sprint(status.Run.Number, status.Phase, status.Run.QueueTime, len(status.Seeds)), session)
	}
	if time.Now().After(f.due) {
		return nil, errors.New("the operator has not answered: see that its pod is running, and read its log")
	}
	if !ours {
		return nil, nil
	}
	return session, nil
}

// reach allows each stage of a run the time that the operator does, and some more.
func (f *follower) reach(stage string, session *v1alpha1.MulticastSession) {
	if stage == f.stage {
		return
	}
	allowed := session.Spec.Cluster.StartTimeoutOrDefault()
	if session.Status.Phase == v1alpha1.PhaseRunning {
		allowed = session.Spec.Duration.Duration
	}
	f.stage, f.due = stage, time.Now().Add(allowed+f.patience)
}

func (r *Run) readLabs(ctx context.Context, into *manifest.Objects) error {
	into.Terminals = nil
	for i, lab := range r.experiment.Labs {
		topology, err := kube.Get[v1alpha1.RadioTopology](ctx, r.cluster, v1alpha1.KindRadioTopology, lab.Topology.Namespace, lab.Topology.Name)
		if apierrors.IsNotFound(err) {
			continue // The sessions' status says so.
		}
		terminals, listErr := r.terminalsOf(ctx, lab)
		if err := errors.Join(err, listErr); err != nil {
			return err
		}
		into.Topologies[i], into.Terminals = topology, append(into.Terminals, terminals...)
	}
	return nil
}
