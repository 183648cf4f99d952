package controllers

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/conclude"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// longestStirring is how long edits to positions and links, such as a script's, can put off a start.
const longestStirring = 30 * time.Second

// turn takes one session's status a step further. It does no I/O.
type turn struct {
	*pass
	// session is a copy, to be edited.
	session  *v1alpha1.MulticastSession
	resolved scenario.Session
	// baseline is nil if it has none.
	baseline *baseline.Baseline
	problems problem.List
	// runDigests are what a run would record if it began now, and former what an earlier release would have.
	runDigests
	former runDigests

	// fresh says that the run was asked for in this turn, so that nothing recorded is about it.
	fresh  bool
	events []event
	// over is the run that ended in this turn, if one did.
	over *ending
}

func newTurn(p *pass, session *v1alpha1.MulticastSession, older []*v1alpha1.MulticastSession) *turn {
	t := &turn{pass: p, session: session.DeepCopy()}
	if p.lab != nil && len(p.lab.problems) > 0 {
		t.problems = p.lab.problems
	} else if p.lab != nil {
		var err error
		t.resolved, err = p.lab.roster.Session(session, p.lab.protocols, p.lab.sessionFiles.Traces)
		t.problems.Add(err)
		t.problems.Add(resolve.GroupIsFree(session, older))
		t.problems.Add(p.lab.uncheckable(session, t.resolved.Checks))
		t.problems.Add(endsEachSeed(session, p.seedCount()))
		t.baseline, err = p.lab.sessionFiles.baselineOf(session)
		t.problems.Add(err)
	}
	t.digestRun()
	t.adopt()
	// The digests are the first seed's throughout.
	if p.lab != nil && len(t.problems) == 0 && !session.Status.Phase.Finished() && seedsDone(session) > 0 {
		lab := p.labAt(seedsDone(session))
		var err error
		t.resolved, err = lab.roster.Session(session, lab.protocols, p.lab.sessionFiles.Traces)
		t.problems.Add(errors.Join(lab.problems.Err(), err))
	}
	return t
}

func (t *turn) advance() state {
	status := &t.session.Status
	was, current := recorded(t.session)
	switch {
	case status.Run == nil:
		return t.queue(0)
	case status.Phase.Finished() && askedBy(t.session) != "":
		t.tell(corev1.EventTypeNormal, "Rerun", "running again, as the annotation %s asks", askedBy(t.session))
		return t.queue(0)
	case status.Phase.Finished() && (status.Run.Inputs == t.inputs || t.lab == nil && current):
		// A topology may be deleted to free its pods, and the verdicts stay.
		answer(t.session) // Whoever waits for a value that was put back is shown this verdict.
		return was
	case status.Phase.Finished():
		t.tell(corev1.EventTypeNormal, "Rerun", "running again, because the experiment has changed")
		return t.queue(0)
	case status.Run.Medium != "":
		return t.follow()
	default:
		return t.start()
	}
}

// queue makes way for the next run. That starts in a later turn, together with any others that this pass queued.
func (t *turn) queue(restarts int32) state {
	status := &t.session.Status
	last := cmp.Or(status.Run, &v1alpha1.CurrentRun{})
	t.clearFigures()
	status.Seeds, status.WorstSeed, status.Baseline = nil, nil, nil
	status.Run = &v1alpha1.CurrentRun{
		Run:       v1alpha1.Run{Number: last.Number + 1, Restarts: restarts, Request: last.Request},
		QueueTime: timestamp(t.now), Answered: last.Answered,
	}
	answer(t.session)
	t.recordInputs()
	return t.pending(cmp.Or(t.obstacle(), starting("starting")))
}

// clearFigures leaves a session Pending, with nothing of what the medium last ran.
func (t *turn) clearFigures() {
	status := &t.session.Status
	status.Phase = v1alpha1.PhasePending
	status.Results, status.Cellular, status.Checks, status.Crashes = nil, nil, nil, nil
	status.Partial = false
	t.fresh = true
}

