package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/util/retry"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/analysis/seeds"
)

// Evidence is a kind of its own. The role view reads no Secret, and many who may read ConfigMaps may not read pods.
// +kubebuilder:rbac:groups=hoplab.dev,resources=evidence,verbs=list;create;patch;delete

// Which seed is the worst is known only once all have ended, and by then their pods have gone.
// So a run holds the evidence of its mostSuspects worst seeds so far.
const mostSuspects = 10

// isKeptOnRequest reports whether `hoplab run --logs` is waiting for the session's present run.
func isKeptOnRequest(session *v1alpha1.MulticastSession) bool {
	request := session.Annotations[v1alpha1.KeepAnnotation]
	return request != "" && request == session.Status.Run.Request
}

// runsKept is how many of a session's failed runs keep their evidence, and how many of its others.
func runsKept(session *v1alpha1.MulticastSession) int {
	if isKeptOnRequest(session) {
		return max(session.Spec.Cluster.EvidenceRuns(), 1)
	}
	return session.Spec.Cluster.EvidenceRuns()
}

// evidenceRoom is how many objects a run may hold, now that it or one of its seeds has ended.
func (t *turn) evidenceRoom() int {
	session := t.over.session
	switch {
	case runsKept(session) == 0, t.over.reason == v1alpha1.ReasonSuperseded:
		return 0
	case !t.over.final:
		return mostSuspects
	case t.session.Status.Phase == v1alpha1.PhasePassed && !session.Spec.Cluster.KeepsPasses() && !isKeptOnRequest(session):
		return 0
	default:
		return 1
	}
}

// keepEvidence comes before the status that ends a run or a seed is saved, so the medium and the pods are still there.
// It may be repeated. Its failure is told, and changes no verdict.
func (o *operator) keepEvidence(ctx context.Context, t *turn) {
	if t.over == nil {
		return
	}
	number := t.over.session.Status.Run.Number
	err := o.storeEvidence(ctx, t)
	switch {
	case t.evidenceRoom() == 0:
	case err != nil:
		t.tell(corev1.EventTypeWarning, "EvidenceLost", "the evidence of run %d could not be kept: %v", number, err)
	case t.over.final:
		t.tell(corev1.EventTypeNormal, "EvidenceKept", "hoplab fetch %s --namespace %s --run %d --out FOLDER", t.session.Name, t.session.Namespace, number)
	}
}

func (o *operator) storeEvidence(ctx context.Context, t *turn) error {
	session, fresh := t.over.session, t.newEvidence()
	own, earlier, err := o.storedEvidence(ctx, session)
	if err != nil {
		return err
	}
	isFresh := func(e *v1alpha1.Evidence) bool { return e.Name == fresh.Name }
	if !slices.ContainsFunc(own, isFresh) {
		own = append(own, fresh)
	}
	t.sortWorstFirst(own)
	room := min(t.evidenceRoom(), len(own))
	kept, dropped := own[:room], own[room:]
	settled := t.over.final && room > 0
	if settled {
		t.setOutcome(kept[0])
		earlier = append(earlier, kept[0])
	}
	// Room is made first, since a quota may allow no more than are kept.
	for _, old := range slices.Concat(dropped, surplus(earlier, runsKept(session))) {
		if old != fresh {
			err = errors.Join(err, client.IgnoreNotFound(o.Delete(ctx, old)))
		}
	}
	switch {
	case slices.Contains(kept, fresh):
		return errors.Join(err, o.createEvidence(ctx, t, fresh))
	case settled:
		return errors.Join(err, o.saveOutcome(ctx, kept[0]))
	default:
		return err
	}
}

// storedEvidence gives only the metadata, of that of the session's present run and of the others.
func (o *operator) storedEvidence(ctx context.Context, session *v1alpha1.MulticastSession) (own, earlier []*v1alpha1.Evidence, err error) {
	var list metav1.PartialObjectMetadataList
	list.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(v1alpha1.KindEvidence + "List"))
	err = persist(func() error {
		return o.uncached.List(ctx, &list, client.InNamespace(session.Namespace), client.MatchingLabels{v1alpha1.SessionUIDLabel: string(session.UID)})
	})
	for _, item := range list.Items {
		stored := &v1alpha1.Evidence{ObjectMeta: item.ObjectMeta}
		if runOf(stored) == session.Status.Run.Number {
			own = append(own, stored)
		} else {
			earlier = append(earlier, stored)
		}
	}
	return own, earlier, err
}

