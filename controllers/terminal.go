package controllers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/protocol/packet"
)

// terminalReconciler keeps a pod for each Terminal.
type terminalReconciler struct{ *operator }

// terminalsPerFiguresGap is how many positions a topology writes in each figuresGap, however many move.
const terminalsPerFiguresGap = 10

func (r *terminalReconciler) Reconcile(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
	terminal, again := &v1alpha1.Terminal{}, &alarm{}
	if err := r.Get(ctx, request.NamespacedName, terminal); apierrors.IsNotFound(err) {
		return again.result(r.dropPod(ctx, request.NamespacedName, v1alpha1.KindTerminal, request.Name))
	} else if err != nil || terminal.DeletionTimestamp != nil {
		return again.result(err)
	}
	terminal = latest(&r.statuses, terminal)
	key := client.ObjectKey{Namespace: terminal.Namespace, Name: terminal.Spec.Topology}
	if early, err := r.outranVerdict(ctx, terminal, key, again); early || err != nil {
		return again.result(err)
	}
	topology, err := r.topology(ctx, key)
	if err != nil {
		return again.result(err)
	}
	next, gap := terminal.DeepCopy(), r.newsGap
	next.Status = v1alpha1.TerminalStatus{CommonStatus: next.Status.CommonStatus}
	s := noTopology(key.Name)
	if topology == nil {
		err = r.dropPod(ctx, request.NamespacedName, v1alpha1.KindTerminal, request.Name)
	} else {
		medium := r.mediums.view(key)
		s, err = r.keep(ctx, next, topology, medium, again)
		next.Status.Position = position(terminal, topology, medium)
		moving := mayMove(terminal, medium) && s.reason == reasonAttached
		if was, _ := recorded(terminal); moving && was == s {
			gap = r.figuresGap * time.Duration(max(len(topology.Status.Numbering)/terminalsPerFiguresGap, 1))
		}
		if moving {
			again.set(wait.Jitter(max(gap, r.figuresGap), 0.5)) // Apart, so that they never write all at once.
		}
	}
	_, writeErr := r.statuses.write(ctx, terminal, next, s, gap, again)
	return again.result(errors.Join(err, writeErr))
}

func noTopology(name string) state {
	return reconciling(reasonMissingReference, fmt.Sprintf("spec.topology: there is no RadioTopology %q", name))
}

