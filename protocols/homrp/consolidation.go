package homrp

import (
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// announceSoon gathers the changes of a moment into one TREE_CONSOLIDATION.
func (n *node) announceSoon() {
	if !n.announcing.Running() {
		n.announcing.Reset(n.jitter())
	}
}

func (n *node) consolidation() message {
	return message{kind: treeConsolidation, seq: n.seq, rank: n.rank, nodes: n.ancestors}
}

// announce tells the neighbours, and the local cores beneath, where this member now stands (3.6).
func (n *node) announce() {
	n.tell(packet.Broadcast, n.consolidation())
	for _, b := range n.branches {
		if b.tunnel {
			n.tell(b.node, n.consolidation())
		}
	}
}

// takeLeave deals with the former parent of a member that has just taken another.
func (n *node) takeLeave(old *table) {
	switch {
	case old.parent == packet.NoNode:
	case old.orphan:
		n.tunnels.Abandon(old.parent)
	case old.isCore() && n.rank.compareRoot(old.rank) < 0:
		n.tell(old.parent, n.consolidation()) // the trees behind that tunnel must follow
	case old.isCore():
		n.tell(old.parent, n.confirmation(joinConfirm))
	case n.rank.compareTree(old.rank) < 0:
		n.announceSoon() // the rest of the local tree must follow
	}
}

// receiveConsolidation is Algorithm 2. A member follows its parent anywhere, and any other member
// into a better tree, which turns the links towards the old core around.
func (n *node) receiveConsolidation(o offer) {
	// Whatever it offered in this search is out of date.
	if i := slices.IndexFunc(n.search.offers, func(old offer) bool { return old.from == o.from }); i >= 0 {
		n.search.offers[i].rank, n.search.offers[i].ancestors = o.rank, slices.Clone(o.ancestors)
	}
	switch {
	case o.from == n.parent && !o.suits(n.self):
		n.breakLoop()
	case !o.suits(n.self):
	case n.orphan || !n.placed():
		n.attach(o, joinConfirm)
	case o.from == n.parent && o.tunnel() == n.isCore():
		n.inherit(o)
	case o.compareRoot(n.rank) < 0, !o.tunnel() && (o.from == n.parent || o.compareTree(n.rank) < 0):
		n.attach(o, joinConfirm)
	}
}
