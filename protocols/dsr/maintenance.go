package dsr

import (
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// SendFailed implements unicast.Router. The link layer's acknowledgements are Route Maintenance (8.3.1).
func (r *router) SendFailed(in protocol.In) {
	r.cache.remove(r.env.Now(), r.self, in.To)
	r.suspect(in.To)
	r.env.Purge(in.To) // The packets behind this one would each fail in turn (3.4.2).
	if in.Packet.Family() != packet.IPv4 {
		return
	}
	h, payload, err := r.read(in.Packet)
	if err != nil {
		return
	}
	chooser, destination, salvage := h.path[0], h.destination(), h.route.salvage
	broken := routeError{salvage: salvage, from: r.self, notify: chooser, to: in.To}
	if chooser == r.self {
		r.lastError = broken
	} else {
		r.sendError(broken)
	}

	switch {
	case h.hasReply || int32(salvage) >= r.params.MaxSalvageCount:
		// A reply must prove the very hops that it names, so it is never salvaged (8.3.6).
		r.env.Drop(drop.NoRoute, in.Packet)
	case in.Packet.SrcNode() == r.self && !h.hasError:
		// The source may wait for a new route. Counting that as salvaging bounds the attempts.
		r.held = (&header{next: h.next}).encode(r.held, in.Packet, payload)
		r.originate(kit.Held{Packet: r.held, To: destination, Retries: salvage + 1}, 0)
	case r.findRoute(destination):
		r.cache.use(r.env.Now(), destination)
		salvaged := h.header
		salvaged.follow(r.route, salvage+1)
		r.out = salvaged.encode(r.out, in.Packet, payload)
		r.env.Send(protocol.Out{Packet: r.out, To: r.route[1], Routing: h.next == noNextHeader})
	default:
		r.env.Drop(drop.NoRoute, in.Packet)
	}
}

// sendError tells the terminal that chose a route of the break in it (8.3.4). The packets queued
// behind the first all fail too, and one error does for them. An error is not worth a discovery.
func (r *router) sendError(broken routeError) {
	if !r.findRoute(broken.notify) || !r.mayNotify(optionError, broken.notify, broken.to) {
		return
	}
	h := header{hasError: true, broken: broken}
	h.follow(r.route, 0)
	r.env.Send(protocol.Out{Packet: r.ownPacket(h, broken.notify, unicast.InitialTTL), To: r.route[1], Routing: true})
}

// receiveError takes a Route Error, whoever it is for (8.3.5).
func (r *router) receiveError(h *heard) {
	r.cache.remove(r.env.Now(), h.broken.from, h.broken.to)
	if h.broken.notify == r.self && !h.hasRequest {
		r.lastError = h.broken
	}
}

// shorten sends a gratuitous Route Reply if an overheard packet is to reach this terminal later,
// and so could skip the hops between (3.4.3).
func (r *router) shorten(h *heard) {
	self := slices.Index(h.path, r.self)
	if self <= h.at || h.hasReply || h.hasError || !r.mayNotify(optionReply, h.path[0], h.path[h.at-1]) {
		return
	}
	r.path = append(append(r.path[:0], h.path[:h.at]...), h.path[self:]...)
	r.sendReply(r.path, h.at, r.jitter())
}

// mayNotify lets one unasked message of a kind, to a terminal and about a neighbour, through in each hold-off.
func (r *router) mayNotify(option uint8, to, about packet.Node) bool {
	key, now := uint64(option)<<32|uint64(to)<<16|uint64(about), r.env.Now()
	if r.notices.Has(key, now) {
		return false
	}
	r.notices.Set(key, struct{}{}, now, r.params.GratReplyHoldoff.Duration)
	return true
}
