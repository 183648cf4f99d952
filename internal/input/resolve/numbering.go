package resolve

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Nodes gives each Terminal's host number, by name.
type Nodes map[string]packet.Node

// Number is Renumber for Terminals that have had no numbers.
func Number(terminals []*v1alpha1.Terminal) Nodes { return Renumber(nil, terminals) }

// Renumber gives each Terminal the number that it asks for, or else the one that it had, or else the lowest that is free.
// They choose in natural order of name, so the order of files never matters. Of two that ask for one number, one that has it keeps it.
func Renumber(had Nodes, terminals []*v1alpha1.Terminal) Nodes {
	nodes := make(Nodes, len(terminals))
	taken := make(map[packet.Node]bool, len(terminals))
	give := func(terminal *v1alpha1.Terminal, n packet.Node) {
		if n != packet.NoNode && !taken[n] && nodes[terminal.Name] == packet.NoNode {
			nodes[terminal.Name] = n
			taken[n] = true
		}
	}
	terminals = byName(terminals)
	for _, terminal := range terminals {
		if had[terminal.Name] == packet.Node(terminal.Spec.Number) {
			give(terminal, had[terminal.Name])
		}
	}
	for _, terminal := range terminals {
		give(terminal, packet.Node(terminal.Spec.Number))
	}
	for _, terminal := range terminals {
		give(terminal, had[terminal.Name])
	}
	free := packet.Node(1)
	for _, terminal := range terminals {
		for taken[free] {
			free++
		}
		give(terminal, free)
	}
	return nodes
}

// Names lists the Terminals by number, from 1. A number that is free has an empty name.
func (nodes Nodes) Names() []string {
	var last packet.Node
	for _, n := range nodes {
		last = max(last, n)
	}
	names := make([]string, last)
	for name, n := range nodes {
		names[n-1] = name
	}
	return names
}

// numberClash is the problem of a Terminal that asks for the number that another has asked for and got.
func (r *Roster) numberClash(terminal *v1alpha1.Terminal) error {
	asked := packet.Node(terminal.Spec.Number)
	if asked == packet.NoNode || asked == r.nodes[terminal.Name] {
		return nil
	}
	holder := slices.IndexFunc(r.terminals, func(other *v1alpha1.Terminal) bool {
		return other.Spec.Number == terminal.Spec.Number && r.nodes[other.Name] == asked
	})
	var problems problem.List
	if holder >= 0 {
		problems.Invalid(Ref(v1alpha1.KindTerminal, terminal), "spec.number", "%d is also the number of Terminal %s", terminal.Spec.Number, r.terminals[holder].Name)
	}
	return problems.Err()
}
