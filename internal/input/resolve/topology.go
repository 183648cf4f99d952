package resolve

import (
	"cmp"
	"fmt"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Topology resolves the roster's topology and Terminals. With an error it still gives all that is sound,
// leaving out each Terminal, link or fault that has a problem.
func (r *Roster) Topology(traces *Traces) (scenario.Topology, error) {
	s := &scope{Roster: r, object: Ref(v1alpha1.KindRadioTopology, r.topology)}
	spec := &r.topology.Spec
	resolved := scenario.Topology{Name: r.topology.Name, Seed: spec.Seed, Radio: s.radio("spec.radio", &spec.Radio), Links: s.links(), Wires: s.wires(), Faults: s.faults()}
	if spec.UnicastRouting != "None" {
		resolved.Unicast = routing.Mode(spec.UnicastRouting)
	}
	resolved.Channels = s.channels(resolved.Radio)
	resolved.Obstacles = s.obstacles(resolved.AllChannels())
	if spec.Cell != nil {
		resolved.Cell = &cell.Site{Position: point(spec.Cell.Position), Radius: spec.Cell.Radius}
	}
	if err := resolved.Radio.Validate(); err != nil {
		s.problems.Invalid(s.object, "spec.radio", "%v", err)
	}
	if len(r.topology.Name) > validation.LabelValueMaxLength {
		s.problems.Invalid(s.object, "metadata.name", "must be at most %d characters, because it is used as a label", validation.LabelValueMaxLength)
	}
	if len(r.terminals) > v1alpha1.MaxTerminals {
		s.problems.Invalid(s.object, "", "has %d Terminals, past the limit of %d", len(r.terminals), v1alpha1.MaxTerminals)
	}
	s.checkOwnRadios()
	s.checkPairs()
	s.checkInterfaces()
	mover := newMover(r.topology, r.terminals, traces)
	for _, terminal := range r.terminals {
		one, err := mover.terminal(terminal, r.nodes[terminal.Name])
		err = cmp.Or(err, r.numberClash(terminal))
		s.problems.Add(err)
		if err == nil {
			resolved.Terminals = append(resolved.Terminals, one)
		}
	}
	mover.files.checkClocks(traces)
	if len(r.terminals) > 1 {
		mover.files.checkHeights(traces, resolved.Radio.WithDefaults().Range)
		mover.files.checkDatum(traces, resolved.Terminals, resolved.Radio.WithDefaults().Range)
	}
	slices.SortFunc(resolved.Terminals, func(a, b scenario.Terminal) int { return cmp.Compare(a.Node, b.Node) })
	s.checkPrefixes(resolved.Terminals)
	return resolved, s.problems.Err()
}

func (s *scope) faults() []scenario.Fault {
	var faults []scenario.Fault
	for i, spec := range s.topology.Spec.Faults {
		field, before := fmt.Sprintf("spec.faults[%d]", i), len(s.problems)
		fault := scenario.Fault{At: spec.At.Duration, Until: orZero(spec.Until)}
		switch {
		case spec.Terminal != "":
			fault.Terminal = s.node(field+".terminal", spec.Terminal)
			fault.PowerOff = spec.PowerOff != nil && *spec.PowerOff
		case spec.Between != nil:
			fault.Between = s.pair(field+".between", spec.Between)
			fault.SparesRadio = spec.Only == v1alpha1.FaultWire
			fault.SparesWire = spec.Only == v1alpha1.FaultRadio
		default:
			fault.Cell = true
			s.needCell(field + ".cell")
		}
		if len(s.problems) == before {
			faults = append(faults, fault)
		}
	}
	return faults
}
