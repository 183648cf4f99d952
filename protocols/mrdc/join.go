package mrdc

import (
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// joinTree begins the RAR/RAA phase (III.A), if the terminal needs it.
func (r *router) joinTree() {
	if r.core == packet.NoNode || r.attached || r.requestTimer.Running() || !r.wantsTree() {
		return
	}
	// The first request waits for the advertisement's flood to pass, or the two would collide.
	r.attempts = 0
	r.requestTimer.Reset(2*r.params.Jitter.Duration + r.jitter())
}

// retry takes turns between the reverse path and a local broadcast, which finds a way round a broken one.
func (r *router) retry() {
	switch {
	case !r.wantsTree():
		r.leaveIfUnneeded()
	case r.attempts > int(r.params.RequestRetries):
	case r.attempts == 0 && r.floodIsPassing():
		r.requestTimer.Reset(r.params.Jitter.Duration + r.spread())
	case (r.attempts%2 == 0 || r.crowding() > 1) && r.reverse != packet.NoNode:
		r.request(packet.NoNode, r.reverse)
	default:
		r.request(packet.NoNode, packet.Broadcast)
	}
}

// request asks target for a place in the tree, or with NoNode any tree member.
func (r *router) request(target, to packet.Node) {
	m := r.start(request, target, r.params.TTL)
	if to == packet.Broadcast {
		m.ttl = uint8(r.params.RepairHops)
	}
	if m.bound = anyRank; r.hasChildren() {
		m.bound = r.rank // its own descendants must not answer
	}
	r.send(m, to)
	r.attempts++
	r.requestTimer.Reset(r.params.RequestTimeout.Duration + r.spread())
}

// onRequest answers if this is the first tree member on the way, and otherwise passes the request on.
func (r *router) onRequest(m message, in protocol.In) {
	if !r.followTrail(m, in.From) {
		return
	}
	broadcast := in.To == packet.Broadcast
	inTree := r.attached && r.rank < m.bound && r.parent.node != in.From && r.parent.node != m.origin
	switch {
	case broadcast && m.target != r.env.Self() && !r.volunteers():
	case inTree && (!broadcast || m.target == packet.NoNode || m.target == r.env.Self()):
		answer := r.start(acknowledge, m.origin, r.params.TTL)
		answer.bound, answer.rank = m.bound, r.rank
		r.addChild(in.From)
		r.send(answer, in.From)
	case m.target == r.env.Self():
	case broadcast:
		r.pass(m, packet.Broadcast)
	case m.target != packet.NoNode:
		r.pass(m, r.trailTo(m.target))
	default:
		r.pass(m, r.reverse)
	}
}

// onAcknowledge activates each entry on the way back to the requester.
func (r *router) onAcknowledge(m message, from packet.Node) {
	requester := m.target == r.env.Self()
	next := r.trailTo(m.target)
	own, fits := r.rankBelow(m)
	switch {
	case r.attached && (requester || r.rank < m.bound):
		if from != r.parent.node {
			r.sendLeave(from) // another answer came first
		}
	case !fits || requester && !r.wantsTree() || !requester && next == packet.NoNode:
		r.sendLeave(from)
		return
	default:
		if r.attached && from != r.parent.node {
			r.sendLeave(r.parent.node)
		}
		r.attach(from, own)
	}
	if !requester && next != packet.NoNode && next != r.parent.node {
		r.addChild(next)
		m.rank = r.rank
		r.pass(m, next)
	}
}

// rankBelow picks a rank for hanging below the sender of an acknowledgement. It must leave room for the
// requester, and must not rise while the terminal has children.
func (r *router) rankBelow(m message) (own rank, fits bool) {
	if m.rank >= m.bound {
		return 0, false
	}
	if own = m.bound; m.target != r.env.Self() || m.bound == anyRank {
		own = m.rank + min(rankStep, (m.bound-m.rank)/2)
	}
	if r.hasChildren() {
		own = min(own, r.rank)
	}
	return own, own > m.rank
}
