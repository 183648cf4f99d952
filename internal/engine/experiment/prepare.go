// Package experiment takes manifests through the virtual engine: documents in, objects with status out.
// It does here what the reconcilers do on a cluster, and knows nothing of the command line.
package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/baseline"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// MaxTerminals is the most Terminals that all the topologies of one input may have together.
const MaxTerminals = 100_000

// Options say how to prepare an experiment.
type Options struct {
	// Protocols are those that the sessions can use.
	Protocols registry.Protocols
	// Traces stand in for the ConfigMaps with these names, in every namespace.
	Traces map[string]*resolve.File
	// ValidateOnly accepts what only a cluster can run: a session with no duration, or no session at all.
	ValidateOnly bool
	// Programs says that the engine runs the user's programs, and Endless that a session may go on until it is stopped.
	Programs, Endless bool
	// Partial says that some of the input could not be read, so what seems absent may not be.
	Partial bool
}

// Experiment is a valid input, with every name resolved.
type Experiment struct {
	// Labs are in order of namespace and name, as are the sessions in each. Terminals are in order of number.
	Labs []*Lab
	// ConfigMaps are those of the input that traces, baselines or a local run's templates name.
	ConfigMaps []*corev1.ConfigMap
	// Readings say what was understood of each file that a trace names.
	Readings []string
	// SharedMovement names the movement files that are the same for every seed.
	SharedMovement []string
	Warnings       problem.List
}

// Lab is one topology with all that is on it, as objects and, in the same order, as a scenario.
type Lab struct {
	Topology  *v1alpha1.RadioTopology
	Terminals []*v1alpha1.Terminal
	Sessions  []*v1alpha1.MulticastSession
	Scenario  scenario.Scenario
	// LeftOut names the volumes and variables of its templates that the engine could not give the programs.
	LeftOut []string

	protocols registry.Protocols
	traces    *resolve.Traces
	input     *manifest.Objects
	// BaselineFile, unless nil, has a say in which seed is the worst.
	BaselineFile *baseline.File

	// baselines has an entry, which may be nil, for each session.
	baselines []*baseline.Baseline
	// origin is set in a lab from WithSeed.
	origin *Lab
}

// Protocols are those that the lab's sessions can use.
func (l *Lab) Protocols() registry.Protocols { return l.protocols }

// Prepare validates and resolves documents, leaving them as they are. Its error is a problem.List
// of all that is wrong. Calls may run at the same time.
func Prepare(documents manifest.Documents, options Options) (*Experiment, error) {
	objects, err := documents.Objects()
	p := &preparation{Options: options, objects: objects, problems: problem.Of(err), traces: map[string]*resolve.Traces{}, read: map[string]bool{}}
	p.Partial = p.Partial || slices.ContainsFunc(objects.Refused, func(o problem.Object) bool { return o.Kind != v1alpha1.KindMulticastSession })
	p.gather()
	for _, lab := range p.Labs {
		if !p.resolve(lab) {
			break
		}
		if len(p.terminals) > MaxTerminals {
			p.problems.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, lab.Topology), "", "takes the input past the limit of %d Terminals in all", MaxTerminals)
			break
		}
	}
	p.checkWhole()
	if len(p.problems) == 0 && resolve.AnySeeded(p.Traces) {
		p.checkLaterSeeds()
	}
	if len(p.problems) > 0 {
		return nil, documents.Locate(p.problems)
	}
	p.warn()
	p.warnOfUnusedRanges(documents)
	p.Warnings = documents.Locate(p.Warnings)
	slices.SortFunc(p.ConfigMaps, byName)
	return &p.Experiment, nil
}

type preparation struct {
	Experiment
	Options
	objects  *manifest.Objects
	problems problem.List
	load     resolve.Load
	// terminals gives the topology of each Terminal so far.
	terminals map[problem.Object]string
	traces    map[string]*resolve.Traces // by namespace, and by seed too if a stand-in depends on it
	read      map[string]bool            // the names of the ConfigMaps that traces name
}

func byName[T metav1.Object](a, b T) int {
	return cmp.Or(cmp.Compare(a.GetNamespace(), b.GetNamespace()), resolve.CompareNames(a.GetName(), b.GetName()))
}

// add records an error's problems. Where the input is incomplete, an absence would only echo another problem.
func (p *preparation) add(err error, incomplete bool) {
	for _, found := range problem.Of(err) {
		if found.Missing && (incomplete || p.Partial) {
			continue
		}
		if found.Missing && strings.HasSuffix(found.Field, ".trace.configMap") {
			found.Cause += "; add it to the input, or give its file as --trace CONFIGMAP=FILE"
		}
		p.problems = append(p.problems, found)
	}
}

