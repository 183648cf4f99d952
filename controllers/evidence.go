package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/util/retry"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/evidence"
)

// Evidence is a kind of its own. The role view reads no Secret, and many who may read ConfigMaps may not read pods.
// +kubebuilder:rbac:groups=hoplab.dev,resources=evidence,verbs=list;create;delete

// The medium, and then the pods, may each hold a verdict up for so long.
const mediumEvidenceTimeout, logsTimeout = 15 * time.Second, 30 * time.Second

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

func (e *ending) leavesEvidence() bool {
	switch {
	case runsKept(e.session) == 0, e.reason == v1alpha1.ReasonSuperseded:
		return false
	case e.session.Status.Phase == v1alpha1.PhasePassed:
		return e.session.Spec.Cluster.KeepsPasses() || isKeptOnRequest(e.session)
	default:
		return true
	}
}

// keepEvidence comes before the status that ends a run is saved, so the medium and the pods are still there.
// It may be repeated. Its failure is told, and changes no verdict.
func (o *operator) keepEvidence(ctx context.Context, t *turn) {
	if t.over == nil || !t.over.final {
		return
	}
	number := t.over.session.Status.Run.Number
	err := o.storeEvidence(ctx, t)
	switch {
	case !t.over.leavesEvidence():
	case err != nil:
		t.tell(corev1.EventTypeWarning, "EvidenceLost", "the evidence of run %d could not be kept: %v", number, err)
	default:
		t.tell(corev1.EventTypeNormal, "EvidenceKept", "hoplab fetch %s --namespace %s --run %d --out FOLDER", t.session.Name, t.session.Namespace, number)
	}
}

func (o *operator) storeEvidence(ctx context.Context, t *turn) error {
	session := t.over.session
	var stored metav1.PartialObjectMetadataList
	stored.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(v1alpha1.KindEvidence + "List"))
	err := persist(func() error {
		return o.uncached.List(ctx, &stored, client.InNamespace(session.Namespace), client.MatchingLabels{v1alpha1.SessionUIDLabel: string(session.UID)})
	})
	if err != nil {
		return err
	}
	var all []metav1.ObjectMeta
	for _, item := range stored.Items {
		all = append(all, item.ObjectMeta)
	}
	fresh := newEvidence(t.over)
	isNew := t.over.leavesEvidence() && !slices.ContainsFunc(all, func(old metav1.ObjectMeta) bool { return old.Name == fresh.Name })
	if isNew {
		all = append(all, fresh.ObjectMeta)
	}
	// Room is made first, since a quota may allow no more than are kept.
	for _, old := range surplus(all, runsKept(session)) {
		err = errors.Join(err, client.IgnoreNotFound(o.Delete(ctx, &v1alpha1.Evidence{ObjectMeta: old})))
	}
	if err != nil || !isNew {
		return err
	}
	o.gather(ctx, t, fresh)
	if err := controllerutil.SetOwnerReference(session, fresh, o.Scheme()); err != nil {
		return err
	}
	return client.IgnoreAlreadyExists(persist(func() error { return o.Create(ctx, fresh) }))
}

// persist rides out a few seconds' trouble at the API server. If it lasts, the run's ending is not saved either, and both are tried again.
func persist(call func() error) error {
	passing := func(err error) bool {
		return !meta.IsNoMatchError(err) && !apierrors.IsNotFound(err) && !apierrors.IsForbidden(err) && !apierrors.IsAlreadyExists(err)
	}
	return retry.OnError(wait.Backoff{Steps: 4, Duration: 250 * time.Millisecond, Factor: 3}, passing, call)
}

