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
	n.receiver(mobile).kept = false
	if !m.has(flagH|flagL) || m.peer == packet.NoNode || m.peer == n.self {
		return
	}
	n.sendTo(m.peer, message{kind: bindingUpdate, flags: m.flags &^ flagR, subject: n.self, receiver: mobile})
	if m.has(flagH) {
		n.receiver(mobile).arriving = &arrival{oldRouter: m.peer, until: n.env.Now() + 2*n.params.TunnelLifetime.Duration}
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
	}
}
