package controllers

import (
	"context"
	"maps"
	"slices"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/protocol/packet"
)

// fleetWork is what must be done for the Terminals on the cluster to be those of the fleets.
type fleetWork struct {
	// unwritten are to be created or, if they have a resource version, updated.
	unwritten []*v1alpha1.Terminal
	surplus   []*v1alpha1.Terminal
	// fleetsUnknown says that some fleet cannot be expanded, so nothing is known to be surplus.
	fleetsUnknown bool
}

// addFleets puts the fleets' Terminals in place of those that fleets made earlier.
// It is given the topology's Terminals, and a way to find any other in the namespace.
func (l *labObjects) addFleets(existing []*v1alpha1.Terminal, elsewhere func(name string) *v1alpha1.Terminal) {
	wanted, err := resolve.Fleets(l.topology, l.files.Traces)
	l.problems.Add(err)
	l.fleetsUnknown = err != nil
	byName := make(map[string]*v1alpha1.Terminal, len(existing))
	for _, terminal := range existing {
		byName[terminal.Name] = terminal
	}
	l.terminals = slices.DeleteFunc(l.terminals, resolve.MadeByFleet)
	for _, want := range wanted {
		have := byName[want.Name]
		if have == nil {
			have = elsewhere(want.Name)
		}
		if have != nil && !l.made(have) {
			l.problems.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, l.topology), "spec.fleets",
				"fleet %s makes Terminal %s, but RadioTopology %s has one of that name in the same namespace", want.Labels[v1alpha1.FleetLabel], have.Name, have.Spec.Topology)
			continue
		}
		delete(byName, want.Name)
		l.terminals = append(l.terminals, l.upToDate(want, have))
	}
	for _, left := range byName {
		switch {
		case !l.made(left) || left.DeletionTimestamp != nil:
		case l.fleetsUnknown:
			l.terminals = append(l.terminals, left)
		default:
			l.surplus = append(l.surplus, left)
		}
	}
}

func (l *labObjects) made(terminal *v1alpha1.Terminal) bool {
	return resolve.MadeByFleet(terminal) && terminal.Spec.Topology == l.topology.Name
}

// upToDate leaves a Terminal alone until its fleet changes, so that its position can be patched like any other's.
func (l *labObjects) upToDate(want, have *v1alpha1.Terminal) *v1alpha1.Terminal {
	revision := workload.Digest(want.Spec, want.Labels)
	if have != nil && have.DeletionTimestamp != nil {
		return want
	}
	if have != nil && have.Annotations[workload.RevisionAnnotation] == revision && metav1.IsControlledBy(have, l.topology) {
		return have
	}
	if have != nil {
		want.UID, want.ResourceVersion, want.Finalizers, want.Annotations = have.UID, have.ResourceVersion, have.Finalizers, maps.Clone(have.Annotations)
	}
	metav1.SetMetaDataAnnotation(&want.ObjectMeta, workload.RevisionAnnotation, revision)
	l.unwritten = append(l.unwritten, want)
	return want
}

// fleetBatch bounds the writes of one pass. Each brings on another pass, so a large fleet holds nothing else up.
const fleetBatch = 50

// keepFleets makes only the Terminals that have a number, which can then have a pod at once.
func (o *operator) keepFleets(ctx context.Context, l *labObjects) error {
	for _, terminal := range l.surplus[:min(len(l.surplus), fleetBatch)] {
		if err := o.Delete(ctx, terminal.DeepCopy(), client.Preconditions{UID: &terminal.UID}); ignoreStale(err) != nil {
			return err
		}
	}
	nodes := nodesOf(l.topology.Status.Numbering)
	due := slices.DeleteFunc(slices.Clone(l.unwritten), func(t *v1alpha1.Terminal) bool { return nodes[t.Name] == packet.NoNode })
	for _, terminal := range due[:min(len(due), fleetBatch)] {
		terminal = terminal.DeepCopy()
		err := controllerutil.SetControllerReference(l.topology, terminal, o.Scheme())
		if err == nil && terminal.ResourceVersion == "" {
			err = client.IgnoreAlreadyExists(o.Create(ctx, terminal))
		} else if err == nil {
			err = ignoreStale(o.Update(ctx, terminal))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ignoreStale drops the errors that come of the cache being behind. Its catching up brings another pass.
func ignoreStale(err error) error {
	if apierrors.IsConflict(err) || apierrors.IsNotFound(err) {
		return nil
	}
	return err
}
