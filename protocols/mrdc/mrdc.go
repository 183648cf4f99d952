// Package mrdc is Wu and Bonnet's Multicast Routing protocol with Dynamic Core.
// Section numbers are those of their paper.
package mrdc

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Definition describes the protocol.
var Definition = protocol.Define("MRDC", params.DefaultMRDC(), newRouter).
	With(protocol.Traits{Describe: describe, Overhears: true})

type router struct {
	// What each frame touches comes first, to share cache lines.
	env                   protocol.Env
	member, controlsCrowd bool
	tree
	crowd
	seen kit.Seen // the packet cache

	params params.MRDC
	sender *kit.Sender
	entry
	source
	stream
	// advertised tells a core's new advertisement from a copy, and relayed does so for the other messages.
	advertised, relayed *kit.Floods
	// trails are the reverse paths that requests and invitations leave: the neighbour that leads back to each origin.
	trails kit.Table[packet.Node, packet.Node]
	lastID uint16
	// nextReference is for its own next advertisement; 0 until it has sent one.
	nextReference uint16

	refreshTimer, overdueTimer, expiryTimer *clock.Timer
	requestTimer, pruneTimer, watchTimer    *clock.Timer
	idleTimer, setupTimer, handOverTimer    *clock.Timer
	droughtTimer                            *clock.Timer
}

// entry is the multicast routing table's entry (III.A). It exists, with a core, while the group has traffic.
type entry struct {
	round
	predecessor packet.Node // the core that handed over to this one, in its first round
	reverse     packet.Node // the next hop to the core
	ttl         uint8       // what the advertisement had left
	heard       time.Duration
	quietUntil  time.Duration // when it may next repeat the advertisement
}

func newRouter(env protocol.Env, p params.MRDC) protocol.Protocol {
	r := &router{
		env: env, params: p, controlsCrowd: params.On(p.CrowdControl), sender: kit.NewSender(env, Port),
		advertised: kit.NewFloods(max(p.RefreshInterval.Duration, kit.CopyLifetime(p.Jitter.Duration))),
		// This forgets soon, since a terminal that restarts numbers its messages afresh.
		relayed: kit.NewFloods(kit.CopyLifetime(p.Jitter.Duration)),
		source:  source{held: kit.NewHold(env, maxHeld, kit.NoTimeout)},
	}
	r.refreshTimer, r.overdueTimer, r.expiryTimer = env.NewTimer(r.refresh), env.NewTimer(r.solicit), env.NewTimer(r.forget)
	r.requestTimer, r.pruneTimer, r.watchTimer = env.NewTimer(r.retry), env.NewTimer(r.pruneOldTree), env.NewTimer(r.probeSilentLinks)
	r.idleTimer, r.setupTimer, r.handOverTimer = env.NewTimer(r.stopBeingSource), env.NewTimer(r.releaseHeld), env.NewTimer(r.dismissTree)
	r.droughtTimer = env.NewTimer(r.onDrought)
	return r
}

// Join sends nothing while the group has no traffic (II).
func (r *router) Join() {
	r.member = true
	r.joinTree()
}

func (r *router) Leave() {
	r.member = false
	r.leaveIfUnneeded()
}

func (r *router) Receive(in protocol.In) {
	if r.controlsCrowd {
		r.neighbours.Hear(in.From, r.env.Now())
	}
	if in.To != packet.Broadcast && in.To != r.env.Self() {
		return
	}
	r.heardFrom(in.From)
	if id, isData := in.Packet.DataID(); isData {
		r.onData(in, id)
		return
	}
	m, ok := r.decode(in)
	switch {
	case !ok:
	case m.kind == advertisement:
		r.onAdvertisement(m, in.From)
	case r.isStrayProbe(m, in):
		r.send(message{kind: leave, ttl: 1, round: m.round, origin: r.env.Self(), target: in.From}, in.From)
	case m.kind == request && m.round != r.round:
		r.repeatAdvertisement(m.round)
	case m.kind == dismiss && m.core == r.core:
		r.onDismiss(m)
	case m.kind == handOver && m.core == r.core:
		r.onHandOver(m, in.From)
	case m.kind == leave:
		r.onLeave(in.From)
	case m.round != r.round:
	case m.kind == request:
		r.onRequest(m, in)
	case m.kind == acknowledge:
		r.onAcknowledge(m, in.From)
	case m.kind == invitation:
		r.onInvitation(m, in)
	}
}

func (r *router) decode(in protocol.In) (m message, ok bool) {
	payload, ok := in.Packet.UDP(Port)
	if !ok {
		return m, false
	}
	m, err := decode(payload, in.Packet.Family())
	if err != nil || m.group != r.env.Session().Group {
		r.env.Drop(drop.Malformed, in.Packet)
		return m, false
	}
	return m, true
}

// start begins a message of this terminal's about the current tree.
func (r *router) start(kind messageType, target packet.Node, ttl int32) message {
	r.lastID++
	return message{kind: kind, ttl: uint8(ttl), round: r.round, origin: r.env.Self(), id: r.lastID, target: target}
}

// send jitters a broadcast, which no acknowledgement protects.
func (r *router) send(m message, to packet.Node) {
	var delay time.Duration
	if to == packet.Broadcast {
		delay = r.jitter() * time.Duration(r.crowding())
	}
	m.group = r.env.Session().Group
	m.encode(r.sender.Start())
	r.sender.Send(to, 1, delay)
}

// pass sends another's message one hop further, if it has any left.
func (r *router) pass(m message, to packet.Node) {
	if m.ttl--; m.ttl > 0 && to != packet.NoNode {
		r.send(m, to)
	}
}

func (r *router) jitter() time.Duration { return rng.Jitter(r.env.Rand(), r.params.Jitter.Duration) }

// followTrail records the way back to a message's origin, and reports whether the message is new.
func (r *router) followTrail(m message, from packet.Node) bool {
	if m.origin == r.env.Self() || !r.relayed.AddIfNewer(m.origin, m.id, r.env.Now()) {
		return false
	}
	r.trails.Set(m.origin, from, r.env.Now(), r.params.CoreTimeout.Duration)
	return true
}

// trailTo is the next hop back to the origin of a message, or NoNode.
func (r *router) trailTo(origin packet.Node) packet.Node {
	hop, _ := r.trails.Get(origin, r.env.Now())
	return hop
}

func (r *router) isCore() bool { return r.core == r.env.Self() }

// HoldsForwardingState implements protocol.StateHolder.
func (r *router) HoldsForwardingState() bool { return r.active }

func (r *router) State() protocol.State {
	state := protocol.State{Connected: r.active && !r.broken, Forwarding: r.HoldsForwardingState(), Upstream: r.parent.node}
	for _, child := range r.children {
		state.Downstream = append(state.Downstream, child.node)
	}
	switch {
	case r.isCore():
		state.Role = "core"
	case !r.active:
	case r.isSource():
		state.Role = "source"
	case len(r.children) > 0:
		state.Role = "relay"
	default:
		state.Role = "leaf"
	}
	if !r.active && r.core != packet.NoNode {
		state.Detail = "inactive entry"
	}
	return state
}
