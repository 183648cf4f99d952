package amroute

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// round names one TREE-CREATE and the tree that it builds.
type round struct {
	core packet.Node
	seq  uint8
}

// before reports whether both rounds are one core's, and this one is the earlier.
func (r round) before(o round) bool { return r.core == o.core && int8(r.seq-o.seq) < 0 }

func (n *node) isCore() bool { return n.tree.core == n.self }

func (n *node) becomeCore() {
	n.tree, n.upstream, n.ring = round{n.self, n.treeSeq}, packet.NoNode, 1
	n.env.Note(protocol.BecameRoot, packet.NoNode)
	n.treeCreateRcv.Stop()
	// Members that join together must not search in step.
	n.joinReqSend.Reset(rng.Jitter(n.env.Rand(), n.params.JoinRequestInterval.Duration))
	n.createTree()
}

// createTree starts a round (4.4.1).
func (n *node) createTree() {
	n.treeSeq++
	n.tree.seq = n.treeSeq
	n.passTreeCreate()
	n.treeCreateSend.Reset(n.params.TreeCreateInterval.Duration)
}

// passTreeCreate puts every link on the tree until a NAK takes it off.
func (n *node) passTreeCreate() {
	for i := range n.links {
		l := &n.links[i]
		l.onTree = true
		if l.to != n.upstream {
			n.tell(l.to, treeCreate, n.tree)
		}
	}
}

// receiveTreeCreate follows 6.4.2 and 6.4.3. The core with the highest address wins (4.4.5).
func (n *node) receiveTreeCreate(r round, a unicast.Arrival) {
	switch {
	case r.before(n.tree) || r == n.lapsed || r.core == n.self && r != n.tree:
		// It was held up on the way, or is of an earlier life of this terminal.
	case r == n.tree && n.link(a.From) == nil && len(n.links) >= int(n.params.LinkThreshold), !n.addLink(a.From, a.Hops):
		n.breakLink(a.From)
	case r == n.tree:
		// The link that the round came by stays, though the unicast routing may repeat a packet.
		if a.From != n.upstream {
			n.link(a.From).onTree = false
			n.tell(a.From, treeCreateNak, r)
		}
	case r.core < n.tree.core:
		// The loser need not wait for the next round to learn of it.
		if l := n.link(a.From); !l.onTree && params.On(n.params.EarlyTree) {
			l.onTree = true
			n.tell(a.From, treeCreate, n.tree)
		}
	default:
		n.adopt(r, a.From)
	}
}

func (n *node) adopt(r round, from packet.Node) {
	switch {
	case n.isCore():
		n.env.Note(protocol.LeftRoot, from)
		n.joinReqSend.Stop()
		n.treeCreateSend.Stop()
	case n.upstream == packet.NoNode:
		n.env.Note(protocol.Repaired, from)
	case n.upstream != from:
		n.env.Note(protocol.Switched, from)
	}
	if r.core == n.lapsed.core {
		n.lapsed = round{}
	}
	n.tree, n.upstream = r, from
	n.treeCreateRcv.Reset(n.params.TreeCreateTimeout.Duration)
	n.passTreeCreate()
	n.Ready()
}

func (n *node) receiveTreeCreateNak(r round, a unicast.Arrival) {
	if l := n.link(a.From); l != nil && r == n.tree && a.From != n.upstream {
		l.onTree, l.hops = false, a.Hops
	}
}

// missCore first gives up on the core, so that any other may win, and then takes its place (4.4.4).
func (n *node) missCore() {
	if n.tree.core == packet.NoNode {
		n.becomeCore()
		return
	}
	if n.upstream != packet.NoNode {
		n.env.Note(protocol.Broke, n.upstream)
	}
	n.lapsed, n.tree, n.upstream = n.tree, round{}, packet.NoNode
	n.treeCreateRcv.Reset(rng.Jitter(n.env.Rand(), n.params.CoreBackoff.Duration))
}
