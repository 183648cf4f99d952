package odmrp

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

func (r *router) scheduleReply(rt *route) {
	rt.due = true
	if !r.replyTimer.Running() {
		r.replyTimer.Reset(rng.Jitter(r.env.Rand(), r.params.ReplyDelay.Duration))
	}
}

// sendReplies originates a Join Reply (5.1.5) for all the routes that are due. A source's entry for
// itself is its active acknowledgement (3.2).
func (r *router) sendReplies() {
	var flags uint16
	// Others take the F flag as an acknowledgement, so it must be fresh or hold until the next refresh.
	fresh := false
	for _, rt := range r.routes.All(r.env.Now()) {
		fresh = fresh || rt.due && rt.named
	}
	if r.forwarding.Running() && (fresh || r.forwarding.Due()-r.env.Now() > r.params.RefreshInterval.Duration) {
		flags = flagForwarder
	}
	r.entries = r.entries[:0]
	for _, rt := range r.routes.All(r.env.Now()) {
		if !rt.due || rt.broken {
			continue
		}
		if !rt.acked {
			if rt.sent > 0 {
				flags |= flagAckRequest
			}
			r.awaitAck(rt)
		}
		rt.due, rt.announced = false, flags&flagForwarder != 0 || rt.source == r.env.Self()
		rt.sent++
		r.entries = append(r.entries, entry{rt.source, rt.nextHop})
	}
	r.sendEntries(joinReply, flags, packet.Broadcast, 0)
}

func (r *router) sendEntries(kind messageType, flags uint16, to packet.Node, delay time.Duration) {
	for entries := range slices.Chunk(r.entries, maxEntries) {
		r.replySeq++
		m := message{kind: kind, flags: flags, group: r.env.Session().Group, previousHop: r.env.Self(), seq: r.replySeq, entries: entries}
		m.encode(r.sender.Start())
		r.sender.Send(to, 1, delay)
	}
}

// onReply follows 5.1.6, and takes the next hop's own reply as a passive acknowledgement (3.2).
func (r *router) onReply(reply *message) {
	for _, e := range reply.entries {
		rt := r.route(e.source)
		switch {
		case rt == nil:
		case e.nextHop == r.env.Self():
			r.onNamed(rt, reply.flags&flagAckRequest != 0)
		case reply.previousHop == rt.nextHop && (reply.flags&flagForwarder != 0 || rt.nextHop == rt.source):
			rt.acked, rt.ackBy, rt.broken = true, 0, false
			if r.member || r.forwarding.Running() {
				r.noteAttached(rt.nextHop)
			}
		}
	}
}

// onNamed answers once for each query, however many terminals choose this one, unless asked again.
func (r *router) onNamed(rt *route, ackRequested bool) {
	if rt.source != r.env.Self() {
		r.setForwardingFlag()
		if rt.named = true; rt.acked {
			r.noteAttached(rt.nextHop)
		}
	}
	if !rt.announced || ackRequested {
		r.scheduleReply(rt)
	}
}

func (r *router) awaitAck(rt *route) {
	rt.ackBy = r.env.Now() + r.params.ReplyDelay.Duration + r.params.AckTimeout.Duration
	if !r.ackTimer.Running() {
		r.ackTimer.ResetAt(rt.ackBy)
	}
}

// checkAcks repeats the replies that were not acknowledged, and in the end gives up on their routes (3.2).
func (r *router) checkAcks() {
	r.entries = r.entries[:0]
	for _, rt := range r.routes.All(r.env.Now()) {
		switch {
		case rt.ackBy == 0:
		case rt.ackBy > r.env.Now():
			if !r.ackTimer.Running() || rt.ackBy < r.ackTimer.Due() {
				r.ackTimer.ResetAt(rt.ackBy)
			}
		case rt.sent <= int(r.params.ReplyRetries):
			rt.ackBy = 0
			r.scheduleReply(rt)
		default:
			r.invalidate(rt)
		}
	}
	r.sendEntries(unreachable, 0, packet.Broadcast, 0)
}

// invalidate adds the route to the entries of an Unreachable message.
func (r *router) invalidate(rt *route) {
	rt.broken, rt.acked, rt.ackBy = true, false, 0
	r.entries = append(r.entries, entry{rt.source, rt.nextHop})
	if r.attached && !r.broken {
		r.broken = true
		r.env.Note(protocol.Broke, rt.nextHop)
	}
}

// onUnreachable finds another route on the spot (3.2). The terminal joins the forwarding group, and
// unicasts a reply to its next hop; if it has no other route, it passes the news on.
func (r *router) onUnreachable(m *message) {
	delay := rng.Jitter(r.env.Rand(), r.params.ReplyDelay.Duration)
	for _, e := range m.entries {
		if e.source == r.env.Self() {
			continue
		}
		rt := r.route(e.source)
		if rt == nil {
			rt = r.learn(e.source, packet.NoNode)
		}
		r.setForwardingFlag()
		r.entries = r.entries[:0]
		switch {
		case rt.broken:
		case rt.nextHop == m.previousHop || rt.nextHop == packet.NoNode:
			r.invalidate(rt)
			r.sendEntries(unreachable, 0, packet.Broadcast, delay)
		case !rt.announced:
			rt.announced = true
			r.entries = append(r.entries, entry{rt.source, rt.nextHop})
			r.sendEntries(joinReply, flagForwarder, rt.nextHop, delay)
		}
	}
}

// SendFailed can only be of a reply that onUnreachable sent.
func (r *router) SendFailed(in protocol.In) {
	m := r.decode(in)
	if m == nil {
		return
	}
	r.entries = r.entries[:0]
	for _, e := range m.entries {
		if rt := r.route(e.source); rt != nil && !rt.broken && rt.nextHop == in.To {
			r.invalidate(rt)
		}
	}
	r.sendEntries(unreachable, 0, packet.Broadcast, 0)
}
