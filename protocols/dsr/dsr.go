// Package dsr is Dynamic Source Routing (RFC 4728) as a unicast.Router, for links that acknowledge
// unicast frames. Section numbers in comments are the RFC's.
package dsr

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// With returns DSR for an overlay that keeps DSR's parameters within its own.
func With[P any](within func(P) params.DSR) unicast.Definition[P] {
	return unicast.Definition[P]{
		New: func(env protocol.Env, parameters P, unreachable func(packet.Node)) unicast.Router {
			return newRouter(env, within(parameters), unreachable)
		},
		Describe: describe, Payload: payloadOf, Overhears: true,
	}
}

type router struct {
	// What each frame touches comes first, to share cache lines.
	env  protocol.Env
	self packet.Node
	// suspects has at least the neighbours on the blacklist.
	suspects    nodeFilter
	discoveries []*discovery
	replies     []*cachedReply
	headers     *kit.Decoder[heard, *heard]
	cache       cache

	params      params.DSR
	unreachable func(packet.Node)
	sendBuffer  *kit.Hold
	requests    *kit.Floods
	requestID   uint16
	// notices are the unasked Route Replies and Route Errors that were lately sent (4.4).
	notices   kit.Table[uint64, struct{}]
	blacklist kit.Table[packet.Node, suspicion]
	// hints are how far away terminals were lately said to be.
	hints kit.Table[packet.Node, uint8]
	// lastError rides on the next Route Request, if its notify is set (3.4.4).
	lastError routeError

	// Scratch space. Each use has its own, since receiving a packet may send others.
	path, route           []packet.Node
	out, own, held, given packet.IP
}

func newRouter(env protocol.Env, p params.DSR, unreachable func(packet.Node)) *router {
	r := &router{
		env: env, self: env.Self(), params: p, unreachable: unreachable,
		headers:    kit.NewDecoder[heard](env),
		sendBuffer: kit.NewHold(env, int(p.SendBufferSize), p.SendBufferTimeout.Duration),
		requests:   kit.NewFloods(unicast.FloodLifetime(p.BroadcastJitter.Duration)),
		requestID:  kit.FirstNumber(env),
	}
	r.cache = newCache(r.self, &r.params)
	r.cache.shuns = r.shuns
	return r
}

// Send implements unicast.Router (8.1.1).
func (r *router) Send(p packet.IP, delay time.Duration) {
	r.originate(kit.Held{Packet: p, To: unicast.Destination(p)}, delay)
}

func (r *router) originate(h kit.Held, delay time.Duration) {
	if !r.findRoute(h.To) {
		r.sendBuffer.Add(h)
		r.discover(h.To)
		return
	}
	r.sendFound(h, delay)
}

// findRoute leaves a cached route in r.route, if there is one.
func (r *router) findRoute(to packet.Node) bool {
	r.route = r.cache.route(r.route, r.env.Now(), to)
	return len(r.route) > 0
}

// sendFound sends a packet that has no DSR header along r.route.
func (r *router) sendFound(h kit.Held, delay time.Duration) {
	r.cache.use(r.env.Now(), h.To)
	options := header{next: h.Packet.Protocol()}
	options.follow(r.route, h.Retries)
	r.out = options.encode(r.out, h.Packet, h.Packet.Payload())
	r.env.Send(protocol.Out{Packet: r.out, To: r.route[1], Delay: delay})
}

// ownPacket builds a packet of nothing but options. It is valid until the next is built.
func (r *router) ownPacket(h header, to packet.Node, ttl uint8) packet.IP {
	h.next = noNextHeader
	r.own = packet.BuildIP(r.own, packet.Header{Src: r.self.IPv4(), Dst: packet.IPv4.Addr(to), TTL: ttl}, noNextHeader, nil)
	r.out = h.encode(r.out, r.own, nil)
	return r.out
}

// Receive implements unicast.Router (8.1.4).
func (r *router) Receive(in protocol.In) (p packet.IP, arrived bool) {
	if r.suspects.mayHave(in.From) && !r.trusts(in) {
		r.doubt(in)
		return nil, false
	}
	now := r.env.Now()
	r.cache.hear(now, in.From)
	if in.Packet.Family() == packet.IPv4 && (in.To != packet.Broadcast || in.Packet.Protocol() == protoDSR) {
		p = r.process(in, now)
	}
	if len(r.discoveries) > 0 {
		r.finishDiscoveries()
	}
	return p, p != nil
}

func (r *router) process(in protocol.In, now time.Duration) (arrived packet.IP) {
	overheard := in.To != r.self && in.To != packet.Broadcast
	h, payload, err := r.read(in.Packet)
	if err != nil || !h.suits(in.To) {
		if !overheard {
			r.env.Drop(drop.Malformed, in.Packet)
		}
		return nil
	}
	if h.hasError {
		r.receiveError(h)
	}
	if h.hasRequest {
		r.receiveRequest(in, h)
		return nil
	}
	r.learnFrom(h, overheard, now)
	switch {
	case overheard:
		r.shorten(h)
	case h.at < len(h.path)-1:
		r.forward(in, h)
	case h.next != noNextHeader:
		r.given = (&header{next: h.next}).encode(r.given, in.Packet, payload)
		return r.given
	}
	return nil
}

// learnFrom caches what a packet shows of the network (3.3.1).
// The hops ahead of it are only its sender's belief, and would bring broken links back.
func (r *router) learnFrom(h *heard, overheard bool, now time.Duration) {
	r.cache.learn(now, h.path[:h.at]...)
	if !h.hasReply && len(r.replies) > 0 {
		r.silenceReplies(h.path)
	}
	if h.hasReply && !overheard {
		// A reply also tells of the hops beyond its sender.
		from := slices.Index(h.reply, r.self)
		if h.destination() == r.self {
			r.cache.learn(now, r.self, h.reply[0])
		}
		r.cache.learn(now, h.reply[max(from, 0):]...)
	}
}

// forward passes on a packet whose source route names this terminal (8.1.5).
func (r *router) forward(in protocol.In, h *heard) {
	if in.Packet.TTL() <= 1 {
		r.env.Drop(drop.HopLimit, in.Packet)
		return
	}
	r.out = append(r.out[:0], in.Packet...)
	r.out[h.route.segmentsAt]--
	r.env.Send(protocol.Out{Packet: r.out, To: h.path[h.at+1], TTL: in.Packet.TTL() - 1, Routing: h.next == noNextHeader})
}

// Abandon implements unicast.Router.
func (r *router) Abandon(to packet.Node) { r.sendBuffer.Drop(to) }
