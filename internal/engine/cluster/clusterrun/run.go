// Package clusterrun takes an experiment through a cluster: it applies the manifests, asks for a new run
// of each session, and follows those to their end. It knows nothing of the command line.
package clusterrun

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// Run is one experiment on one cluster.
type Run struct {
	// KeepEvidence, if set before Apply, has each session's run leave evidence even if it passes.
	KeepEvidence bool

	cluster    *kube.Cluster
	experiment *experiment.Experiment
	// documents are in the order in which they are applied.
	documents manifest.Documents
	// request is the annotation's value, which tells this run's status from any other's.
	request string

	pollInterval time.Duration
	// patience is how long the operator, or the API server, may take to answer.
	patience time.Duration
}

// PlaceIn puts the documents that name no namespace in this one. It comes before experiment.Prepare.
func PlaceIn(documents manifest.Documents, namespace string) error {
	var problems problem.List
	for _, d := range documents {
		if metadata, ok := d.Content["metadata"].(map[string]any); ok && (metadata["namespace"] == nil || metadata["namespace"] == "") {
			problems.Add(d.Set("metadata.namespace", namespace))
		}
	}
	return problems.Err()
}

// New takes documents that PlaceIn has placed, what they were prepared into, and the files that stand in for ConfigMaps.
func New(cluster *kube.Cluster, documents manifest.Documents, prepared *experiment.Experiment, traces map[string]*resolve.File) (*Run, error) {
	r := &Run{
		cluster: cluster, experiment: prepared, request: time.Now().UTC().Format(time.RFC3339) + "-" + rand.Text()[:8],
		pollInterval: 500 * time.Millisecond, patience: 3 * time.Minute,
	}
	standIns, err := traceConfigMaps(prepared, traces)
	seen := map[problem.Object]bool{}
	all := append(standIns, documents...)
	// Sessions come last, so that all they need is there when they ask for a run.
	for _, kind := range []string{manifest.KindConfigMap, v1alpha1.KindRadioTopology, v1alpha1.KindTerminal, v1alpha1.KindMulticastSession} {
		for _, d := range all.OfKind(kind) {
			if object := d.Object(); !seen[object] && !madeByFleet(d) {
				seen[object], r.documents = true, append(r.documents, d)
			}
		}
	}
	return r, err
}

// Leftovers are the Terminals and sessions that the cluster has on the experiment's topologies, and the
// experiment has not. They share its air, and would change its results.
func (r *Run) Leftovers(ctx context.Context) (leftovers []problem.Object, err error) {
	note := func(kind string, object metav1.Object) {
		ref := resolve.Ref(kind, object)
		if object.GetDeletionTimestamp() == nil && !slices.ContainsFunc(r.documents, func(d *manifest.Document) bool { return d.Object() == ref }) {
			leftovers = append(leftovers, ref)
		}
	}
	for _, lab := range r.experiment.Labs {
		terminals, err := r.terminalsOf(ctx, lab)
		if err != nil {
			return nil, err
		}
		for _, terminal := range slices.DeleteFunc(terminals, resolve.MadeByFleet) {
			note(v1alpha1.KindTerminal, terminal)
		}
		sessions, err := kube.List[v1alpha1.MulticastSession](ctx, r.cluster, v1alpha1.KindMulticastSession, lab.Topology.Namespace)
		if err != nil {
			return nil, err
		}
		for _, session := range sessions {
			if session.Spec.Topology == lab.Topology.Name {
				note(v1alpha1.KindMulticastSession, session)
			}
		}
	}
	return leftovers, nil
}

func (r *Run) terminalsOf(ctx context.Context, lab *experiment.Lab) ([]*v1alpha1.Terminal, error) {
	terminals, err := kube.List[v1alpha1.Terminal](ctx, r.cluster, v1alpha1.KindTerminal, lab.Topology.Namespace)
	if apierrors.IsNotFound(err) {
		return nil, fmt.Errorf("hoplab is not installed on the cluster at %s: run `helm install hoplab charts/hoplab --namespace hoplab-system --create-namespace`", r.cluster.Config.Host)
	}
	slices.SortFunc(terminals, func(a, b *v1alpha1.Terminal) int { return resolve.CompareNames(a.Name, b.Name) })
	return slices.DeleteFunc(terminals, func(t *v1alpha1.Terminal) bool { return t.Spec.Topology != lab.Topology.Name }), err
}

// Applied names what Apply applies.
func (r *Run) Applied() (objects []problem.Object) {
	for _, d := range r.documents {
		objects = append(objects, d.Object())
	}
	return objects
}

// Delete deletes objects, the last first, and does not wait for their pods.
func (r *Run) Delete(ctx context.Context, objects []problem.Object) error {
	var errs []error
	for _, object := range slices.Backward(objects) {
		if err := r.cluster.Objects(object.Kind, object.Namespace).Delete(ctx, object.Name, metav1.DeleteOptions{}); err != nil && !apierrors.IsNotFound(err) {
			errs = append(errs, problem.Problem{Object: object, Cause: "cannot be deleted: " + strings.TrimSpace(err.Error())})
		}
	}
	return errors.Join(errs...)
}
