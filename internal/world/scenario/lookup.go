package scenario

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Index is the place in Terminals of the one with a number, or -1.
func (t *Topology) Index(n packet.Node) int {
	i, found := slices.BinarySearchFunc(t.Terminals, n, func(one Terminal, n packet.Node) int { return cmp.Compare(one.Node, n) })
	if !found {
		return -1
	}
	return i
}

// Terminal is the one with a number, which the topology must have.
func (t *Topology) Terminal(n packet.Node) *Terminal { return &t.Terminals[t.Index(n)] }
