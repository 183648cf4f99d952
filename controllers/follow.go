package controllers

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/conclude"
)

const (
	// mostMembers keeps a session within the size that the API server stores.
	mostMembers = 1000
	// forgiveAfter is how long an endless session must run for its earlier restarts to be forgotten.
	forgiveAfter = 10 * time.Minute
)

// follow brings the status of a run that is under way up to date with its medium.
func (t *turn) follow() state {
	run := t.session.Status.Run
	held := &operatorapi.RunStatus{Phase: operatorapi.Waiting}
	if t.medium.Incarnation == run.Medium {
		held = cmp.Or(t.medium.Run(runID(t.session)), held)
	}
	if t.lab != nil && (held.Phase == operatorapi.Running || held.Phase == operatorapi.Ended) {
		t.observe(held)
	}
	switch {
	case askedBy(t.session) != "", run.Setup != t.setup, held.Phase == operatorapi.Ended && run.Inputs != t.inputs: // The last is an edit that came too late to count.
		return t.supersede()
	case t.medium.err != nil && t.untilGivenUp > 0:
		t.again.set(t.untilGivenUp)
		if was, current := recorded(t.session); current && t.medium.unknown() {
			return was
		}
		return t.medium.absence()
	case t.medium.err != nil:
		return t.spoil(v1alpha1.ReasonInterrupted, t.medium.absence().message)
	case t.medium.Incarnation != run.Medium:
		return t.spoil(v1alpha1.ReasonInterrupted, "the medium restarted")
	}
	if run.Inputs != t.inputs && held.Phase == operatorapi.Running {
		t.tell(corev1.EventTypeNormal, "Edited", "an edit took effect %v into run %d", held.Elapsed.Round(time.Second), run.Number)
	}
	run.Inputs = t.inputs
	if t.session.Spec.Duration == nil { // It will have no verdict with which to answer a value that was put back.
		answer(t.session)
	}
	switch held.Phase {
	case operatorapi.Running:
		return t.running(held)
	case operatorapi.Ended:
		if wait := t.untilCrashesAreKnown(held.ID); wait > 0 {
			t.again.set(wait)
			return t.running(held)
		}
		return t.judge(held)
	case operatorapi.Refused:
		return t.conclude(verdict.Ending{Reason: v1alpha1.ReasonRefused, Message: "the medium refused the run: " + held.Message})
	default:
		return t.pending(cmp.Or(t.obstacle(), starting("%s", cmp.Or(held.Message, "starting"))))
	}
}

func (t *turn) observe(held *operatorapi.RunStatus) {
	status, run := &t.session.Status, t.session.Status.Run
	if run.StartTime == nil {
		run.StartTime = new(timestamp(t.now.Add(-held.Elapsed)))
		run.Images = withImages(run.Images, t.pods)
		t.tell(corev1.EventTypeNormal, "Started", "run %d started on %d terminals", run.Number, len(t.medium.Terminals))
	}
	if run.SeedStartTime == nil && t.seedCount() > 1 {
		run.SeedStartTime = new(timestamp(t.now.Add(-held.Elapsed)))
		run.Images = withImages(run.Images, t.pods)
	}
	status.Phase = v1alpha1.PhaseRunning
	known := len(run.Disturbances)
	for _, crash := range conclude.Record(status, &held.Progress, t.crashes(), t.lab.topology.Status.Numbering) {
		t.tell(corev1.EventTypeWarning, "Crashed", "%s", verdict.DescribeCrash(crash))
	}
	if len(status.Results.Members) > mostMembers {
		status.Results.Members = nil
	}
	if len(status.Results.Members)+len(status.Results.Relays) > mostMembers {
		status.Results.Relays = nil
	}
	if known < len(run.Disturbances) {
		t.tell(corev1.EventTypeWarning, v1alpha1.ReasonDisturbed, "%s", conclude.DescribeDisturbances(run.Disturbances[known:]))
	}
}

