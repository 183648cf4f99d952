package controllers

import (
	"cmp"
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
		r.mediums.disconnect(key)
		r.unchanged.forget(key)
		return again.result(r.dropPod(ctx, client.ObjectKey{Namespace: key.Namespace, Name: workload.MediumName(key.Name)}, v1alpha1.KindRadioTopology, key.Name))
	}
	if early, err := r.outranVerdict(ctx, l.topology, key, again); early || err != nil {
		return again.result(err)
	}
	next := l.topology.DeepCopy()
	status := &next.Status
	status.Terminals, status.Medium = int32(len(l.terminals)), workload.MediumName(key.Name)
	if status.Image, err = r.imageFor(ctx, l.topology); err != nil {
		return again.result(err)
	}
	// Numbers are for good, so they are given only when no more Terminals seem to be coming.
	if wait := r.unchanged.left(key, "terminals", workload.Digest(l.numbering), r.settle); wait == 0 && !l.fleetsUnknown {
		status.Numbering = l.numbering
	} else if !l.numbered() {
		again.set(wait)
	}

	s, err := r.keep(ctx, l, status.Image, again)
	if len(l.problems) > 0 {
		s = unresolved(l.problems)
	}
	gap := r.newsGap
	if !slices.Equal(status.Numbering, l.topology.Status.Numbering) || status.Image != l.topology.Status.Image {
		gap = 0
	}
	_, writeErr := r.statuses.write(ctx, l.topology, next, s, gap, again)
	return again.result(errors.Join(err, writeErr))
}

// imageFor lets the runs under way finish on the image that they began with.
func (r *topologyReconciler) imageFor(ctx context.Context, topology *v1alpha1.RadioTopology) (string, error) {
	sessions, err := r.sessionsOn(ctx, client.ObjectKeyFromObject(topology))
	if slices.ContainsFunc(sessions, underWay) {
		return cmp.Or(topology.Status.Image, r.Image.Name), err
	}
	return r.Image.Name, err
}

func (r *topologyReconciler) keep(ctx context.Context, l *labObjects, image string, again *alarm) (state, error) {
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

func (r *topologyReconciler) keepMedium(ctx context.Context, topology *v1alpha1.RadioTopology, image string, again *alarm) (state, error) {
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
	return r.keepPod(ctx, topology, workload.MediumPod(topology, secret, workload.Image{Name: image, PullPolicy: r.Image.PullPolicy}), again)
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
