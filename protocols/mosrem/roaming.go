package mosrem

import (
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

func (r *receiver) endHandoff() {
	if r.roaming != nil {
		r.roaming.end.Stop()
		r.roaming = nil
	}
}

func (n *node) beginHandoff(r *receiver) {
	if r.roaming == nil {
		r.roaming = &handoff{held: n.newHold(), end: n.env.NewTimer(func() { n.dismiss(r.node, true) })}
	}
	r.roaming.end.Reset(n.params.TunnelLifetime.Duration)
}

func (n *node) onRoamOut(mobile packet.Node, m *message) {
	if r := n.receiver(mobile); r != nil && m.has(flagH) {
		n.beginHandoff(r)
	} else {
		n.dismiss(mobile, true)
	}
}

func (n *node) onRoamIn(mobile packet.Node, m *message) {
	if m.has(flagH) && m.peer != packet.NoNode && m.peer != n.self {
		n.sendTo(m.peer, message{kind: bindingUpdate, subject: n.self, receiver: mobile})
	}
	n.admit(mobile, packet.Air, m.has(flagR))
}

func (n *node) onBindingUpdate(m *message) {
	r := n.receiver(m.receiver)
	if r == nil || r.via != packet.Air || m.subject == packet.NoNode {
		return
	}
	n.beginHandoff(r)
	r.roaming.newRouter = m.subject
	r.roaming.held.Release(packet.NoNode, func(h kit.Held) { n.follow(r, h.Packet) })
}

// follow sends a packet after a receiver that has roamed away.
func (n *node) follow(r *receiver, p packet.IP) {
	if r.roaming.newRouter == packet.NoNode {
		r.roaming.held.Add(kit.Held{Packet: p})
		return
	}
	n.sendTo(r.roaming.newRouter, message{kind: tunnel, subject: r.node, inner: p})
}

// onTunnel ends a tunnel. It does not extend one to a receiver that has moved on again, which could loop.
func (n *node) onTunnel(m *message) {
	if r := n.receiver(m.subject); r != nil && r.roaming == nil && r.via == packet.Air {
		n.env.Send(protocol.Out{Packet: m.inner, To: r.node})
	} else {
		n.env.Drop(drop.NoRoute, m.inner)
	}
}
