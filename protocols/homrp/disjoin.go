package homrp

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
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
		n.warn(children...)
		n.clear()
		return
	}
	n.phase = leaving
	n.search.timer.Stop()
	n.announcing.Stop()
	// Any that do not fit find a parent by their own discovery.
	n.tell(heir, message{kind: disjoinReq, seq: n.seq, nodes: children[:min(len(children), maxAncestors)]})
	n.warn(without(children, heir)...)
	n.farewell.Reset(2 * n.params.DisjoinTimer.Duration)
}

// warn tells children that this member is leaving, with a DISJOIN_REQ that names nobody. In the thesis only its parent
// tells them, and if that is leaving too, or is out of reach, they get nothing until their next discovery.
func (n *node) warn(children ...packet.Node) {
	if !params.On(n.params.DirectNotices) {
		return
	}
	for _, child := range children {
		n.tell(child, message{kind: disjoinReq, seq: n.seq})
	}
}

func (n *node) receiveDisjoin(leaver packet.Node, children []packet.Node) {
	if !n.placed() {
		return
	}
	if len(children) == 0 && n.branch(leaver) == nil {
		n.heedWarning(leaver)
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

// heedWarning looks for another parent while the leaver still forwards, unless a DISJOIN_RELAY_REQ brings one first.
func (n *node) heedWarning(leaver packet.Node) {
	if leaver == n.parent && n.search.stage == resting {
		soon := n.env.Now() + n.params.ShortTimer.Duration + n.jitter()
		n.search.timer.ResetAt(min(soon, n.search.timer.Due()))
	}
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
