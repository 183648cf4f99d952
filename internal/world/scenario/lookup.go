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

// IsOffAtStart reports whether a terminal has no power when the clock is at 0.
func (t *Topology) IsOffAtStart(n packet.Node) bool {
	return slices.ContainsFunc(t.Faults, func(f Fault) bool { return f.PowerOff && f.Terminal == n && f.At == 0 })
}