// newEvidence has no data yet. Its name holds some of the UID, since an earlier session of the same name may have left its own.
func newEvidence(over *ending) *v1alpha1.Evidence {
	session, number := over.session, over.session.Status.Run.Number
	stem := strings.TrimRight(fmt.Sprintf("%.200s", session.Name), ".-")
	return &v1alpha1.Evidence{
		ObjectMeta: metav1.ObjectMeta{
			Namespace: session.Namespace, Name: fmt.Sprintf("%s-%d-%.5s", stem, number, workload.Digest(session.UID)),
			Labels: map[string]string{
				workload.ManagedByLabel:  workload.ManagedBy,
				v1alpha1.SessionUIDLabel: string(session.UID),
				v1alpha1.RunLabel:        strconv.FormatInt(number, 10),
				v1alpha1.FailedLabel:     strconv.FormatBool(session.Status.Phase == v1alpha1.PhaseFailed),
			},
		},
		Session: session.Name, Run: number, Reason: over.reason, Message: shorten(over.message),
	}
}

// surplus is all but the latest so many failed runs, and as many others.
func surplus(all []metav1.ObjectMeta, most int) (extra []metav1.ObjectMeta) {
	number := func(of metav1.ObjectMeta) int {
		run, _ := strconv.Atoi(of.Labels[v1alpha1.RunLabel]) // One with no number goes first.
		return run
	}
	slices.SortFunc(all, func(a, b metav1.ObjectMeta) int { return cmp.Compare(number(b), number(a)) })
	kept := map[string]int{}
	for _, one := range all {
		failed := one.Labels[v1alpha1.FailedLabel]
		kept[failed]++
		if kept[failed] > most {
			extra = append(extra, one)
		}
	}
	return extra
}

// gather gives each part a share of the room that is left, so that what one does not need goes to the next.
func (o *operator) gather(ctx context.Context, t *turn, into *v1alpha1.Evidence) {
	left := evidence.MaxBytes
	take := func(what string, share float64, pack func(room int) ([]byte, error)) []byte {
		packed, err := pack(int(share * float64(left)))
		if err != nil {
			into.Missing = append(into.Missing, shorten(fmt.Sprintf("%s: %v", what, err)))
		}
		left -= len(packed)
		return packed
	}
	logs, logsErr := o.podLogs(ctx, t)
	ctx, cancel := context.WithTimeout(ctx, mediumEvidenceTimeout)
	defer cancel()
	ofMedium := func(part evidence.Part) func(int) ([]byte, error) {
		return func(room int) ([]byte, error) {
			if t.medium.err != nil || t.medium.Incarnation != t.over.session.Status.Run.Medium {
				return nil, errors.New("the medium that had it was lost")
			}
			return t.medium.link.client.Evidence(ctx, t.over.id, part, room)
		}
	}
	into.Data.Session = take("the results", 0.25, t.over.pack)
	if len(t.over.session.Spec.Checks) > 0 {
		into.Data.CheckLogs = take("the checks' logs", 0.2, ofMedium(evidence.CheckLogs))
	}
	into.Data.ProgramLogs = take("the programs' logs", 0.35, func(room int) ([]byte, error) {
		packed, err := evidence.PackLogs(logs, room)
		return packed, cmp.Or(err, logsErr)
	})
	into.Data.Recording = take("the report's replay", 0.6, ofMedium(evidence.Recording))
	into.Data.Capture = take("the capture", 1, ofMedium(evidence.Capture))
}

// pack gives the session as if this run had been its last.
func (e *ending) pack(room int) ([]byte, error) {
	session := e.session.DeepCopy()
	session.ObjectMeta = metav1.ObjectMeta{Namespace: session.Namespace, Name: session.Name, Generation: session.Generation}
	session.Status.History = nil
	if session.Status.Phase == v1alpha1.PhasePassed {
		finalise(session, ready(e.reason, e.message))
	} else {
		session.Status.Phase = v1alpha1.PhaseFailed
		finalise(session, stalled(e.reason, e.message))
	}
	return evidence.Fit(room, func(w io.Writer, share float64) error {
		if share < 1 && session.Status.Results != nil {
			session.Status.Results.Members = nil
		}
		return json.NewEncoder(w).Encode(session)
	})
}