// recordInputs notes what a run that has not started is of.
func (t *turn) recordInputs() {
	run := t.session.Status.Run
	run.Setup, run.Inputs = t.setup, t.inputs
	run.Revision = t.session.Annotations[v1alpha1.RevisionAnnotation]
	if t.lab != nil {
		run.Seed = new(t.lab.topology.Spec.Seed)
	}
}

// start gives a queued run to the medium, once nothing is in its way.
func (t *turn) start() state {
	run := t.session.Status.Run
	t.fresh = askedBy(t.session) != "" || run.Setup != t.setup
	if t.fresh && betweenSeeds(t.session) {
		return t.supersede()
	}
	if t.fresh {
		run.QueueTime, run.Restarts = timestamp(t.now), 0
		answer(t.session)
	}
	t.recordInputs()
	if s := t.obstacle(); s != (state{}) {
		return t.pending(s)
	}
	// A fault that spoiled this run spoiled the others too. They start again together, with the clock at 0, as they first did.
	if run.Restarts > 0 && t.timedRunUnderWay || t.outOfStep() {
		run.QueueTime = timestamp(t.now)
		return starting("waiting for the other sessions of RadioTopology %s to end", t.session.Spec.Topology)
	}
	run.Medium, run.QueueTime = t.medium.Incarnation, timestamp(t.now)
	run.Joined = t.runUnderWay
	return starting("starting")
}

// obstacle is what keeps a run from starting, and the zero state if nothing does.
func (t *turn) obstacle() state {
	if t.lab == nil {
		return noTopology(t.session.Spec.Topology)
	}
	if len(t.problems) > 0 {
		return unresolved(t.problems)
	}
	if s, current := recorded(t.lab.topology); current && !s.ready() {
		return s
	}
	if s := t.lab.attachment(t.medium); !s.ready() {
		return s
	}
	wait := t.untilSetUp
	if t.now.Sub(t.session.Status.Run.QueueTime.Time) < longestStirring {
		wait = max(wait, t.untilStill)
	}
	if t.again.set(wait); wait > 0 {
		return starting("waiting a moment for more of the experiment to arrive")
	}
	return t.programsToCome()
}

// pending is the state of a run that s holds up. It is never Stalled by what may be half of an apply, and always in the end.
func (t *turn) pending(s state) state {
	timeout := t.session.Spec.Cluster.StartTimeoutOrDefault()
	left := timeout - t.now.Sub(t.session.Status.Run.QueueTime.Time)
	switch {
	case t.untilSetUp > 0:
		t.again.set(t.untilSetUp)
		if was, current := recorded(t.session); current && !t.fresh && was.condition == v1alpha1.ConditionStalled && was.reason == s.reason {
			return was
		}
		return reconciling(s.reason, s.message)
	case left <= 0 && s.condition != v1alpha1.ConditionStalled:
		return stalled(s.reason, fmt.Sprintf("not started within %v: %s", timeout, s.message))
	default:
		t.again.set(left)
		return s
	}
}

// onMedium reports whether the medium should have the session's run.
func (t *turn) onMedium() bool {
	run := t.session.Status.Run
	return underWay(t.session) && run.Medium == t.medium.Incarnation && run.Setup == t.setup
}

func (t *turn) forMedium() operatorapi.Run {
	spec, maxLateness := conclude.Settings(t.session, t.resolved)
	return operatorapi.Run{
		ID: runID(t.session), Session: spec, MaxLateness: maxLateness, Inputs: t.session.Status.Run.Inputs,
		NoTwins: goesWithoutTwins(t.session), Recorded: runsKept(t.session) > 0,
	}
}

func (t *turn) tell(kind, reason, format string, args ...any) {
	t.events = append(t.events, event{kind, reason, fmt.Sprintf(format, args...)})
}

// timestamp has only what the API server keeps, so that it compares equal when it comes back.
func timestamp(t time.Time) metav1.Time { return metav1.NewTime(t.Truncate(time.Second)) }
