// Package maodv is Multicast Ad hoc On-Demand Distance Vector routing, by Royer and Perkins.
// Section numbers are those of draft-ietf-manet-maodv-00, which builds on AODV (RFC 3561).
package maodv

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Definition describes the protocol. It overhears only to learn that a neighbour is still there.
var Definition = protocol.Define("MAODV", params.DefaultMAODV(), newRouter).
	With(protocol.Traits{Describe: describe, Overhears: true})

type router struct {
	env    protocol.Env
	params params.MAODV
	sender *kit.Sender
	member bool
	// ownSeq is AODV's sequence number of the terminal.
	ownSeq uint32

	tree
	links
	leadership
	search
	relaying
	forwarding
}

func newRouter(env protocol.Env, p params.MAODV) protocol.Protocol {
	r := &router{env: env, params: p, sender: kit.NewSender(env, Port), ownSeq: uint32(kit.FirstNumber(env))}
	copyLifetime := kit.CopyLifetime(p.Jitter.Duration)
	r.requests = kit.NewFloods(copyLifetime)
	r.groupHellos = kit.NewFloods(copyLifetime)
	r.held = kit.NewHold(env, maxHeld, holdTime)
	r.pruneTimer = env.NewTimer(r.pruneIfNeedless)
	r.helloTimer = env.NewTimer(r.onHelloTimer)
	r.upstreamTimer = env.NewTimer(r.watchUpstream)
	r.groupHelloTimer = env.NewTimer(r.sendGroupHello)
	r.leaderTimer = env.NewTimer(r.testForLoop)
	r.searchTimer = env.NewTimer(r.onSearchTimer)
	r.gatherTimer = env.NewTimer(r.endGathering)
	if env.Now() > 0 { // Neighbours may hold links to it from before a restart (9.13).
		clock.After(env, r.jitter(), func() { r.activate(packet.Broadcast, activationReboot) })
	}
	return r
}

func (r *router) Join() {
	r.member = true
	if !r.onTree {
		r.beginSearch(toJoin)
	}
}

// Leave follows 9.7.
func (r *router) Leave() {
	r.member = false
	switch {
	case r.isLeader():
		r.resign()
		r.findLeader(packet.NoNode)
	case r.onTree:
		r.pruneIfNeedless()
	default:
		r.endSearch()
	}
}

func (r *router) Receive(in protocol.In) {
	r.hear(in.From)
	if in.To != packet.Broadcast && in.To != r.env.Self() {
		return
	}
	if id, isData := in.Packet.DataID(); isData {
		r.onData(in, id)
		return
	}
	payload, ok := in.Packet.UDP(Port)
	if !ok {
		return
	}
	m, err := decode(payload, in.Packet.Family())
	switch {
	case err != nil || !m.isHello() && m.destination != r.env.Session().Group:
		r.env.Drop(drop.Malformed, in.Packet)
	case m.isHello():
		r.onHello(m, in)
	case m.kind == activation:
		r.onActivation(m, in.From)
	case m.hops >= r.farthest():
	case m.kind == request:
		r.onRequest(m, in)
	case m.kind == reply && m.has(replyMerge):
		r.onMergeReply(m, in.From)
	case m.kind == reply:
		r.onReply(m, in.From)
	default:
		r.onGroupHello(m, in)
	}
}

func (r *router) SendFailed(in protocol.In) {
	r.loseLink(in.To)
	id, isData := in.Packet.DataID()
	if !isData {
		r.distrust(in)
	} else if id.Source == r.env.Self() && !r.onTree {
		r.forward(protocol.Out{Packet: in.Packet, TTL: dataTTL}, packet.NoNode)
	}
}

func (r *router) State() protocol.State {
	now := r.env.Now()
	state := protocol.State{Connected: r.connected(), Upstream: r.upstream.node}
	for _, child := range r.children {
		state.Downstream = append(state.Downstream, child.node)
	}
	state.Forwarding = len(r.children) > 0 || r.route.relays && r.route.isLive(now)
	switch {
	case r.isLeader():
		state.Role = "leader"
	case state.Forwarding:
		state.Role = "relay"
	}
	if r.onTree {
		state.Detail = fmt.Sprintf("distance=%d seq=%d", r.distance, r.groupSeq)
	}
	return state
}

func (r *router) send(m message, to packet.Node, ttl uint8, delay time.Duration) {
	if !m.destination.IsValid() {
		m.destination = r.env.Session().Group
	}
	m.encode(r.sender.Start())
	r.sender.Send(to, ttl, delay)
}

func (r *router) jitter() time.Duration { return rng.Jitter(r.env.Rand(), r.params.Jitter.Duration) }

// farthest is a number of hops that only a loop leads to. A repaired tree is deeper than the shortest paths.
func (r *router) farthest() uint8 { return uint8(2 * r.params.NetDiameter) }

// fresher compares sequence numbers as RFC 3561 does, allowing for the wrap.
func fresher(a, b uint32) bool { return int32(a-b) > 0 }

func freshest(a, b uint32) uint32 {
	if fresher(a, b) {
		return a
	}
	return b
}
