package homrp

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// table is the multicast connection table (3.3). The roles, and both relay routing tables, follow from it.
type table struct {
	rank rank
	// parent is a local core's MRN, at parentHops. The first tree's core has none.
	parent     packet.Node
	parentHops int
	ancestors  []packet.Node
	// orphan says that the parent has gone silent. It is still sent data until there is another.
	orphan bool
	// branches is both Child_Node_List and Relay_Node_List.
	branches []*branch
}

type branch struct {
	node   packet.Node
	tunnel bool
	// hasMRN says that the child, or a member beneath it in this local tree, is an MRN.
	hasMRN bool
	expiry *clock.Timer
}

func (t *table) placed() bool { return t.rank.treeID != 0 }
func (t *table) isCore() bool { return t.placed() && t.rank.distance == 0 }
func (t *table) isRoot() bool { return t.placed() && t.parent == packet.NoNode }

func (t *table) branch(to packet.Node) *branch {
	for _, b := range t.branches {
		if b.node == to {
			return b
		}
	}
	return nil
}

func (t *table) children() (nodes []packet.Node) {
	for _, b := range t.branches {
		nodes = append(nodes, b.node)
	}
	return nodes
}

// relays counts the tunnels to local cores, but for one. An LCN must not shun its MRN for its own sake.
func (t *table) relays(except packet.Node) (count uint8) {
	for _, b := range t.branches {
		if b.tunnel && b.node != except && count < math.MaxUint8 {
			count++
		}
	}
	return count
}

func (t *table) mrnFlag() flags {
	if slices.ContainsFunc(t.branches, func(b *branch) bool { return b.tunnel || b.hasMRN }) {
		return flagMRN
	}
	return 0
}

// confirmation says whom this member has for a parent.
func (n *node) confirmation(kind kind) message {
	return message{kind: kind, flags: n.mrnFlag(), seq: n.seq, rank: n.rank, peer: n.parent}
}

// confirmLocally tells all neighbours of a parent that is one of them. A new parent that missed
// that would neither serve this member nor hand it over on leaving, so it may get a copy that the radio repeats.
func (n *node) confirmLocally(isNew bool) {
	n.write(n.confirmation(joinConfirm))
	if !isNew {
		n.sender.Send(packet.Broadcast, 1, 0)
		return
	}
	n.sender.Send(packet.Broadcast, 1, n.jitter()) // One TREE_CONSOLIDATION turns several members at the same instant.
	if params.On(n.params.DirectNotices) {
		n.tell(n.parent, n.confirmation(joinConfirm))
	}
}

func (n *node) receiveConfirm(m *message, from packet.Node) {
	if m.peer != n.self || !n.placed() {
		n.release(from, n.params.LongTimer.Duration)
		return
	}
	if from == n.parent {
		n.breakLoop()
	}
	// Whatever it and those beneath it offered in this search now leads back here.
	n.search.offers = slices.DeleteFunc(n.search.offers, func(o offer) bool { return o.from == from || !o.suits(from) })
	b := n.branch(from)
	if b == nil {
		b = &branch{node: from, expiry: n.env.NewTimer(func() { n.removeBranch(from) })}
		n.branches = append(n.branches, b)
	}
	b.tunnel, b.hasMRN = m.rank.distance == 0, m.flags&flagMRN != 0
	longestSearch := 2 * (n.params.ShortTimer.Duration + n.params.LongTimer.Duration)
	b.expiry.Reset(time.Duration(n.params.MissedRefreshes+1)*(n.period(b.tunnel)+n.params.ShortTimer.Duration) + longestSearch)
	if m.rank != n.rank.beneath(from, b.tunnel) {
		n.announceSoon() // this member has moved since it replied
	}
}

// release lets a child go after a while, so that packets already past its new parent still reach it.
func (n *node) release(child packet.Node, after time.Duration) {
	if b := n.branch(child); b != nil {
		b.expiry.ResetAt(min(b.expiry.Due(), n.env.Now()+after))
	}
}

func (n *node) removeBranch(to packet.Node) {
	if b := n.branch(to); b != nil {
		b.expiry.Stop()
		n.branches = slices.DeleteFunc(n.branches, func(other *branch) bool { return other == b })
		n.tunnels.Abandon(to)
	}
}

// attach takes an offer, or renews it, and says so to the parent with a message of the kind given.
func (n *node) attach(o offer, kind kind) {
	old := n.table
	n.removeBranch(o.from)
	n.inherit(o)
	n.parentHops = o.hops
	if o.tunnel() || kind != joinConfirm {
		n.tell(o.from, n.confirmation(kind))
	} else {
		n.confirmLocally(old.parent != o.from)
	}
	if old.parent != o.from {
		n.noteParent(&old)
	}
	if old.parent != o.from && kind == joinConfirm {
		n.takeLeave(&old)
	}
	n.rest()
	if o.tunnel() && old.parent != o.from && params.On(n.params.AdaptiveSearch) {
		// Cores that were placed together would otherwise flood together for many periods, and drown each other's replies.
		short := n.period(false)
		n.searchAfter(short + rng.Jitter(n.env.Rand(), n.period(true)-short))
	}
	n.Ready()
}

// inherit takes the place beneath a parent, and passes any change on to the children.
func (n *node) inherit(o offer) {
	rank, ancestors := o.beneath(n.self, o.tunnel()), append(slices.Clone(o.ancestors), o.from)
	if rank != n.rank || !slices.Equal(ancestors, n.ancestors) {
		if len(n.branches) > 0 {
			n.announceSoon()
		}
		n.rank, n.ancestors = rank, ancestors
	}
	if n.orphan {
		n.env.Note(protocol.Repaired, o.from)
	}
	n.parent, n.orphan = o.from, false
}

func (n *node) noteParent(old *table) {
	switch {
	case old.isRoot():
		n.env.Note(protocol.LeftRoot, n.parent)
	case !old.placed():
		n.env.Note(protocol.Attached, n.parent)
	case !old.orphan:
		n.env.Note(protocol.Switched, n.parent)
	}
}

func (n *node) loseParent() {
	if n.parent != packet.NoNode && !n.orphan {
		n.orphan = true
		n.env.Note(protocol.Broke, n.parent)
	}
}

// breakLoop is for a parent that has turned out to hang from this member.
func (n *node) breakLoop() {
	if !n.orphan {
		n.loseParent()
		n.request(nearOrphan)
	}
}

// becomeRoot starts a first tree, with TREE_ID 1 (3.4).
func (n *node) becomeRoot(epoch uint16) {
	n.tunnels.Abandon(n.parent)
	n.table = table{rank: rank{epoch: epoch, root: n.self, treeID: 1, core: n.self}, branches: n.branches}
	n.env.Note(protocol.BecameRoot, packet.NoNode)
	if len(n.branches) > 0 {
		n.announceSoon()
	}
}

// laterEpoch is the epoch of a first tree that should yield to the present one.
func (t *table) laterEpoch(by uint16) uint16 { return min(t.rank.epoch, math.MaxUint16-by) + by }

// clear forgets the group.
func (n *node) clear() {
	for len(n.branches) > 0 {
		n.removeBranch(n.branches[0].node)
	}
	if n.placed() {
		n.tunnels.Abandon(n.parent)
		n.env.Note(protocol.Detached, n.parent)
	}
	n.phase, n.table = outside, table{}
	n.search.timer.Stop()
	n.announcing.Stop()
	n.farewell.Stop()
	n.repeater.clear()
}
