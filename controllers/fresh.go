package controllers

import (
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

// A run with a duration starts with fresh programs and files, which only a new pod has. The terminals' reconciler
// stamps each pod with the runs that are waiting when it is made. Before those start, the sessions' reconciler deletes
// each pod with programs that has another stamp. So a new lab starts its pods once, and no pod serves two runs.

// waitingRuns is the stamp for a pod that is made now. It is empty if no run waits, or if one under way would use the pod.
func waitingRuns(sessions []*v1alpha1.MulticastSession) string {
	if slices.ContainsFunc(sessions, underWay) {
		return ""
	}
	var waiting []string
	for _, session := range sessions {
		if awaitsFreshPrograms(session) {
			run := session.Status.Run
			waiting = append(waiting, fmt.Sprintln(runID(session), run.Setup, run.Request, run.Revision))
		}
	}
	if len(waiting) == 0 {
		return ""
	}
	return workload.Digest(waiting)
}

func awaitsFreshPrograms(session *v1alpha1.MulticastSession) bool {
	return session.Spec.Duration != nil && queued(session)
}

// freshFor is the stamp that the pods with programs must have before any session starts. It is empty if any will do.
func freshFor(sessions []*v1alpha1.MulticastSession, turns []*turn) string {
	couldStart := func(t *turn) bool { return awaitsFreshPrograms(t.session) && len(t.problems) == 0 }
	if !slices.ContainsFunc(turns, couldStart) {
		return ""
	}
	return waitingRuns(sessions)
}

func (p *pass) used(pod *corev1.Pod) bool {
	return p.freshFor != "" && workload.MadeFor(pod) != p.freshFor
}

// programPods are those of the Terminals that have programs, apart from any that are going.
func (p *pass) programPods() (pods []*corev1.Pod) {
	for i := range p.pods {
		pod := &p.pods[i]
		_, hasPrograms := p.lab.programs[pod.Name]
		if hasPrograms && pod.DeletionTimestamp == nil && madeFor(pod, v1alpha1.KindTerminal, pod.Name) {
			pods = append(pods, pod)
		}
	}
	return pods
}

// programsToCome keeps a run from starting until the right programs have. It is the zero state once they all have.
func (p *pass) programsToCome() state {
	started := 0
	for _, pod := range p.programPods() {
		if !p.used(pod) && workload.HasConfig(pod, p.lab.programs[pod.Name]) && workload.Started(pod) {
			started++
		}
	}
	if started == len(p.lab.programs) {
		return state{}
	}
	return starting("the programs of %d of %d terminals have started afresh", started, len(p.lab.programs))
}

// deleteUsedPods waits for the lab to settle, so that one apply replaces a pod once.
func (r *sessionReconciler) deleteUsedPods(ctx context.Context, p *pass) error {
	if p.freshFor == "" || p.lab == nil || p.untilSetUp > 0 {
		return nil
	}
	for _, pod := range p.programPods() {
		if !p.used(pod) {
			continue
		}
		err := r.Delete(ctx, pod.DeepCopy(), client.Preconditions{UID: &pod.UID, ResourceVersion: &pod.ResourceVersion})
		if err == nil {
			podReplacements.WithLabelValues("NewRun").Inc()
		} else if ignoreStale(err) != nil {
			return err
		}
	}
	return nil
}
