package mosrem

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// inFlight bounds how long packets go on coming to a router that has left a tree.
const inFlight = 2 * time.Second

// tree is what a terminal knows of one (S,G). Unless it is active, that is only that the source exists.
type tree struct {
	root    packet.Node
	expires time.Duration
	// announcedAt is when the root was last heard of.
	announcedAt time.Duration
	// active holds at the root, at branching routers, and at routers with receivers.
	active bool
	// parent is the previous branching router, as last seen. Nothing is routed by it.
	parent packet.Node
	// mft has the next branching routers. No two share a next hop, so a wire carries a packet once.
	mft []child
	// pending lists the local receivers that the source has yet to confirm.
	pending []packet.Node
	// heir takes the packets that were already on their way when this router dissolved, until heirUntil.
	heir      packet.Node
	heirUntil time.Duration
}

type child struct {
	node    packet.Node
	expires time.Duration
}

func (n *node) findTree(root packet.Node) (int, bool) {
	return slices.BinarySearchFunc(n.trees, root, func(t *tree, root packet.Node) int { return cmp.Compare(t.root, root) })
}

// activeTree is nil unless the terminal is on the root's tree.
func (n *node) activeTree(root packet.Node) *tree {
	if i, found := n.findTree(root); found && n.trees[i].active {
		return n.trees[i]
	}
	return nil
}

// learnTree also registers the local receivers with a source that is new.
func (n *node) learnTree(root packet.Node) *tree { return n.learnTreeFor(root, false) }

func (n *node) learnTreeFor(root packet.Node, roamed bool) *tree {
	i, found := n.findTree(root)
	if found {
		return n.trees[i]
	}
	t := &tree{root: root, announcedAt: n.env.Now(), expires: n.env.Now() + n.lifetime(n.params.RefreshInterval), active: root == n.self}
	n.trees = slices.Insert(n.trees, i, t)
	n.wake()
	for _, r := range n.mdt {
		n.request(t, r.node, roamed)
	}
	return t
}

func (n *node) activate(t *tree) {
	if !t.active {
		t.active = true
		n.env.Note(protocol.Attached, packet.NoNode)
	}
}

// feeds reports whether this terminal lies on the way from the root to another, which link-state routing
// lets it work out. With asymmetric routes a request can pass a branching router that does not,
// and a branch from there could share wires with the rest of the tree.
func (n *node) feeds(t *tree, other packet.Node) bool {
	for at := t.root; at != other; {
		route, ok := n.env.Wired().Route(at, other)
		if !ok || at == n.self {
			return ok
		}
		at = route.NextHop
	}
	return false
}

// toward is the index of the MFT's entry that has the same next hop as another router, or -1.
func (n *node) toward(t *tree, other packet.Node) int {
	hop := n.nextHop(other)
	return slices.IndexFunc(t.mft, func(c child) bool { return n.nextHop(c.node) == hop })
}

// graft makes a router a new branch, or searches for the place where its path leaves an existing one (3.1).
func (n *node) graft(t *tree, router packet.Node) {
	if !n.feeds(t, router) {
		return
	}
	entry := child{node: router, expires: n.env.Now() + n.lifetime(n.params.RefreshInterval)}
	switch i := n.toward(t, router); {
	case i < 0:
		t.mft = append(t.mft, entry)
	case t.mft[i].node == router:
		t.mft[i] = entry
	default:
		n.sendTo(t.mft[i].node, message{kind: ebnm, root: t.root, subject: router, peer: t.mft[i].node})
	}
}

func (t *tree) remove(router packet.Node) {
	t.mft = slices.DeleteFunc(t.mft, func(c child) bool { return c.node == router })
}

// onEnquiry reports whether the search ends here: where the two paths part, or at a router that is on the tree.
func (n *node) onEnquiry(m *message, previous packet.Node) bool {
	if m.root == n.self {
		return true
	}
	if n.activeTree(m.root) == nil && m.subject != n.self && m.peer != n.self && n.nextHop(m.subject) == n.nextHop(m.peer) {
		return false
	}
	t := n.learnTree(m.root)
	n.activate(t)
	t.parent = previous
	if m.peer != n.self {
		n.graft(t, m.peer)
		n.sendTo(previous, message{kind: rbnm, root: t.root, subject: n.self, peer: m.peer})
	}
	n.graft(t, m.subject)
	n.settle(t, packet.NoNode)
	return true
}

