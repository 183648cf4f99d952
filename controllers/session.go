package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/equality"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// sessionReconciler runs MulticastSessions, and is their cellular network. Its requests name a topology,
// because the sessions on one share a clock, start together, and reach the medium as one desired state.
//
// A run is given to the medium only once status records that, and is taken back only once status has its results.
type sessionReconciler struct {
	*operator
	unchanged stopwatches
}

// pass is what the sessions of a topology have in common during one reconciliation.
type pass struct {
	// lab is nil if there is no topology.
	lab     *labObjects
	digests digests
	medium  mediumView
	pods    []corev1.Pod
	now     time.Time
	again   alarm
	// untilSetUp and untilStill are how much longer the lab's setup, and all its inputs, must stay as they are.
	untilSetUp, untilStill time.Duration
	// untilGivenUp is how much longer the medium may stay out of reach.
	untilGivenUp time.Duration
	// crashLag is that of the operator's timings.
	crashLag time.Duration
	// timedRunUnderWay says that some session with a duration has a run on the medium.
	timedRunUnderWay bool
	// runUnderWay says that any session has.
	runUnderWay bool
	// freshFor, unless empty, is the stamp that each pod with programs must have before a run starts.
	freshFor string
	// seedDue is the offset of the seed that may start, and reseeded has the lab at each offset that was asked for.
	seedDue  int
	reseeded map[int]*labObjects
}

func newPass(l *labObjects) *pass {
	p := &pass{lab: l, now: time.Now(), reseeded: map[int]*labObjects{}}
	if l != nil {
		p.digests = l.digests()
	}
	return p
}

func (r *sessionReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	key := request.NamespacedName
	l, sessions, err := r.labWithSessions(ctx, key)
	pods, podsErr := r.podsOf(ctx, key)
	if err := errors.Join(err, podsErr); err != nil {
		return reconcile.Result{}, err
	}
	if l == nil && len(sessions) == 0 {
		r.unchanged.forget(key)
		return reconcile.Result{}, nil
	}
	p, turns := r.begin(key, l, sessions, pods)
	err = r.deleteUsedPods(ctx, p)
	desired, whole := operatorapi.Desired{Incarnation: p.medium.Incarnation}, true
	for i, t := range turns {
		session := sessions[i]
		s := t.advance()
		r.keepEvidence(ctx, t)
		saved, saveErr := r.save(ctx, session, t, s)
		err = errors.Join(err, saveErr)
		if !saved {
			// Runs that are to start together must not reach the medium apart.
			whole = whole && (underWay(session) || !underWay(t.session))
			t.session = session.DeepCopy()
			t.adopt()
		}
	}
	slices.SortFunc(turns, func(a, b *turn) int { return resolve.CompareNames(a.session.Name, b.session.Name) })
	for _, t := range turns {
		if t.onMedium() {
			desired.Runs = append(desired.Runs, t.forMedium())
		}
	}
	if l != nil && p.medium.err == nil && whole {
		desired.Topology = p.labAt(seedDue(turns)).scenario
		p.medium.link.client.Apply(desired)
	}
	return p.again.result(err)
}

// sessionsOn gives the oldest first, as that one has the right to a group. They must not be changed.
func (o *operator) sessionsOn(ctx context.Context, lab client.ObjectKey) (sessions []*v1alpha1.MulticastSession, err error) {
	var list v1alpha1.MulticastSessionList
	err = o.List(ctx, &list, client.InNamespace(lab.Namespace), client.MatchingFields{topologyIndex: lab.Name}, client.UnsafeDisableDeepCopy)
	for i := range list.Items {
		if session := latest(&o.statuses, &list.Items[i]); session.DeletionTimestamp == nil {
			sessions = append(sessions, session)
		}
	}
	slices.SortFunc(sessions, func(a, b *v1alpha1.MulticastSession) int {
		return cmp.Or(a.CreationTimestamp.Compare(b.CreationTimestamp.Time), resolve.CompareNames(a.Name, b.Name))
	})
	return sessions, err
}

// outranVerdict reports whether an object has an edit that has yet to void the verdict of some session in its lab.
// Its status must wait for that. Otherwise all would be Ready for a moment, and Flux could take the old pass for a new one.
func (o *operator) outranVerdict(ctx context.Context, edited object, key client.ObjectKey, again *alarm) (bool, error) {
	if observed := edited.Common().ObservedGeneration; observed <= 0 || observed == edited.GetGeneration() {
		return false, nil
	}
	l, sessions, err := o.labWithSessions(ctx, key)
	if err != nil || l == nil {
		return false, err
	}
	p := newPass(l)
	for i, session := range sessions {
		if session.Status.Run == nil || !session.Status.Phase.Finished() {
			continue
		}
		if t := newTurn(p, session, sessions[:i]); t.session.Status.Run.Inputs != t.inputs {
			again.set(gatherDelay)
			return true, nil
		}
	}
	return false, nil
}

