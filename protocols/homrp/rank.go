package homrp

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// maxAncestors keeps TREE_ID, the distance and the length of a list within a byte.
const maxAncestors = 250

// rank is where a member stands. A parent's is always less than its children's. The thesis has treeID
// and distance; the rest break its ties, between first trees and between trees of equal ID.
type rank struct {
	// epoch and root name the local core that took TREE_ID 1. The lower epoch is the better established.
	epoch uint16
	root  packet.Node
	// treeID is 0 before a member has a place.
	treeID uint8
	core   packet.Node
	// distance is the hops to the local core.
	distance uint8
}

func (r rank) compareRoot(o rank) int {
	if r.root == o.root {
		return 0 // news of a later epoch may not have reached both
	}
	return cmp.Or(cmp.Compare(r.epoch, o.epoch), cmp.Compare(r.root, o.root))
}

func (r rank) compareTree(o rank) int {
	return cmp.Or(r.compareRoot(o), cmp.Compare(r.treeID, o.treeID), cmp.Compare(r.core, o.core))
}

func (r rank) compare(o rank) int {
	return cmp.Or(r.compareTree(o), cmp.Compare(r.distance, o.distance))
}

// beneath is the rank of a child. One at the end of a tunnel is the core of a new local tree (3.5).
func (r rank) beneath(child packet.Node, tunnel bool) rank {
	if tunnel {
		r.treeID, r.core, r.distance = r.treeID+1, child, 0
	} else {
		r.distance++
	}
	return r
}

// offer is a member's word that it can be a parent.
type offer struct {
	rank
	from packet.Node
	// ancestors runs from the root to its parent.
	ancestors []packet.Node
	relays    uint8
	// hops is the length of the tunnel to it, and 0 for a neighbour in the same local tree.
	hops int
}

func (o *offer) tunnel() bool { return o.hops > 0 }

// suits reports whether a member can take the offer without closing a loop.
func (o *offer) suits(member packet.Node) bool {
	return o.treeID != 0 && len(o.ancestors) < maxAncestors && !slices.Contains(o.ancestors, member)
}