func (n *node) onBranching(m *message) {
	if t := n.activeTree(m.root); t != nil {
		t.remove(m.peer)
		n.graft(t, m.subject)
		n.settle(t, packet.NoNode)
	}
}

// prune removes a router that has left or dissolved. If it hangs further down, the leave is passed there.
func (n *node) prune(t *tree, m *message) {
	switch i := n.toward(t, m.subject); {
	case i >= 0 && t.mft[i].node != m.subject:
		n.sendTo(t.mft[i].node, message{kind: rqm, flags: flagS | flagR | flagL, root: t.root, subject: m.subject, peer: m.peer})
	default:
		t.remove(m.subject)
		if m.peer != packet.NoNode {
			n.graft(t, m.peer)
		}
		n.settle(t, packet.NoNode)
	}
}

// settle takes a router off the tree if it has no receivers and no longer branches, naming its last branch
// as its successor. The leave also deregisters a receiver, if one is given. It reports whether it left.
func (n *node) settle(t *tree, receiver packet.Node) (left bool) {
	if !t.active || t.root == n.self || len(n.mdt) > 0 || len(t.mft) > 1 {
		return false
	}
	t.heir = packet.NoNode
	t.heirUntil = n.env.Now() + min(n.params.RefreshInterval.Duration, inFlight)
	clock.After(n.env, 2*inFlight, n.forgetLeftTrees)
	if len(t.mft) == 1 {
		t.heir = t.mft[0].node
	}
	leave := message{kind: rqm, flags: flagS | flagL, root: t.root, subject: n.self, peer: t.heir, receiver: receiver}
	if receiver == packet.NoNode {
		leave.flags |= flagR
	}
	n.sendTo(t.root, leave)
	n.env.Note(protocol.Detached, t.parent)
	t.active, t.parent, t.mft, t.pending = false, packet.NoNode, nil, nil
	return true
}

// forgetLeftTrees spares a router that has left a tree the wait for its next refresh, which may be far off.
func (n *node) forgetLeftTrees() {
	n.trees = slices.DeleteFunc(n.trees, func(t *tree) bool {
		return n.isListed(t.root) && !t.active && n.env.Now() >= t.heirUntil+inFlight
	})
}

// renew is a tree's periodic work. It reports whether the tree is still worth knowing.
func (n *node) renew(t *tree) bool {
	now := n.env.Now()
	if n.isListed(t.root) {
		if unused := len(t.mft)+len(n.mdt) == 0; t.root == n.self && unused || !t.active && now > t.heirUntil {
			return false
		}
	} else if now > t.expires {
		if t.root == n.self && now <= t.expires+n.params.RefreshInterval.Duration {
			return true // It skips an announcement before it forgets, so that routers can tell a new tree by the gap.
		}
		if t.root == n.self {
			n.registrations = nil
			n.env.Note(protocol.LeftRoot, packet.NoNode)
		} else if t.active {
			n.env.Note(protocol.Detached, t.parent)
		}
		return false
	}
	t.mft = slices.DeleteFunc(t.mft, func(c child) bool { return now > c.expires })
	n.claimPlace(t)
	for _, receiver := range t.pending {
		n.register(t, receiver)
	}
	return true
}

// claimPlace announces a root that is not listed, and keeps any other router that still belongs in its parent's MFT.
func (n *node) claimPlace(t *tree) {
	if t.root == n.self && !n.isListed(n.self) {
		n.announce()
	} else if t.root != n.self && t.active && !n.settle(t, packet.NoNode) {
		n.sendTo(t.root, message{kind: rqm, flags: flagS | flagR, root: t.root, subject: n.self})
	}
}

// reroute rebuilds the MFT on new unicast routes.
func (n *node) reroute(t *tree) {
	old := t.mft
	t.mft = nil
	for _, c := range old {
		n.graft(t, c.node)
		if !n.feeds(t, c.node) {
			n.env.Note(protocol.Broke, c.node)
		}
	}
	n.claimPlace(t)
}
