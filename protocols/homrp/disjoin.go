package homrp

import (
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Exit implements unicast.Overlay. It starts Algorithm 3 (3.7): the parent takes over the children.
// The first tree's core has no parent, and turns to its oldest child.
func (n *node) Exit() {
	heir, children := n.parent, n.children()
	if n.isRoot() && len(children) > 0 {
		heir = children[0]
	}
	if heir == packet.NoNode || n.orphan {
		n.clear()
		return
	}
	n.phase = leaving
	n.search.timer.Stop()
	n.announcing.Stop()
	// Any that do not fit find a parent by their own discovery.
	n.tell(heir, message{kind: disjoinReq, seq: n.seq, nodes: children[:min(len(children), maxAncestors)]})
	n.farewell.Reset(2 * n.params.DisjoinTimer.Duration)
}

func (n *node) receiveDisjoin(leaver packet.Node, children []packet.Node) {
	if !n.placed() {
		return
	}
	if leaver == n.parent && leaver == n.rank.root {
		n.becomeRoot(n.rank.epoch)
		n.rest()
	}
	for _, child := range children {
		if child != n.self {
			n.tell(child, message{kind: disjoinRelayReq, seq: n.seq, rank: n.rank, peer: leaver, nodes: n.ancestors})
		}
	}
	wait := n.params.DisjoinTimer.Duration
	n.release(leaver, wait)
	clock.After(n.env, wait, func() { n.tell(leaver, message{kind: disjoinAck, seq: n.seq}) })
}

// receiveRelayRequest moves a child of the leaver to the sender: within its local tree if the
// request came in one hop, and otherwise as the core of a new one.
func (n *node) receiveRelayRequest(leaver packet.Node, o offer) {
	if n.parent != leaver || !o.suits(n.self) {
		return
	}
	if o.hops == 1 {
		o.hops = 0
	}
	n.attach(o, disjoinRelayRep)
}
