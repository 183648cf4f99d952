package controllers

import (
	"context"
	"errors"
	"slices"

	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/launch"
)

// topologyReconciler numbers a topology's Terminals, makes those of its fleets, and keeps its medium.
type topologyReconciler struct {
	*operator
	unchanged stopwatches
}

func (r *topologyReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	key, again := request.NamespacedName, &alarm{}
	l, err := r.lab(ctx, key)
	if err != nil {
		return again.result(err)
	}
	if l == nil {
		r.unchanged.forget(key)
		return again.result(r.dropMedium(ctx, key))
	}
	if early, err := r.outranVerdict(ctx, l.topology, key, again); early || err != nil {
		return again.result(err)
	}
	r.tellOfMovement(l)
	next := l.topology.DeepCopy()
	status := &next.Status
	status.Terminals, status.Medium = int32(len(l.terminals)), workload.MediumName(key.Name)
	sessions, err := r.sessionsOn(ctx, key)
	if err != nil {
		return again.result(err)
	}
	image := r.imageFor(l.topology, sessions)
	status.Image, status.Build = image.Name, image.Build
	// Numbers are for good, so they are given only when no more Terminals seem to be coming.
	if wait := r.unchanged.left(key, "terminals", workload.Digest(l.numbering), r.settle); wait == 0 && !l.fleetsUnknown {
		status.Numbering = l.numbering
	} else if !l.numbered() {
		again.set(wait)
	}

	var s state
	if releases(l.topology, sessions) {
		s, err = r.release(ctx, l)
	} else {
		s, err = r.keep(ctx, l, image, again)
	}
	if len(l.problems) > 0 {
		s = unresolved(l.problems)
	}
	gap := r.newsGap
	if !slices.Equal(status.Numbering, l.topology.Status.Numbering) || image != r.imageOf(l.topology) {
		gap = 0
	}
	_, writeErr := r.statuses.write(ctx, l.topology, next, s, gap, again)
	return again.result(errors.Join(err, writeErr))
}

// imageOf is the one that a lab's pods should have.
func (o *operator) imageOf(topology *v1alpha1.RadioTopology) workload.Image {
	return workload.Image{Name: topology.Status.Image, Build: topology.Status.Build, PullPolicy: o.Image.PullPolicy}
}

// imageFor lets the runs under way finish on the image that they began with. A session with no duration
// does not hold back a new build with the same name, since any pod that was made again would have that anyway.
func (r *topologyReconciler) imageFor(topology *v1alpha1.RadioTopology, sessions []*v1alpha1.MulticastSession) workload.Image {
	present := r.imageOf(topology)
	holdsBack := func(session *v1alpha1.MulticastSession) bool {
		return betweenSeeds(session) || underWay(session) && (session.Spec.Duration != nil || present.Name != r.Image.Name)
	}
	if present.Name != "" && slices.ContainsFunc(sessions, holdsBack) {
		return present
	}
	return r.Image
}

func (r *topologyReconciler) dropMedium(ctx context.Context, lab client.ObjectKey) error {
	r.mediums.disconnect(lab)
	pod := client.ObjectKey{Namespace: lab.Namespace, Name: workload.MediumName(lab.Name)}
	return r.dropPod(ctx, pod, v1alpha1.KindRadioTopology, lab.Name)
}

// release keeps the fleets' Terminals, which have no pods either.
func (r *topologyReconciler) release(ctx context.Context, l *labObjects) (state, error) {
	if err := r.keepFleets(ctx, l); err != nil {
		return refused(err)
	}
	return l.atRest(), r.dropMedium(ctx, client.ObjectKeyFromObject(l.topology))
}

func (r *topologyReconciler) keep(ctx context.Context, l *labObjects, image workload.Image, again *alarm) (state, error) {
	pod, podErr := r.keepMedium(ctx, l.topology, image, again)
	if err := r.keepFleets(ctx, l); err != nil {
		s, err := refused(err)
		return s, errors.Join(podErr, err)
	}
	if !pod.ready() {
		return pod.of("the medium"), podErr
	}
	medium := r.mediums.view(client.ObjectKeyFromObject(l.topology))
	if s, current := recorded(l.topology); current && medium.unknown() {
		return s, nil
	}
	return l.attachment(medium), nil
}

func (r *topologyReconciler) keepMedium(ctx context.Context, topology *v1alpha1.RadioTopology, image workload.Image, again *alarm) (state, error) {
	again.set(r.secretGap)
	secret, err := r.keepSecret(ctx, topology)
	if err == nil && r.MediumPeers != nil {
		err = r.keepPolicy(ctx, topology)
	}
	if err != nil {
		return refused(err)
	}
	service, err := obtain(ctx, r.operator, topology, workload.MediumService(topology))
	if err != nil {
		return refused(err)
	}
	if trouble := workload.Overlap("its Service", service.Spec.ClusterIP); trouble != nil {
		return stalled(trouble.Reason, trouble.Message), nil
	}
	r.mediums.connect(client.ObjectKeyFromObject(topology), workload.Address(service, launch.ControlPort), r.mediumPassword(topology))
	want := workload.MediumPod(topology, secret, image)
	workload.SetResources(want, topology.Spec.Resources)
	return r.keepPod(ctx, topology, want, again)
}

func (r *topologyReconciler) keepPolicy(ctx context.Context, topology *v1alpha1.RadioTopology) error {
	want := workload.MediumPolicy(topology, *r.MediumPeers)
	have, err := obtain(ctx, r.operator, topology, want.DeepCopy())
	if err != nil || equality.Semantic.DeepEqual(have.Spec, want.Spec) {
		return err
	}
	have.Spec = want.Spec
	return ignoreStale(r.Update(ctx, have))
}
