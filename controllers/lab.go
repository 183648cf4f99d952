package controllers

import (
	"context"
	"errors"
	"slices"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// labObjects is a topology with its Terminals, as the manifests want them: a fleet counts in full from the
// moment that it is written, however far its Terminals have come. The objects are the cache's, and must not be changed.
type labObjects struct {
	topology *v1alpha1.RadioTopology
	// terminals are in natural order of name.
	terminals []*v1alpha1.Terminal
	protocols registry.Protocols
	fleetWork
	// files are those of the topology and its Terminals. Only labWithSessions reads sessionFiles.
	files, sessionFiles *labFiles
	// programs has an entry for each Terminal with a container: the digest of its ConfigMaps, if it uses any.
	programs map[string]string
	// numbering is the recorded one, brought up to date with terminals, and roster uses it.
	numbering []string
	roster    *resolve.Roster
	// scenario has what is sound, among the Terminals whose numbers are recorded.
	scenario scenario.Topology
	problems problem.List
}

// topology gives nil for one that is gone, or going.
func (o *operator) topology(ctx context.Context, key client.ObjectKey) (*v1alpha1.RadioTopology, error) {
	topology := &v1alpha1.RadioTopology{}
	if err := o.Get(ctx, key, topology, client.UnsafeDisableDeepCopy); err != nil || topology.DeletionTimestamp != nil {
		return nil, client.IgnoreNotFound(err)
	}
	return latest(&o.statuses, topology), nil
}

// terminalsOn includes those that are being deleted. They must not be changed.
func (o *operator) terminalsOn(ctx context.Context, lab client.ObjectKey) (terminals []*v1alpha1.Terminal, err error) {
	var list v1alpha1.TerminalList
	err = o.List(ctx, &list, client.InNamespace(lab.Namespace), client.MatchingFields{topologyIndex: lab.Name}, client.UnsafeDisableDeepCopy)
	for i := range list.Items {
		terminals = append(terminals, latest(&o.statuses, &list.Items[i]))
	}
	return terminals, err
}

// terminalNamed gives nil if there is none. It may be on any topology.
func (o *operator) terminalNamed(ctx context.Context, namespace, name string) *v1alpha1.Terminal {
	terminal := &v1alpha1.Terminal{}
	if o.Get(ctx, client.ObjectKey{Namespace: namespace, Name: name}, terminal, client.UnsafeDisableDeepCopy) != nil {
		return nil
	}
	return terminal
}

// lab gives nil if there is no such topology.
func (o *operator) lab(ctx context.Context, key client.ObjectKey) (*labObjects, error) {
	topology, err := o.topology(ctx, key)
	if topology == nil {
		if err == nil {
			o.traces.forget(key)
			o.sessionFiles.forget(key)
		}
		return nil, err
	}
	existing, err := o.terminalsOn(ctx, key)
	if err != nil {
		return nil, err
	}
	l := &labObjects{topology: topology, protocols: o.protocols}
	l.terminals = slices.DeleteFunc(slices.Clone(existing), func(t *v1alpha1.Terminal) bool { return t.DeletionTimestamp != nil })
	if l.files, err = o.traces.get(ctx, key, resolve.ConfigMapNames(topology, l.terminals)); err != nil {
		return nil, err
	}
	l.addFleets(existing, func(name string) *v1alpha1.Terminal { return o.terminalNamed(ctx, key.Namespace, name) })
	slices.SortFunc(l.terminals, func(a, b *v1alpha1.Terminal) int { return resolve.CompareNames(a.Name, b.Name) })
	l.programs, err = o.programsOf(ctx, l.terminals)
	if err != nil {
		return nil, err
	}
	l.resolve()
	return l, nil
}

// labWithSessions also reads the sessions' own ConfigMaps: their baselines, and the traces of their sources.
func (o *operator) labWithSessions(ctx context.Context, key client.ObjectKey) (*labObjects, []*v1alpha1.MulticastSession, error) {
	l, labErr := o.lab(ctx, key)
	sessions, err := o.sessionsOn(ctx, key)
	if err := errors.Join(labErr, err); err != nil || l == nil {
		return nil, sessions, err
	}
	var names []string
	for _, session := range sessions {
		names = append(names, resolve.SessionConfigMapNames(session)...)
		if saved := session.Spec.Baseline; saved != nil {
			names = append(names, saved.ConfigMap)
		}
	}
	l.sessionFiles, err = o.sessionFiles.get(ctx, key, names)
	return l, sessions, err
}

func (l *labObjects) resolve() {
	l.numbering = renumber(l.topology.Status.Numbering, l.terminals)
	l.roster = resolve.NewRoster(l.topology, l.terminals, nodesOf(l.numbering))
	var err error
	l.scenario, err = l.roster.Topology(l.files.Traces)
	if !l.fleetsUnknown { // Otherwise these would only echo the fleets' problems.
		l.problems.Add(err)
	}
	if !l.numbered() {
		// What this leaves out is not wrong, and will be there in a moment.
		l.scenario, _ = resolve.NewRoster(l.topology, l.terminals, nodesOf(l.topology.Status.Numbering)).Topology(l.files.Traces)
	}
}

func (l *labObjects) numbered() bool { return slices.Equal(l.numbering, l.topology.Status.Numbering) }

// renumber gives Terminals that come together the virtual engine's numbers.
func renumber(recorded []string, terminals []*v1alpha1.Terminal) []string {
	return resolve.Renumber(nodesOf(recorded), terminals).Names()
}

func nodesOf(numbering []string) resolve.Nodes {
	nodes := make(resolve.Nodes, len(numbering))
	for i, name := range numbering {
		if name != "" {
			nodes[name] = packet.Node(i + 1)
		}
	}
	return nodes
}

// terminalTrouble is that of the first Terminal to have any, or else the zero state.
func (l *labObjects) terminalTrouble() state {
	for _, terminal := range l.terminals {
		if s, current := recorded(terminal); current && s.troubled() {
			return s.of("Terminal " + terminal.Name)
		}
	}
	return state{}
}

// attachment is ready once every Terminal is on the air with its present pod. Otherwise it gives the first trouble.
func (l *labObjects) attachment(medium mediumView) state {
	if trouble := l.terminalTrouble(); trouble != (state{}) {
		return trouble
	}
	attached := 0
	for _, terminal := range l.terminals {
		s, current := recorded(terminal)
		if current && s.reason == reasonAttached && medium.terminals[terminal.Name].Attached {
			attached++
		}
	}
	switch {
	case medium.err != nil:
		return medium.absence()
	case medium.Current && medium.Error != "":
		return stalled(v1alpha1.ReasonRefused, "the medium refused the topology: "+medium.Error)
	case attached < len(l.terminals) || !l.numbered():
		return starting("%d of %d terminals are attached", attached, len(l.terminals))
	default:
		return ready(reasonAttached, "every terminal is attached")
	}
}