// keep sets the terminal's addresses, and sees to its pod.
func (r *terminalReconciler) keep(ctx context.Context, terminal *v1alpha1.Terminal, topology *v1alpha1.RadioTopology, medium mediumView, again *alarm) (state, error) {
	to := workload.Attachment{
		Node:    packet.Node(slices.Index(topology.Status.Numbering, terminal.Name) + 1),
		Service: &corev1.Service{},
		Image:   r.imageOf(topology),
	}
	if to.Node != packet.NoNode {
		terminal.Status.Address, terminal.Status.IPv6Address = to.Node.IPv4().String(), to.Node.IPv6().String()
	}
	template, err := workload.Template(terminal)
	if err != nil {
		return unresolved(err), nil
	}
	if err := r.Release.Guard(terminal, &template.Spec); err != nil {
		// An earlier version may have made the pod.
		return unresolved(err), r.dropPod(ctx, client.ObjectKeyFromObject(terminal), v1alpha1.KindTerminal, terminal.Name)
	}
	to.PowerSwitch = resolve.HasPowerSwitch(topology, terminal)
	if err := workload.CheckPowerSwitch(terminal, &template.Spec); err != nil && to.PowerSwitch {
		return unresolved(err), nil
	}
	if owner, err := r.topologyWithMedium(ctx, client.ObjectKeyFromObject(terminal)); err != nil {
		return awaiting(topology), err
	} else if owner != "" { // Under that name, its pod would be sent the medium's token.
		again.set(time.Minute)
		taken := reconciling(reasonNameTaken, fmt.Sprintf("the medium of RadioTopology %s has this name", owner))
		return taken, r.dropPod(ctx, client.ObjectKeyFromObject(terminal), v1alpha1.KindTerminal, terminal.Name)
	}
	config, configErr := r.configOf(ctx, terminal.Namespace, &template.Spec)
	sessions, err := r.sessionsOn(ctx, labKey(topology))
	if err := errors.Join(configErr, err); err != nil {
		return awaiting(topology), err
	}
	released := releases(topology, sessions)
	if released {
		err = r.dropPod(ctx, client.ObjectKeyFromObject(terminal), v1alpha1.KindTerminal, terminal.Name)
	}
	switch {
	case config.missing != "":
		return reconciling(reasonMissingReference, fmt.Sprintf("spec.template: there is no ConfigMap %q", config.missing)), err
	case released:
		return podsReleased, err
	}
	key := client.ObjectKey{Namespace: topology.Namespace, Name: workload.MediumName(topology.Name)}
	if err := r.Get(ctx, key, to.Service, client.UnsafeDisableDeepCopy); err != nil || !metav1.IsControlledBy(to.Service, topology) {
		return awaiting(topology), client.IgnoreNotFound(err)
	}
	if to.Secret, err = r.keepSecret(ctx, topology); err != nil || !workload.HasToken(to.Secret, to.Node, terminal.Name) {
		return awaiting(topology), err
	}

	checked, err := r.checkedContainers(ctx, terminal, to.Node, topology)
	if err != nil {
		return awaiting(topology), err
	}
	to.Checked, to.Outdated = strings.Join(checked, " "), to.Image.Name != r.Image.Name
	hasPrograms := workload.HasPrograms(&template.Spec)
	runs := waitingRuns(sessions)
	to.AwaitsRun = runs != ""
	want := workload.TerminalPod(terminal, template, to)
	workload.SetInterfaces(want, resolve.FurtherInterfaces(topology, terminal))
	workload.SetResources(want, topology.Spec.Resources)
	if hasPrograms {
		workload.Stamp(want, config.digest, runs)
	}
	if r.AddNetRaw {
		workload.AddNetRaw(want)
	}
	workload.ShareNetAdmin(want)
	pod, err := r.keepPod(ctx, terminal, want, again)
	known, listed := medium.terminals[terminal.Name]
	was, current := recorded(terminal)
	switch {
	case !pod.ready():
		return pod, err
	case medium.unknown() && current:
		again.set(r.newsGap)
		return was, nil
	case !listed:
		return awaiting(topology), nil
	case !known.Attached || known.Node != to.Node:
		return starting("the radio is attaching"), nil
	default:
		return ready(reasonAttached, "the radio is attached"), nil
	}
}

// topologyWithMedium names the topology whose medium's pod has this name, if there is one.
func (r *terminalReconciler) topologyWithMedium(ctx context.Context, pod client.ObjectKey) (string, error) {
	var list v1alpha1.RadioTopologyList
	err := r.List(ctx, &list, client.InNamespace(pod.Namespace), client.UnsafeDisableDeepCopy)
	for i := range list.Items {
		if name := list.Items[i].Name; workload.MediumName(name) == pod.Name {
			return name, nil
		}
	}
	return "", err
}

// awaiting does not repeat the topology's trouble, which may well be that of its Terminals.
func awaiting(topology *v1alpha1.RadioTopology) state {
	return starting("waiting for RadioTopology %s", topology.Name)
}

func mayMove(terminal *v1alpha1.Terminal, medium mediumView) bool {
	return terminal.Spec.Mobility != nil || medium.terminals[terminal.Name].Steered
}

func position(terminal *v1alpha1.Terminal, topology *v1alpha1.RadioTopology, medium mediumView) []float64 {
	if !mayMove(terminal, medium) {
		still := resolve.Start(topology, terminal)
		return []float64{still.X, still.Y}
	}
	known, listed := medium.terminals[terminal.Name]
	if !listed {
		return terminal.Status.Position
	}
	return []float64{math.Round(known.Position.X*100) / 100, math.Round(known.Position.Y*100) / 100}
}
