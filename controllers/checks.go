package controllers

import (
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// checkedContainers are those of a Terminal that any session has a check for. Those that its pod already has
// an agent in stay, so that deleting a session disturbs no other.
func (o *operator) checkedContainers(ctx context.Context, terminal *v1alpha1.Terminal, node packet.Node, topology *v1alpha1.RadioTopology) ([]string, error) {
	if terminal.Spec.Template == nil {
		return nil, nil
	}
	var pod corev1.Pod
	if err := o.Get(ctx, client.ObjectKeyFromObject(terminal), &pod); client.IgnoreNotFound(err) != nil {
		return nil, err
	}
	names := workload.CheckedContainers(&pod)
	sessions, err := o.sessionsOn(ctx, labKey(topology))
	if sessions = slices.DeleteFunc(sessions, func(s *v1alpha1.MulticastSession) bool { return len(s.Spec.Checks) == 0 }); len(sessions) == 0 {
		return names, err
	}
	terminals, err := o.terminalsOn(ctx, labKey(topology))
	roster := resolve.NewRoster(topology, terminals, nodesOf(topology.Status.Numbering))
	for _, session := range sessions {
		for _, check := range roster.Checks(session) {
			if check.Node == node {
				names = append(names, check.Container)
			}
		}
	}
	return names, err
}

// uncheckable refuses the checks that only the local engine could run.
func (l *labObjects) uncheckable(session *v1alpha1.MulticastSession, checks []scenario.Check) error {
	var problems problem.List
	for _, check := range checks {
		name := l.numbering[check.Node-1]
		template, _ := resolve.PodTemplate(l.terminals[slices.IndexFunc(l.terminals, func(t *v1alpha1.Terminal) bool { return t.Name == name })])
		index := slices.IndexFunc(session.Spec.Checks, func(c v1alpha1.Check) bool { return c.Name == check.Name })
		object, field := resolve.Ref(v1alpha1.KindMulticastSession, session), fmt.Sprintf("spec.checks[%d]", index)
		if check.Container == "" {
			problems.Invalid(object, field, "Terminal %s has no container for the command to run in: give it a template", name)
		}
		for _, c := range resolve.LastingContainers(&template.Spec) {
			if c.Name == check.Container && !workload.CanBeChecked(c) {
				problems.Invalid(object, field, "container %s of Terminal %s can be checked only if its postStart hook is an exec", c.Name, name)
			}
		}
	}
	return problems.Err()
}

// podsOf must not be changed.
func (o *operator) podsOf(ctx context.Context, lab client.ObjectKey) ([]corev1.Pod, error) {
	var list corev1.PodList
	err := o.List(ctx, &list, client.InNamespace(lab.Namespace), client.MatchingLabels{v1alpha1.TopologyLabel: lab.Name}, client.UnsafeDisableDeepCopy)
	return list.Items, err
}
