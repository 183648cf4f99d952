// Package odmrp is the On-Demand Multicast Routing Protocol of Yi, Lee, Su and Gerla.
// Section numbers are those of draft-ietf-manet-odmrp-04.
package odmrp

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Definition describes the protocol.
var Definition = protocol.Define("ODMRP", params.DefaultODMRP(), newRouter).
	With(protocol.Traits{Describe: describe})

type router struct {
	env    protocol.Env
	params params.ODMRP
	sender *kit.Sender
	seen   kit.Seen
	routes kit.Table[packet.Node, *route] // by source
	// queries is the message cache (3.6.3).
	queries *kit.Floods
	member  bool

	// forwarding runs while FG_FLAG is set.
	forwarding           *clock.Timer
	replyTimer, ackTimer *clock.Timer
	replySeq             uint32
	attached, broken     bool // as last noted

	// Scratch space.
	received message
	entries  []entry
}

func newRouter(env protocol.Env, p params.ODMRP) protocol.Protocol {
	r := &router{
		env: env, params: p,
		sender:  kit.NewSender(env, Port),
		queries: kit.NewFloods(max(p.ForwardingTimeout.Duration, kit.CopyLifetime(p.Jitter.Duration))),
	}
	r.forwarding = env.NewTimer(r.noteDetached)
	r.replyTimer = env.NewTimer(r.sendReplies)
	r.ackTimer = env.NewTimer(r.checkAcks)
	return r
}

// Join and Leave send nothing: a member shows itself by answering the next Join Query (3.3).
func (r *router) Join() { r.member = true }

func (r *router) Leave() {
	r.member = false
	r.noteDetached()
}

func (r *router) Originate(p packet.IP) {
	id, _ := p.DataID()
	r.seen.Add(id, r.env.Now())
	if carried := r.queryIfDue(p, id); !carried {
		r.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: uint8(r.params.TTL)})
	}
}

func (r *router) Receive(in protocol.In) {
	if id, isData := in.Packet.DataID(); isData {
		if r.accept(in.Packet, id) && r.forwarding.Running() { // 5.2
			kit.Rebroadcast(r.env, in.Packet, r.params.Jitter.Duration)
		}
		return
	}
	switch m := r.decode(in); {
	case m == nil:
	case m.kind == joinQuery:
		r.onQuery(m)
	case m.kind == joinReply:
		r.onReply(m)
	default:
		r.onUnreachable(m)
	}
}

// accept delivers a packet unless it is a duplicate.
func (r *router) accept(p packet.IP, id packet.DataID) (isNew bool) {
	if isNew = id.Source != r.env.Self() && r.seen.Add(id, r.env.Now()); isNew {
		r.env.Deliver(p)
	}
	return isNew
}

// decode returns nil for a packet that is not a message for this group. The result is valid until the next call.
func (r *router) decode(in protocol.In) *message {
	payload, ok := in.Packet.UDP(Port)
	if !ok {
		return nil
	}
	m := &r.received
	if m.decode(payload, in.Packet.Family()) != nil || m.group != r.env.Session().Group || m.previousHop != in.From {
		r.env.Drop(drop.Malformed, in.Packet)
		return nil
	}
	return m
}

func (r *router) setForwardingFlag() { r.forwarding.Reset(r.params.ForwardingTimeout.Duration) }

func (r *router) noteAttached(upstream packet.Node) {
	switch {
	case r.broken:
		r.env.Note(protocol.Repaired, upstream)
	case !r.attached:
		r.env.Note(protocol.Attached, upstream)
	}
	r.attached, r.broken = true, false
}

func (r *router) noteDetached() {
	if r.attached && !r.member && !r.forwarding.Running() {
		r.attached, r.broken = false, false
		r.env.Note(protocol.Detached, packet.NoNode)
	}
}

// State gives as Upstream the next hop to the lowest-numbered source, since a mesh has no one root.
func (r *router) State() protocol.State {
	state := protocol.State{Forwarding: r.forwarding.Running()}
	inMesh := state.Forwarding || r.member
	lowest := true
	for _, rt := range r.routes.All(r.env.Now()) {
		if rt.nextHop == packet.NoNode {
			continue
		}
		if rt.source == r.env.Self() {
			state.Role, state.Connected = "source", true
		} else if inMesh && !rt.broken {
			state.Connected = state.Connected || r.attached && !r.broken
			if lowest {
				state.Upstream = rt.nextHop
			}
		}
		lowest = false
	}
	if state.Role == "" && state.Forwarding {
		state.Role = "forwarder"
	}
	return state
}
