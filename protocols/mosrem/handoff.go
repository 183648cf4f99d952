package mosrem

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// handoff keeps the old router on the tree for a receiver that is roaming away (3.2 D.2.3).
type handoff struct {
	// newRouter is unknown until the binding update, and packets are held until then.
	newRouter packet.Node
	held      *kit.Hold
	end       *clock.Timer
}

// arrival is the new router's side of a tunnel.
type arrival struct {
	oldRouter packet.Node
	// fedBy lists the roots whose packets have since come down the router's own branch.
	fedBy []packet.Node
	// sent keeps the receiver from getting a packet both through the tunnel and down the tree.
	sent  kit.Seen
	until time.Duration
	// acknowledged says that the old router has had the binding update.
	acknowledged bool
}

func (r *receiver) endHandoff() {
	if r.leaving != nil {
		r.leaving.end.Stop()
		r.leaving = nil
	}
}

func (n *node) beginHandoff(r *receiver) {
	if r.leaving == nil {
		r.leaving = &handoff{held: n.newHold(), end: n.env.NewTimer(func() { n.finishHandoff(r) })}
	}
	r.leaving.end.Reset(n.params.TunnelLifetime.Duration)
	r.next = kit.Table[packet.Node, struct{}]{}
}

func (n *node) finishHandoff(r *receiver) {
	if r.kept {
		r.endHandoff()
	} else {
		n.dismiss(r.node, true)
	}
}

func (n *node) onRoamOut(mobile packet.Node, m *message) {
	if r := n.receiver(mobile); r != nil && m.has(flagH) {
		n.beginHandoff(r)
	} else {
		n.dismiss(mobile, true)
	}
}

func (n *node) onRoamIn(mobile packet.Node, m *message) {
	n.admit(mobile, packet.Air, m.has(flagR))
	r := n.receiver(mobile)
	r.kept = false
	if !m.has(flagH|flagL) || m.peer == packet.NoNode || m.peer == n.self {
		return
	}
	update := message{kind: bindingUpdate, flags: m.flags & (flagH | flagL | flagK), subject: n.self, receiver: mobile}
	if !m.has(flagH) {
		n.sendTo(m.peer, update)
		return
	}
	r.arriving = &arrival{oldRouter: m.peer, until: n.env.Now() + 2*n.params.TunnelLifetime.Duration}
	n.requestTunnel(r, update, n.params.Robustness)
	n.catchUp(r, time.Duration(m.unservedMs)*time.Millisecond)
}

// requestTunnel sends a binding update until it is acknowledged. The repeats fit in the time for which the old router waits.
func (n *node) requestTunnel(r *receiver, update message, repeats int32) {
	a := r.arriving
	n.sendTo(a.oldRouter, update)
	if repeats == 0 {
		return
	}
	clock.After(n.env, n.params.TunnelLifetime.Duration/time.Duration(n.params.Robustness+1), func() {
		stillHere := n.receiver(r.node) == r && r.arriving == a && r.leaving == nil && !r.kept
		if stillHere && !a.acknowledged {
			n.requestTunnel(r, update, repeats-1)
		}
	})
}

func (n *node) onBindingAck(m *message) {
	r := n.receiver(m.receiver)
	if r != nil && r.arriving != nil && r.arriving.oldRouter == m.subject {
		r.arriving.acknowledged = true
	}
}

// needs reports whether a receiver on the air lacks a packet that has come down a tree.
// Once each tree has brought one, the tunnel has done its work, and the old router is told.
func (n *node) needs(r *receiver, t *tree, id packet.DataID) bool {
	a := r.arriving
	if a == nil || n.env.Now() > a.until {
		r.arriving = nil
		return true
	}
	if !slices.Contains(a.fedBy, t.root) {
		if a.fedBy = append(a.fedBy, t.root); len(a.fedBy) == len(n.trees) {
			n.sendTo(a.oldRouter, message{kind: bindingUpdate, subject: n.self, receiver: r.node})
		}
	}
	return a.sent.Add(id, n.env.Now())
}

// onBindingUpdate starts a tunnel if H is set, forgets the receiver if L is, and otherwise ends the tunnel.
func (n *node) onBindingUpdate(m *message) {
	if m.has(flagH) && m.subject != packet.NoNode {
		n.sendTo(m.subject, message{kind: bindingAck, subject: n.self, receiver: m.receiver})
	}
	switch r := n.receiver(m.receiver); {
	case r == nil || r.via != packet.Air || m.subject == packet.NoNode:
	case m.has(flagL):
		n.dismiss(r.node, true)
	case m.has(flagH):
		n.beginHandoff(r)
		r.leaving.newRouter, r.kept = m.subject, m.has(flagK)
		r.leaving.held.Release(packet.NoNode, func(h kit.Held) { n.follow(r, h.Packet) })
	case r.leaving != nil && r.leaving.newRouter == m.subject:
		n.finishHandoff(r)
	}
}

// follow sends a packet after a receiver that has roamed away.
func (n *node) follow(r *receiver, p packet.IP) {
	if r.leaving.newRouter == packet.NoNode {
		r.leaving.held.Add(kit.Held{Packet: p})
		return
	}
	n.sendTo(r.leaving.newRouter, message{kind: tunnel, subject: r.node, inner: p})
}

// onTunnel ends a tunnel. It does not extend one to a receiver that has moved on again, which could loop.
func (n *node) onTunnel(m *message) {
	r := n.receiver(m.subject)
	if r == nil || r.leaving != nil || r.via != packet.Air {
		n.env.Drop(drop.NoRoute, m.inner)
	} else if id, _ := m.inner.DataID(); r.arriving == nil || r.arriving.sent.Add(id, n.env.Now()) {
		n.env.Send(protocol.Out{Packet: m.inner, To: r.node})
		n.bicast(n.addLikely(nil, r), m.inner)
	}
}
