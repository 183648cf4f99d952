package maodv

import (
	"github.com/hoplab/hoplab/protocol/packet"
)

// requestMerge asks a leader with a higher address to take this one's tree (9.10).
func (r *router) requestMerge(leader, via packet.Node) {
	r.nextMerge = r.env.Now() + r.params.ReplyWait.Duration
	m := r.newRequest(requestJoin | requestMerge)
	m.extension = leaderExtension
	m.leader = leader
	r.passToLeader(m, via)
}

func (r *router) onMergeRequest(m message, from packet.Node) {
	switch {
	case m.leader != r.env.Self():
		m.hops++
		r.passToLeader(m, r.wayTo(m.leader))
	case r.isLeader():
		r.groupSeq = freshest(r.groupSeq, m.groupSeq) + 1
		r.leaderChanged = true
		r.passMergeReply(message{kind: reply, flags: replyMerge, origin: m.origin}, from)
	}
}

// wayTo keeps a request on the leader's tree once it has reached it, so that the new branch closes no loop.
func (r *router) wayTo(leader packet.Node) packet.Node {
	if r.onTree && r.leader == leader {
		return r.upstream.node
	}
	way, _ := r.leaders.Get(leader, r.env.Now())
	return way.via
}

func (r *router) passToLeader(m message, via packet.Node) {
	if via != packet.NoNode {
		m.previousHop = r.env.Self()
		r.send(m, via, 1, 0)
	}
}

// onMergeReply builds the branch as it goes. On the old tree it turns round each link on the way to the old leader.
func (r *router) onMergeReply(m message, from packet.Node) {
	back, _ := r.reverse.Get(m.origin, r.env.Now())
	next := back.via
	o := offerOf(m, from)
	switch {
	case m.extension != infoExtension:
		return
	case r.connected() && r.leader == m.leader:
		if from != r.upstream.node {
			r.activate(from, activationPrune) // It has joined that tree in some other way.
			return
		}
		r.follow(o.leader, o.groupSeq, o.distance)
	case r.onTree && r.leader == m.origin && from != r.upstream.node:
		next = r.upstream.node
		r.attach(o)
	default:
		r.pruneUpstream(from)
		r.attach(o)
	}
	if next == packet.NoNode || next == from {
		r.pruneIfNeedless()
		return
	}
	m.hops++
	r.passMergeReply(m, next)
}

func (r *router) passMergeReply(m message, to packet.Node) {
	r.addChild(to)
	r.describeTree(&m)
	r.send(m, to, 1, 0)
}
