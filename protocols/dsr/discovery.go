package dsr

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// discovery is the search for one target. It lasts until its back-off ends, even with nothing left
// to send, so that new packets cannot hurry it (8.2.1).
type discovery struct {
	target  packet.Node
	started time.Duration
	floods  int32
	period  time.Duration
	timer   *clock.Timer
}

func (r *router) discover(target packet.Node) {
	if slices.ContainsFunc(r.discoveries, func(d *discovery) bool { return d.target == target }) {
		return
	}
	d := &discovery{target: target, started: r.env.Now(), period: r.params.RequestPeriod.Duration}
	d.timer = r.env.NewTimer(func() { r.retry(d) })
	r.discoveries = append(r.discoveries, d)
	if wait := r.params.NonpropRequestTimeout.Duration; wait > 0 {
		r.sendRequest(target, 1)
		d.timer.Reset(wait)
	} else {
		r.flood(d)
	}
}

// Hint implements unicast.Hinted. A search for the terminal is then an expanding ring (3.3.3) that starts from there.
func (r *router) Hint(to packet.Node, hops uint8) {
	r.hints.Set(to, hops, r.env.Now(), r.params.MaxRequestPeriod.Duration)
}

func (r *router) flood(d *discovery) {
	limit := r.params.DiscoveryHopLimit
	if hops, hinted := r.hints.Get(d.target, r.env.Now()); hinted {
		limit = min(limit, (int32(hops)+1)<<min(d.floods, 8))
	}
	r.sendRequest(d.target, uint8(limit))
	d.floods++
	d.period = min(d.period, r.params.MaxRequestPeriod.Duration)
	d.timer.Reset(d.period)
	d.period *= 2
}

func (r *router) retry(d *discovery) {
	waiting := r.sendBuffer.Holds(d.target)
	hopeless := d.floods > r.params.MaxRequestRexmt || r.env.Now()-d.started >= r.params.SendBufferTimeout.Duration
	if waiting && (!hopeless || d.floods == 0) {
		r.flood(d)
		return
	}
	r.discoveries = slices.DeleteFunc(r.discoveries, func(other *discovery) bool { return other == d })
	if hopeless {
		r.sendBuffer.Drop(d.target)
		r.unreachable(d.target)
	}
}

// finishDiscoveries sends what was waiting for routes that the cache now has, however it got them.
func (r *router) finishDiscoveries() {
	r.discoveries = slices.DeleteFunc(r.discoveries, func(d *discovery) bool {
		if !r.findRoute(d.target) {
			return false
		}
		d.timer.Stop()
		r.sendBuffer.Release(d.target, func(h kit.Held) { r.sendFound(h, 0) })
		return true
	})
}

func (r *router) sendRequest(target packet.Node, ttl uint8) {
	r.requestID++
	h := header{
		hasRequest: true, request: routeRequest{id: r.requestID, target: target},
		hasError: r.lastError.notify != packet.NoNode, broken: r.lastError,
	}
	if ttl > 1 {
		r.lastError = routeError{}
	}
	r.env.Send(protocol.Out{Packet: r.ownPacket(h, packet.Broadcast, ttl), To: packet.Broadcast, Routing: true})
}

// receiveRequest answers or passes on a Route Request (8.2.2).
func (r *router) receiveRequest(in protocol.In, h *heard) {
	request, initiator := &h.request, in.Packet.SrcNode()
	if initiator == r.self || slices.Contains(request.record, r.self) {
		return
	}
	r.path = append(append(r.path[:0], initiator), request.record...)
	r.path = append(r.path, r.self)
	r.cache.learn(r.env.Now(), r.path...)
	switch {
	case request.target == r.self:
		// Every copy is answered, which gives the initiator routes in reserve.
		r.sendReply(r.path, len(r.path)-1, r.jitter())
	case !r.requests.Add(initiator, uint32(request.id)<<16|uint32(request.target), r.env.Now()):
	case r.replyFromCache(request.target):
	case in.Packet.TTL() > 1 && len(request.record) < maxAddresses-1:
		passed := h.header
		passed.request.record = r.path[1:]
		passed.next = noNextHeader
		r.out = passed.encode(r.out, in.Packet, nil)
		r.env.Send(protocol.Out{Packet: r.out, To: packet.Broadcast, Routing: true, TTL: in.Packet.TTL() - 1, Delay: r.jitter()})
	}
}

func (r *router) jitter() time.Duration {
	return rng.Jitter(r.env.Rand(), r.params.BroadcastJitter.Duration)
}

// sendReply tells route[0] of a route, back along the part of it that leads to this terminal,
// route[self]. That proves those hops in both directions (8.2.4).
func (r *router) sendReply(route []packet.Node, self int, delay time.Duration) {
	r.route = append(r.route[:0], route[:self+1]...)
	slices.Reverse(r.route)
	h := header{hasReply: true, reply: route[1:]}
	h.follow(r.route, 0)
	r.env.Send(protocol.Out{Packet: r.ownPacket(h, route[0], unicast.InitialTTL), To: r.route[1], Routing: true, Delay: delay})
}

// cachedReply is a Route Reply that waits in case the initiator finds as good a route without it (8.2.5).
type cachedReply struct {
	route []packet.Node
	timer *clock.Timer
}

// replyFromCache answers the request that came along r.path, if a cached route extends it without a loop (8.2.3).
func (r *router) replyFromCache(target packet.Node) bool {
	if !r.params.CachedReplies || !r.findRoute(target) || len(r.path)+len(r.route)-2 > maxAddresses {
		return false
	}
	reply, self := &cachedReply{route: slices.Concat(r.path, r.route[1:])}, len(r.path)-1
	if loops(reply.route) {
		return false
	}
	perHop := r.params.CachedReplyDelay.Duration
	reply.timer = clock.After(r.env, perHop*time.Duration(len(reply.route)-2)+rng.Jitter(r.env.Rand(), perHop), func() {
		r.replies = slices.DeleteFunc(r.replies, func(other *cachedReply) bool { return other == reply })
		r.sendReply(reply.route, self, 0)
	})
	r.replies = append(r.replies, reply)
	return true
}

// silenceReplies cancels the replies that are no better than a route in use.
func (r *router) silenceReplies(used []packet.Node) {
	r.replies = slices.DeleteFunc(r.replies, func(reply *cachedReply) bool {
		route := reply.route
		needless := route[0] == used[0] && route[len(route)-1] == used[len(used)-1] && len(used) <= len(route)
		if needless {
			reply.timer.Stop()
		}
		return needless
	})
}

func loops(route []packet.Node) bool {
	for i, n := range route {
		if slices.Contains(route[:i], n) {
			return true
		}
	}
	return false
}
