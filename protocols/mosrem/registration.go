package mosrem

import (
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// request sends the RqM for a new local receiver (3.2 D.1). One that has roamed here is registered
// already, so only the tree has to change, and only if it is the first.
func (n *node) request(t *tree, receiver packet.Node, roamed bool) {
	if t.root == n.self {
		n.setRegistered(receiver, true)
		return
	}
	m := message{kind: rqm, root: t.root, subject: n.self, receiver: receiver}
	if !t.active {
		n.activate(t)
		m.flags |= flagS
	}
	if roamed {
		m.flags |= flagR
	} else {
		t.pending = append(t.pending, receiver)
	}
	if m.has(flagS) || !roamed {
		n.sendTo(t.root, m)
	}
}

// register sends an RqM that concerns only the source.
func (n *node) register(t *tree, receiver packet.Node) {
	n.sendTo(t.root, message{kind: rqm, root: t.root, subject: n.self, receiver: receiver})
}

// withdraw follows a receiver's leaving the MDT. One that has roamed away stays registered.
func (n *node) withdraw(t *tree, receiver packet.Node, roamed bool) {
	t.confirm(receiver)
	switch {
	case roamed:
		n.settle(t, packet.NoNode)
	case t.root == n.self:
		n.setRegistered(receiver, false)
	case !n.settle(t, receiver):
		n.sendTo(t.root, message{kind: rqm, flags: flagL, root: t.root, subject: n.self, receiver: receiver})
	}
}

func (t *tree) confirm(receiver packet.Node) {
	t.pending = slices.DeleteFunc(t.pending, func(other packet.Node) bool { return other == receiver })
}

// onRequest reports whether the RqM has been dealt with. The first branching router changes the tree
// and clears S; the rest of the way, unless R is set, the message only concerns the source.
func (n *node) onRequest(m *message, dst packet.Node) bool {
	if m.root == n.self && n.isListed(n.self) {
		n.learnTree(n.self)
	}
	t := n.activeTree(m.root)
	if t == nil || dst != n.self && (dst != m.root || !m.has(flagS) || !n.feeds(t, m.subject)) {
		return false
	}
	onward := *m
	if m.has(flagS) {
		onward.flags, onward.peer = m.flags&^flagS, packet.NoNode
		if m.has(flagL) {
			n.prune(t, m)
		} else {
			n.graft(t, m.subject)
			onward.peer = n.self
		}
	}
	switch {
	case m.has(flagR):
	case m.root != n.self:
		n.sendTo(m.root, onward)
	case m.has(flagL):
		n.setRegistered(m.receiver, false)
	default:
		n.setRegistered(m.receiver, true)
		n.reply(&onward)
	}
	return true
}

// reply sends an RpM towards the local router, with S set from the first branching router on.
func (n *node) reply(m *message) {
	reply := message{kind: rpm, root: m.root, subject: m.subject, peer: m.peer, receiver: m.receiver}
	if m.peer == n.self {
		reply.flags = flagS
	}
	n.sendTo(m.subject, reply)
}

// onReply reports whether the RpM has been dealt with.
func (n *node) onReply(m *message, dst packet.Node) bool {
	switch t := n.activeTree(m.root); {
	case dst == n.self && t != nil:
		t.confirm(m.receiver)
	case m.peer == n.self && !m.has(flagS):
		n.reply(m)
	default:
		return false
	}
	return true
}
