package maodv

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// relaying is what a terminal keeps for the searches of others.
type relaying struct {
	requests *kit.Floods
	// reverse is by the origin of a request.
	reverse kit.Table[packet.Node, reverseRoute]
	// joinOffers and routeOffers are the next hops that await activation, by the neighbour that was told of them.
	joinOffers, routeOffers kit.Table[packet.Node, offer]
	// distrusted is the blacklist of RFC 3561, 6.8: neighbours that are heard, and do not hear.
	distrusted kit.Table[packet.Node, struct{}]
}

type reverseRoute struct {
	via packet.Node
	// passed is the best reply that has gone back, if it has a neighbour.
	passed offer
}

// offer is a way to the tree, as a reply gave it.
type offer struct {
	// via is NoNode if the terminal itself answered.
	via      packet.Node
	toJoin   bool
	groupSeq uint32
	// hops is to the tree, and distance to the leader.
	hops, distance uint8
	leader         packet.Node
	passedOnTree   bool
}

func offerOf(m message, from packet.Node) offer {
	return offer{
		via: from, toJoin: m.extension == infoExtension, groupSeq: m.groupSeq,
		hops: m.hops + 1, distance: uint8(min(m.distance, 254)) + 1, leader: m.leader,
	}
}

func (o offer) betterThan(other offer) bool {
	return fresher(o.groupSeq, other.groupSeq) || o.groupSeq == other.groupSeq && o.hops < other.hops
}

// offerLifetime is MTREE_BUILD, and also serves for reverse routes.
func (r *router) offerLifetime() time.Duration { return 3 * r.params.ReplyWait.Duration }

// onRequest follows 9.3.
func (r *router) onRequest(m message, in protocol.In) {
	now := r.env.Now()
	isBroadcast := in.To == packet.Broadcast
	if m.origin == r.env.Self() || isBroadcast && r.isDistrusted(in.From) || !r.requests.Add(m.origin, m.originSeq, now) {
		return
	}
	r.reverse.Set(m.origin, reverseRoute{via: in.From}, now, r.offerLifetime())
	if m.has(requestMerge) {
		r.onMergeRequest(m, in.From)
		return
	}
	if r.answer(m, in) {
		return
	}
	m.hops++
	if r.onTree {
		m.groupSeq = freshest(m.groupSeq, r.groupSeq)
	}
	switch ttl := in.Packet.TTL(); {
	case m.extension == leaderExtension:
		r.passToLeader(m, r.wayTo(m.leader))
	case m.has(requestJoin) && m.extension == noExtension && r.yieldsTo(m.origin):
	case ttl > 1:
		r.send(m, packet.Broadcast, ttl-1, r.jitter())
	}
}

// answer follows 9.4 and 9.8, and reports whether the terminal could reply.
func (r *router) answer(m message, in protocol.In) bool {
	now := r.env.Now()
	answer := message{kind: reply, groupSeq: r.groupSeq, origin: m.origin, lifetimeMs: uint32(r.params.ActiveRouteTimeout.Milliseconds())}
	joins := m.has(requestJoin)
	switch {
	case fresher(m.groupSeq, r.groupSeq):
		return false
	case joins && (!r.connected() || in.From == r.upstream.node):
		return false
	case joins && m.extension == rebuildExtension && uint16(r.distance) > m.distance:
		return false
	case joins:
		r.describeTree(&answer)
		r.joinOffers.Set(in.From, offer{distance: r.distance}, now, r.offerLifetime())
	case r.connected():
	case r.route.isLive(now) && r.route.via != in.From && r.route.via != m.origin:
		answer.hops = r.route.hops
		r.routeOffers.Delete(in.From)
	default:
		return false
	}
	var delay time.Duration
	if in.To == packet.Broadcast {
		delay = r.jitter()
	}
	r.send(answer, in.From, 1, delay)
	return true
}

func (r *router) describeTree(m *message) {
	m.groupSeq = r.groupSeq
	m.extension = infoExtension
	m.leader = r.leader
	m.distance = uint16(r.distance)
}

// onReply follows 9.5.
func (r *router) onReply(m message, from packet.Node) {
	o := offerOf(m, from)
	mayBeFromBelow := int(o.distance)-int(o.hops) > int(r.distance)
	if o.toJoin && r.onTree && mayBeFromBelow {
		return
	}
	if m.origin == r.env.Self() {
		r.consider(o)
		return
	}
	now := r.env.Now()
	back, known := r.reverse.Get(m.origin, now)
	if !known || back.passed.via != packet.NoNode && !o.betterThan(back.passed) {
		return
	}
	o.passedOnTree = r.onTree
	r.reverse.Set(m.origin, reverseRoute{back.via, o}, now, r.offerLifetime())
	if o.toJoin {
		r.joinOffers.Set(back.via, o, now, r.offerLifetime())
	} else {
		r.routeOffers.Set(back.via, o, now, r.offerLifetime())
	}
	m.hops = o.hops
	m.distance = uint16(o.distance)
	r.send(m, back.via, 1, 0)
}

// distrust notes a neighbour to which a request or a reply could not be sent.
func (r *router) distrust(failed protocol.In) {
	payload, _ := failed.Packet.UDP(Port)
	m, err := decode(payload, failed.Packet.Family())
	if err == nil && m.kind != activation && !m.isHello() {
		r.distrusted.Set(failed.To, struct{}{}, r.env.Now(), r.params.GroupHelloInterval.Duration+r.params.ReplyWait.Duration)
	}
}

func (r *router) isDistrusted(n packet.Node) bool { return r.distrusted.Has(n, r.env.Now()) }