func (t *turn) running(held *operatorapi.RunStatus) state {
	s := ready(reasonRunning, "running until it is deleted")
	if duration := t.session.Spec.Duration; duration != nil {
		s = reconciling(reasonRunning, fmt.Sprintf("running for %v", duration))
	}
	if t.seedCount() > 1 {
		s.message += fmt.Sprintf(", seed %d of %d", seedsDone(t.session)+1, t.seedCount())
	}
	if held.Timing.Overloaded { // Its figures change each second, and are in status.run.lateness.
		s.message += "; too slow to keep real time"
	} else if held.Timing.Message != "" {
		s.message += "; slower than real time, so it will take longer"
	}
	s.message += conclude.Troubles(&t.session.Status)
	if air := t.lab.attachment(t.medium); air.troubled() {
		s.message += "; " + air.message
	}
	return s
}

func (t *turn) judge(held *operatorapi.RunStatus) state {
	ending := conclude.Verdict(t.session, &held.Progress, len(t.resolved.Checks))
	if slices.ContainsFunc(t.session.Status.Run.Disturbances, conclude.IsParting) {
		t.session.Status.Results = nil // Even zeros would be read as figures.
	}
	if conclude.Spoiled(ending) && !t.crashExplains(ending) {
		return t.spoil(ending.Reason, ending.Message)
	}
	if held.Inputs != "" && held.Inputs != t.inputs { // A medium of an earlier release gives none.
		ending.Message += "; positions or links were edited during the run, so it did not test the present ones throughout"
	}
	return t.conclude(ending)
}

// conclude takes an ending that will not be tried again.
func (t *turn) conclude(ending verdict.Ending) state {
	if t.seedCount() > 1 {
		return t.finishSeed(ending)
	}
	return t.finish(t.baseline.Judge(t.session, ending))
}

func (t *turn) finish(ending verdict.Ending) state {
	status := &t.session.Status
	status.Phase = ending.Phase()
	s, kind := ready(ending.Reason, ending.Message), corev1.EventTypeNormal
	if !ending.Passed() {
		s, kind = stalled(ending.Reason, ending.Message), corev1.EventTypeWarning
	}
	if restarts := status.Run.Restarts; restarts > 0 && len(status.History) > 0 {
		last := status.History[0]
		s.message += fmt.Sprintf(" (restart %d; run %d was %s: %s)", restarts, last.Number, strings.ToLower(last.Reason), last.Message)
	}
	if status.Run.Joined && t.session.Spec.Duration != nil && t.lab != nil && len(t.lab.programs) > 0 {
		s.message += "; it joined a run under way, so its programs were not started afresh"
	}
	t.end(s.reason, s.message)
	t.tell(kind, string(status.Phase), "run %d: %s", status.Run.Number, s.message)
	return s
}

// spoil ends a run that a fault of the lab has ruined, and queues another if any restart is left.
func (t *turn) spoil(reason, message string) state {
	run, allowed := t.session.Status.Run, t.session.Spec.Cluster.RestartsOrDefault()
	restarts := run.Restarts
	if t.session.Spec.Duration == nil && run.StartTime != nil && t.now.Sub(run.StartTime.Time) > forgiveAfter {
		restarts = 0
	}
	if restarts >= allowed {
		return t.conclude(verdict.Ending{Reason: reason, Message: message + ", and no restart is left"})
	}
	t.end(reason, message)
	t.tell(corev1.EventTypeWarning, reason, "run %d: %s; starting again (restart %d of %d)", run.Number, message, restarts+1, allowed)
	return t.queue(restarts + 1)
}

func (t *turn) supersede() state {
	cause := "the experiment changed"
	if annotation := askedBy(t.session); annotation != "" {
		cause = "the annotation " + annotation + " asked for another run"
	}
	if run := t.session.Status.Run; run.StartTime != nil {
		t.end(v1alpha1.ReasonSuperseded, cause)
		t.tell(corev1.EventTypeNormal, v1alpha1.ReasonSuperseded, "run %d: %s", run.Number, cause)
	}
	return t.queue(0)
}
