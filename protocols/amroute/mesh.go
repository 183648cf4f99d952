package amroute

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// link is a tunnel of the mesh (6.3).
type link struct {
	to     packet.Node
	hops   int
	onTree bool
}

// link is valid until one is added or removed.
func (n *node) link(to packet.Node) *link {
	for i := range n.links {
		if n.links[i].to == to {
			return &n.links[i]
		}
	}
	return nil
}

// addLink makes a link or brings its length up to date, and reports whether there was room. At the
// threshold the longest link gives way (4.3.4), which may be the new one. The tree's go last.
func (n *node) addLink(to packet.Node, hops int) bool {
	if l := n.link(to); l != nil {
		l.hops = hops
		return true
	}
	if len(n.links) >= int(n.params.LinkThreshold) {
		candidates := slices.DeleteFunc(slices.Clone(n.links), func(l link) bool { return l.onTree })
		if len(candidates) == 0 {
			candidates = n.links
		}
		longest := slices.MaxFunc(candidates, func(a, b link) int { return a.hops - b.hops })
		if longest.hops < hops || longest.hops == hops && longest.onTree {
			return false
		}
		n.breakLink(longest.to)
	}
	n.links = append(n.links, link{to: to, hops: hops})
	return true
}

func (n *node) breakLink(to packet.Node) {
	n.removeLink(to)
	n.tell(to, joinNak, round{core: n.self})
}

// loseLink is for a neighbour that has gone, or that the unicast routing cannot reach.
func (n *node) loseLink(to packet.Node) {
	if to == n.upstream {
		n.env.Note(protocol.Broke, to)
	}
	n.removeLink(to)
	if n.inside && len(n.links) == 0 && !n.isCore() {
		n.becomeCore() // no TREE-CREATE can reach a mesh of one
	}
}

func (n *node) removeLink(to packet.Node) {
	n.links = slices.DeleteFunc(n.links, func(l link) bool { return l.to == to })
	n.tunnels.Abandon(to)
	if to == n.upstream {
		n.upstream = packet.NoNode
	}
}

// sendJoinReq is a step of the expanding ring search (4.3.1).
func (n *node) sendJoinReq() {
	n.joinSeq++
	m := message{kind: joinReq, seq: n.joinSeq, initialTTL: uint8(n.ring), source: n.self, group: n.env.Session().Group}
	m.encode(n.sender.Start())
	n.sender.Send(packet.Broadcast, m.initialTTL, 0)
	n.joinReqSend.Reset(time.Duration(n.ring) * n.params.JoinRequestInterval.Duration)
	n.ring = min(n.ring+max(n.ring/2, 1), n.params.MaxTTL)
	if slices.ContainsFunc(n.links, func(l link) bool { return l.onTree }) {
		n.Ready() // its TREE-CREATE has not been beaten
	}
}

func (n *node) receiveJoinReq(m message, a unicast.Arrival) {
	if m.source == n.self || !n.floods.Add(m.source, uint32(m.seq), n.env.Now()) {
		return
	}
	ttl := a.Packet.TTL()
	otherMesh := n.inside && m.source != n.tree.core && (!n.isCore() || n.link(m.source) == nil)
	switch {
	case otherMesh && n.addLink(m.source, int(m.initialTTL)-int(ttl)+1):
		n.tell(m.source, joinAck, round{core: n.self})
	case ttl > 1:
		delay := rng.Jitter(n.env.Rand(), n.params.Jitter.Duration)
		n.env.Send(protocol.Out{Packet: a.Packet, To: packet.Broadcast, TTL: ttl - 1, Delay: delay})
	}
}

func (n *node) receiveJoinAck(a unicast.Arrival) {
	switch {
	case !n.isCore():
	case !n.addLink(a.From, a.Hops):
		n.breakLink(a.From)
	case params.On(n.params.EarlyTree):
		// One early TREE-CREATE serves all who answer this JOIN-REQ.
		soon := n.env.Now() + n.params.JoinRequestInterval.Duration/2
		n.treeCreateSend.ResetAt(min(soon, n.treeCreateSend.Due()))
	}
}
