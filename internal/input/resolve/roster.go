package resolve

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/protocol/packet"
)

// CompareNames is natural order: node-2 comes before node-10.
func CompareNames(a, b string) int {
	for x, y := a, b; x != "" && y != ""; {
		m, n := leadingDigits(x), leadingDigits(y)
		order := cmp.Compare(x[0], y[0])
		if m > 0 && n > 0 {
			p, q := strings.TrimLeft(x[:m], "0"), strings.TrimLeft(y[:n], "0")
			order = cmp.Or(cmp.Compare(len(p), len(q)), strings.Compare(p, q))
		} else {
			m, n = 1, 1
		}
		x, y = x[m:], y[n:]
		if order != 0 || (x == "") != (y == "") {
			return cmp.Or(order, cmp.Compare(len(x), len(y)))
		}
	}
	return strings.Compare(a, b)
}

func leadingDigits(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }

func byName(terminals []*v1alpha1.Terminal) []*v1alpha1.Terminal {
	return slices.SortedFunc(slices.Values(terminals), func(a, b *v1alpha1.Terminal) int { return CompareNames(a.Name, b.Name) })
}

// Roster is a topology with all its Terminals, those of its fleets included.
type Roster struct {
	topology  *v1alpha1.RadioTopology
	terminals []*v1alpha1.Terminal // in natural order
	nodes     Nodes
}

// NewRoster takes the Terminals in any order. One that nodes does not number counts as missing.
func NewRoster(topology *v1alpha1.RadioTopology, terminals []*v1alpha1.Terminal, nodes Nodes) *Roster {
	r := &Roster{topology: topology, nodes: make(Nodes, len(terminals))}
	for _, terminal := range byName(terminals) {
		if node := nodes[terminal.Name]; node != packet.NoNode {
			r.terminals, r.nodes[terminal.Name] = append(r.terminals, terminal), node
		}
	}
	return r
}

// scope gathers the problems of one object while its references are looked up in a roster.
type scope struct {
	*Roster
	object   problem.Object
	problems problem.List
}

// maxSuggestions bounds the search for near names, which reads every Terminal's.
const maxSuggestions = 20

func (s *scope) node(field, name string) packet.Node {
	node, ok := s.nodes[name]
	if !ok {
		var names []string
		if len(s.problems) < maxSuggestions {
			for _, terminal := range s.terminals {
				names = append(names, terminal.Name)
			}
		}
		s.problems.Missing(s.object, field, "RadioTopology %s has no Terminal %q%s", s.topology.Name, name, problem.DidYouMean(name, names))
	}
	return node
}

func (s *scope) pair(field string, names v1alpha1.Pair) [2]packet.Node {
	return [2]packet.Node{s.node(field+"[0]", names[0]), s.node(field+"[1]", names[1])}
}

func (s *scope) needCell(field string) {
	if s.topology.Spec.Cell == nil {
		s.problems.Invalid(s.object, field, "needs a cell, and RadioTopology %s has none: add cell: {position: [x, y], radius: r} to its spec", s.topology.Name)
	}
}