func runOf(e *v1alpha1.Evidence) int64 {
	number, _ := strconv.ParseInt(e.Labels[v1alpha1.RunLabel], 10, 64) // The operator wrote it.
	return number
}

// newEvidence has no data or outcome yet. Its name depends on the UID, since an earlier session of the same name may have left its own.
func (t *turn) newEvidence() *v1alpha1.Evidence {
	over := t.over
	session, number := over.session, over.session.Status.Run.Number
	stem := strings.TrimRight(fmt.Sprintf("%.200s", session.Name), ".-")
	fresh := &v1alpha1.Evidence{
		ObjectMeta: metav1.ObjectMeta{
			Namespace: session.Namespace, Name: fmt.Sprintf("%s-%d-%.8s", stem, number, workload.Digest(session.UID, over.seed)),
			Labels: map[string]string{
				workload.ManagedByLabel:  workload.ManagedBy,
				v1alpha1.SessionUIDLabel: string(session.UID),
				v1alpha1.RunLabel:        strconv.FormatInt(number, 10),
			},
		},
		Session: session.Name, Run: number, Reason: over.reason, Message: shorten(over.message),
	}
	if t.seedCount() > 1 {
		fresh.Annotations = map[string]string{v1alpha1.SeedAnnotation: strconv.FormatInt(over.seed, 10)}
	}
	return fresh
}

// sortWorstFirst puts a seed that a fault of the lab cut short before those that were judged.
func (t *turn) sortWorstFirst(own []*v1alpha1.Evidence) {
	judged := t.session
	if len(judged.Status.Seeds) == 0 { // The run has made way for the next, or has no seeds.
		judged = t.over.session
	}
	if !t.over.final {
		judged = judged.DeepCopy()
		seeds.Combine(judged, t.baseline, seedsDone(judged))
	}
	order := seeds.WorstFirst(judged)
	place := func(e *v1alpha1.Evidence) int {
		seed := e.Annotations[v1alpha1.SeedAnnotation]
		return slices.IndexFunc(order, func(run v1alpha1.SeedRun) bool { return strconv.FormatInt(run.Seed, 10) == seed })
	}
	slices.SortFunc(own, func(a, b *v1alpha1.Evidence) int { return cmp.Compare(place(a), place(b)) })
}

// setOutcome gives it that of the whole run, which has just ended.
func (t *turn) setOutcome(kept *v1alpha1.Evidence) {
	past := t.session.Status.History[0]
	kept.Labels[v1alpha1.FailedLabel] = strconv.FormatBool(past.Phase == v1alpha1.PhaseFailed)
	kept.Reason = past.Reason
	kept.Message = past.Message
}

func (o *operator) saveOutcome(ctx context.Context, kept *v1alpha1.Evidence) error {
	patch, err := json.Marshal(map[string]any{"metadata": map[string]any{"labels": kept.Labels}, "reason": kept.Reason, "message": kept.Message})
	if err != nil {
		return err
	}
	return persist(func() error { return o.Patch(ctx, kept, client.RawPatch(types.MergePatchType, patch)) })
}

func (o *operator) createEvidence(ctx context.Context, t *turn, fresh *v1alpha1.Evidence) error {
	if err := controllerutil.SetOwnerReference(t.session, fresh, o.Scheme()); err != nil {
		return err
	}
	o.gather(ctx, t, fresh)
	return client.IgnoreAlreadyExists(persist(func() error { return o.Create(ctx, fresh) }))
}

// surplus is all but the latest so many failed runs, and as many others. What has no outcome is from a run that was given up.
func surplus(all []*v1alpha1.Evidence, most int) (extra []*v1alpha1.Evidence) {
	slices.SortFunc(all, func(a, b *v1alpha1.Evidence) int { return cmp.Compare(runOf(b), runOf(a)) })
	counts := map[string]int{}
	for _, one := range all {
		failed := one.Labels[v1alpha1.FailedLabel]
		counts[failed]++
		if failed == "" || counts[failed] > most {
			extra = append(extra, one)
		}
	}
	return extra
}

// persist rides out a few seconds' trouble at the API server. If it lasts, the run's ending is not saved either, and both are tried again.
func persist(call func() error) error {
	passing := func(err error) bool {
		return !meta.IsNoMatchError(err) && !apierrors.IsNotFound(err) && !apierrors.IsForbidden(err) && !apierrors.IsAlreadyExists(err)
	}
	return retry.OnError(wait.Backoff{Steps: 4, Duration: 250 * time.Millisecond, Factor: 3}, passing, call)
}