// gather puts each Terminal and session in the lab of its topology.
func (p *preparation) gather() {
	labs := map[[2]string]*Lab{}
	for _, topology := range slices.SortedFunc(slices.Values(p.objects.Topologies), byName) {
		lab := &Lab{Topology: topology, protocols: p.Protocols, traces: p.tracesOf(topology), input: p.objects}
		p.Labs, labs[[2]string{topology.Namespace, topology.Name}] = append(p.Labs, lab), lab
	}
	labOf := func(object problem.Object, topology string) *Lab {
		if lab := labs[[2]string{object.Namespace, topology}]; lab != nil {
			return lab
		}
		p.add(p.noTopology(object, topology), false)
		return &Lab{}
	}
	p.terminals = map[problem.Object]string{}
	for _, terminal := range p.objects.Terminals {
		object := resolve.Ref(v1alpha1.KindTerminal, terminal)
		lab := labOf(object, terminal.Spec.Topology)
		// Saved output holds the Terminals that fleets made. The fleets make them again.
		if !resolve.MadeByFleet(terminal) {
			lab.Terminals, p.terminals[object] = append(lab.Terminals, terminal), terminal.Spec.Topology
			_, err := resolve.PodTemplate(terminal)
			p.add(err, false)
		}
	}
	for _, session := range slices.SortedFunc(slices.Values(p.objects.Sessions), byName) {
		lab := labOf(resolve.Ref(v1alpha1.KindMulticastSession, session), session.Spec.Topology)
		lab.Sessions = append(lab.Sessions, session)
	}
}

func (p *preparation) noTopology(object problem.Object, name string) error {
	var names []string
	var elsewhere string
	for _, lab := range p.Labs {
		if lab.Topology.Namespace == object.Namespace {
			names = append(names, lab.Topology.Name)
		} else if lab.Topology.Name == name {
			elsewhere = "; there is one in namespace " + lab.Topology.Namespace + ", but not in " + object.Namespace
		}
	}
	var problems problem.List
	problems.Missing(object, "spec.topology", "there is no RadioTopology %q%s", name, cmp.Or(elsewhere, problem.DidYouMean(name, names)))
	return problems
}

// resolve reports false once the input has grown too large to go on.
func (p *preparation) resolve(lab *Lab) bool {
	traces := lab.traces
	made, fleetErr := resolve.Fleets(lab.Topology, traces)
	p.add(fleetErr, false)
	p.addFleetTerminals(lab, made)
	for _, name := range resolve.ConfigMapNames(lab.Topology, lab.Terminals) {
		p.read[name] = true
	}

	nodes := resolve.Number(lab.Terminals)
	slices.SortFunc(lab.Terminals, func(a, b *v1alpha1.Terminal) int { return cmp.Compare(nodes[a.Name], nodes[b.Name]) })
	roster := resolve.NewRoster(lab.Topology, lab.Terminals, nodes)
	var err error
	lab.Scenario.Topology, err = roster.Topology(traces)
	p.add(err, fleetErr != nil)
	for i, session := range lab.Sessions {
		for _, name := range resolve.SessionConfigMapNames(session) {
			p.read[name] = true
		}
		resolved, err := roster.Session(session, p.Protocols, traces)
		p.add(err, fleetErr != nil)
		p.add(resolve.GroupIsFree(session, lab.Sessions[:i]), false)
		lab.Scenario.Sessions = append(lab.Scenario.Sessions, resolved)
		saved, err := baseline.Of(session, traces.ConfigMap)
		p.add(err, false)
		lab.baselines = append(lab.baselines, saved)
		if err := p.load.Add(session, &resolved, len(lab.Terminals)); err != nil {
			p.add(err, false)
			return false
		}
	}
	return true
}

// addFleetTerminals refuses a name that is taken, since a namespace holds one Terminal of each name.
func (p *preparation) addFleetTerminals(lab *Lab, made []*v1alpha1.Terminal) {
	clashing := map[string]bool{}
	for _, terminal := range made {
		object, fleet := resolve.Ref(v1alpha1.KindTerminal, terminal), terminal.Labels[v1alpha1.FleetLabel]
		if other, taken := p.terminals[object]; taken && !clashing[fleet] {
			clashing[fleet] = true
			p.problems.Invalid(resolve.Ref(v1alpha1.KindRadioTopology, lab.Topology), "spec.fleets",
				"fleet %s makes Terminal %s, but RadioTopology %s has one of that name in the same namespace", fleet, terminal.Name, other)
		}
		lab.Terminals, p.terminals[object] = append(lab.Terminals, terminal), lab.Topology.Name
	}
}

func (p *preparation) tracesOf(topology *v1alpha1.RadioTopology) *resolve.Traces {
	namespace := topology.Namespace
	key := namespace
	if resolve.AnySeeded(p.Traces) {
		key += fmt.Sprint("/", topology.Spec.Seed)
	}
	if p.traces[key] == nil {
		p.traces[key] = &resolve.Traces{StandIns: p.Traces, Seed: topology.Spec.Seed, Load: &p.load, ConfigMap: func(name string) *corev1.ConfigMap {
			for _, configMap := range p.objects.ConfigMaps {
				if configMap.Namespace == namespace && configMap.Name == name {
					if !slices.Contains(p.ConfigMaps, configMap) {
						p.ConfigMaps = append(p.ConfigMaps, configMap)
					}
					return configMap
				}
			}
			return nil
		}}
	}
	return p.traces[key]
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
