package prefixmesh

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// branch is a node's part in one tree: lines 9 and 16 to 20 of Algorithm 1. A round begins with each new MCAST_RREQ
// or GW_INFO. In each, a root replies to its parent, and a node passes on the first reply that it gets.
type branch struct {
	reply
	mesh   *mesh
	isRoot func() bool
	// reporter, if set and active, stands in for replies.
	reporter *mig

	parent   packet.Node
	children []child // MF_FLAG is set while there are any
	// joined is the neighbour that forwards for this node, as far as it knows.
	joined          packet.Node
	asked, answered bool // in this round
	broken          bool
	// lastParent is the one that the last round ended with. When that changes, the branch is unsettled for a while.
	lastParent     packet.Node
	unsettledUntil time.Duration
	wait, expiry   *clock.Timer
}

type child struct {
	node  packet.Node
	until time.Duration
}

func (b *branch) init(m *mesh, r reply, isRoot func() bool) {
	b.mesh, b.reply, b.isRoot = m, r, isRoot
	b.wait, b.expiry = m.env.NewTimer(b.answer), m.env.NewTimer(b.expireChildren)
}

func (b *branch) forwards() bool { return len(b.children) > 0 }
func (b *branch) wanted() bool   { return b.forwards() || b.isRoot() }

func (b *branch) owesReply() bool {
	return b.parent != packet.NoNode && !b.answered && (b.asked && b.forwards() || b.isRoot())
}

func (b *branch) startRound() {
	b.asked, b.answered = false, false
	if b.lastParent != packet.NoNode && b.lastParent != b.parent {
		b.unsettledUntil = b.mesh.env.Now() + b.mesh.params.ForwardingTimeout.Duration
	}
	b.lastParent = b.parent
}

// replyDelay is none while parents keep changing. A reply to each better route then makes spare forwarders,
// which carry the packets when the best route breaks.
func (b *branch) replyDelay() time.Duration {
	if b.mesh.env.Now() < b.unsettledUntil {
		return 0
	}
	return b.mesh.params.ReplyDelay.Duration
}

// setParent replies after a wait, in which a better parent may still turn up.
func (b *branch) setParent(parent packet.Node) {
	if parent != b.parent {
		b.parent, b.answered = parent, false
	}
	if b.owesReply() && !b.wait.Running() {
		b.wait.Reset(b.replyDelay() + b.mesh.spread())
	}
	b.review()
}

func (b *branch) rootChanged() {
	if !b.wait.Running() {
		b.answer()
	}
	b.review()
}

func (b *branch) onReply(from packet.Node, r reply) {
	m := b.mesh
	i := slices.IndexFunc(b.children, func(c child) bool { return c.node == from })
	switch {
	case r.flags&flagPrune == 0:
		if i < 0 {
			i, b.children = len(b.children), append(b.children, child{node: from})
		}
		b.children[i].until, b.asked = m.env.Now()+m.params.ForwardingTimeout.Duration, true
	case i >= 0: // The child's new path may not be whole yet.
		b.children[i].until = min(b.children[i].until, m.env.Now()+m.params.ReplyDelay.Duration)
	}
	if !b.wait.Running() {
		b.answer()
	}
	b.expireChildren()
}

func (b *branch) answer() {
	if !b.owesReply() {
		return
	}
	b.answered = true
	if b.reporter == nil || !b.reporter.active() {
		b.send(b.parent, 0)
	}
	switch {
	case b.broken:
		b.mesh.env.Note(protocol.Repaired, b.parent)
	case b.joined != packet.NoNode && b.joined != b.parent:
		b.mesh.env.Note(protocol.Switched, b.parent)
	}
	b.setJoined(b.parent)
	b.broken = false
}

func (b *branch) setJoined(parent packet.Node) {
	if parent == b.joined {
		return
	}
	if b.mesh.params.Prune && b.joined != packet.NoNode && !b.broken {
		b.send(b.joined, flagPrune)
	}
	b.joined = parent
	b.mesh.noteTree()
}

func (b *branch) send(to packet.Node, flags uint8) {
	m := b.mesh
	reply{flags: b.flags | flags, towards: b.towards}.encode(m.sender.Start(), m.env.Session().Group)
	m.sender.Send(to, 1, 0)
}

func (b *branch) expireChildren() {
	now := b.mesh.env.Now()
	b.children = slices.DeleteFunc(b.children, func(c child) bool { return c.until <= now })
	b.expiry.Stop()
	for _, c := range b.children {
		if !b.expiry.Running() || c.until < b.expiry.Due() {
			b.expiry.ResetAt(c.until)
		}
	}
	b.review()
}

// review leaves the tree if nothing keeps the node in it.
func (b *branch) review() {
	if !b.wanted() {
		b.setJoined(packet.NoNode)
		b.answered, b.broken = false, b.broken && b.mesh.isRoot()
	}
	if b.reporter != nil {
		b.reporter.review()
	}
}

func (b *branch) noteBroken() {
	if b.joined == b.parent && b.parent != packet.NoNode && !b.broken {
		b.broken = true
		b.mesh.env.Note(protocol.Broke, b.parent)
	}
}
