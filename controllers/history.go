package controllers

import (
	"cmp"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
)

// These keep a session within the size that the API server stores.
const (
	historyLength  = 5
	mostImages     = 20
	mostPastChecks = 20
	mostPastOutput = 256
)

// ending is a run that is over, or one seed of it, as its turn last saw it.
type ending struct {
	// session is a copy, with the results.
	session *v1alpha1.MulticastSession
	// id is what the medium calls it.
	id              string
	reason, message string
	seed            int64
	// final says that no other seed follows. The turn's session then has the whole run first in its history.
	final bool
}

func (t *turn) asItEnded(how verdict.Ending) *ending {
	seed := ptr.Deref(t.session.Status.Run.Seed, 0) + int64(seedsDone(t.session))
	return &ending{session: t.session.DeepCopy(), id: runID(t.session), reason: how.Reason, message: how.Message, seed: seed}
}

// end puts the run in the history.
func (t *turn) end(reason, message string) {
	status := &t.session.Status
	status.Run.EndTime = new(timestamp(t.now))
	t.over = t.asItEnded(verdict.Ending{Reason: reason, Message: message})
	t.over.final = true
	past := v1alpha1.PastRun{Run: *status.Run.Run.DeepCopy(), Reason: reason, Message: shorten(message), Checks: pastChecks(status.Checks)}
	if status.Results != nil && !status.Results.ChecksOnly {
		past.Results = status.Results.Totals.DeepCopy()
	}
	if status.Phase.Finished() {
		past.Phase = status.Phase
		past.Metrics = measured(status.Results)
	}
	status.History = trimHistory(slices.Insert(status.History, 0, past))
}

// trimHistory drops the oldest runs, but never the last that was judged or the last that finished the session.
func trimHistory(history []v1alpha1.PastRun) []v1alpha1.PastRun {
	kept := []int{slices.IndexFunc(history, judged), slices.IndexFunc(history, finished)}
	for i := len(history) - 1; len(history) > historyLength; i-- {
		if !slices.Contains(kept, i) {
			history = slices.Delete(history, i, i+1)
		}
	}
	return history
}

// judged reports whether a run's reason is the experiment's, and not the lab's.
func judged(past v1alpha1.PastRun) bool { return verdict.Reached(past.Reason) }

// finished reports whether a run left its session Passed or Failed. Earlier releases recorded only the reason.
func finished(past v1alpha1.PastRun) bool { return past.Phase != "" || judged(past) }

// measured has each metric that has a value.
func measured(figures *results.Results) map[string]float64 {
	if figures == nil {
		return nil
	}
	values := map[string]float64{}
	for _, metric := range figures.Metrics() {
		if !verdict.Undefined(metric, figures) {
			values[string(metric)], _ = figures.Value(metric)
		}
	}
	return values
}

func pastChecks(checks []results.Check) []results.Check {
	var missed, passed []results.Check
	for _, check := range checks {
		if check.Outcome == results.CheckPassed {
			check.Output = ""
			passed = append(passed, check)
		} else {
			check.Output = strings.ToValidUTF8(check.Output[max(len(check.Output)-mostPastOutput, 0):], "")
			missed = append(missed, check)
		}
	}
	all := slices.Concat(missed, passed)
	return all[:min(len(all), mostPastChecks)]
}

// withImages adds those that the pods' containers have run.
func withImages(images []v1alpha1.Image, pods []corev1.Pod) []v1alpha1.Image {
	for i := range pods {
		pod := &pods[i]
		ids := map[string]string{}
		for _, c := range slices.Concat(pod.Status.InitContainerStatuses, pod.Status.ContainerStatuses) {
			ids[c.Name] = c.ImageID
		}
		for _, c := range slices.Concat(pod.Spec.InitContainers, pod.Spec.Containers) {
			if id, listed := ids[c.Name]; listed && pod.DeletionTimestamp == nil {
				images = append(images, v1alpha1.Image{Name: c.Image, ID: id})
			}
		}
	}
	slices.SortFunc(images, func(a, b v1alpha1.Image) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	images = slices.Compact(images)
	return images[:min(len(images), mostImages)]
}