// begin gives a turn for each session, in the same order.
func (r *sessionReconciler) begin(key client.ObjectKey, l *labObjects, sessions []*v1alpha1.MulticastSession, pods []corev1.Pod) (*pass, []*turn) {
	p := newPass(l)
	p.medium = r.mediums.view(key)
	p.pods = pods
	p.crashLag = r.crashLag
	var turns []*turn
	var asked []string
	for i, session := range sessions {
		t := newTurn(p, session, sessions[:i])
		turns = append(turns, t)
		notes := session.Annotations
		asked = append(asked, fmt.Sprintln(session.UID, session.Generation, t.setup, notes[v1alpha1.RerunAnnotation], notes[v1alpha1.RevisionAnnotation]))
		p.runUnderWay = p.runUnderWay || underWay(session)
		p.timedRunUnderWay = p.timedRunUnderWay || underWay(session) && session.Spec.Duration != nil
	}
	p.freshFor = freshFor(sessions, turns)
	p.seedDue = seedDue(turns)
	p.untilSetUp = r.unchanged.left(key, "setup", workload.Digest(p.digests.setup, asked), r.settle)
	p.untilStill = r.unchanged.left(key, "inputs", p.digests.inputs, r.settle)
	p.untilGivenUp = r.unchanged.left(key, "medium", strconv.FormatBool(p.medium.err == nil), r.mediumPatience)
	return p, turns
}

// save writes a turn's status when that is due, and then tells what happened in it.
func (r *sessionReconciler) save(ctx context.Context, old *v1alpha1.MulticastSession, t *turn, s state) (bool, error) {
	saved, err := r.statuses.write(ctx, old, t.session, s, r.gap(old, t.session, s), &t.again)
	if !saved {
		return false, err
	}
	if old.Status.Run != nil && t.medium.link != nil {
		if reasons := t.medium.link.decisions.take(runID(old)); len(reasons) > 0 {
			r.record(t.session, event{corev1.EventTypeNormal, "CellularPlan", strings.Join(reasons, "; then ")})
		}
	}
	for _, e := range t.events {
		r.record(t.session, e)
	}
	if was, _ := recorded(old); t.session.Status.Phase == v1alpha1.PhasePending && s.troubled() && was.reason != s.reason && t.untilSetUp == 0 {
		r.record(t.session, event{corev1.EventTypeWarning, s.reason, s.message})
	}
	if t.over != nil && t.over.final {
		runsEnded.WithLabelValues(t.session.Status.History[0].Reason).Inc()
	}
	return true, nil
}

// gap is how long after the last status write this one can come.
func (r *sessionReconciler) gap(old, next *v1alpha1.MulticastSession, s state) time.Duration {
	was, is := old.Status.Run, next.Status.Run
	switch said, _ := recorded(old); {
	case was == nil, old.Status.Phase != next.Status.Phase, was.Number != is.Number, was.Medium != is.Medium,
		was.Request != is.Request, was.Revision != is.Revision, was.Setup != is.Setup,
		is.Medium != "" && was.Inputs != is.Inputs:
		return 0
	case said != s, !equality.Semantic.DeepEqual(old.Status.Cellular, next.Status.Cellular),
		len(old.Status.Checks) != len(next.Status.Checks), len(old.Status.Crashes) != len(next.Status.Crashes),
		!equality.Semantic.DeepEqual(was.Disturbances, is.Disturbances):
		return r.newsGap
	default:
		return r.figuresGap
	}
}

// underWay reports whether a session's run has been given to a medium, and has no verdict yet.
func underWay(session *v1alpha1.MulticastSession) bool {
	return session.Status.Run != nil && session.Status.Run.Medium != "" && !session.Status.Phase.Finished()
}

// queued reports whether a session has a run that is yet to be given to a medium.
func queued(session *v1alpha1.MulticastSession) bool {
	return session.Status.Run != nil && session.Status.Run.Medium == "" && !session.Status.Phase.Finished()
}

func runID(session *v1alpha1.MulticastSession) string {
	id := fmt.Sprintf("%s/%d", session.UID, session.Status.Run.Number)
	if done := seedsDone(session); done > 0 {
		id += fmt.Sprintf("+%d", done)
	}
	return id
}
