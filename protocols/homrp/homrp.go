// Package homrp is the Hybrid Overlay Multicast Routing Protocol of Chaung-Kai Chen's thesis (2004):
// local trees of members one hop apart, joined by unicast tunnels. Section numbers are the thesis's.
package homrp

import (
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/dsr"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// Definition describes the protocol, over DSR as in the thesis.
var Definition = Over(dsr.With(func(p params.HOMRP) params.DSR { return p.DSR }))

// Over is HOMRP over any unicast routing protocol.
func Over(routing unicast.Definition[params.HOMRP]) protocol.Definition {
	start := func(env protocol.Env, p params.HOMRP) protocol.Protocol { return newNode(env, p, routing) }
	return protocol.Define("HOMRP", params.OpenHOMRP(), start).
		With(protocol.Traits{Describe: routing.Describer(describe), Overhears: routing.Overhears})
}

type phase uint8

const (
	outside phase = iota
	inside
	leaving // it still forwards, until its children have moved over (3.7)
)

type node struct {
	// What each frame touches comes first, and is held by value, to share cache lines.
	env           protocol.Env
	self          packet.Node
	phase         phase
	controlsCrowd bool
	strain        strain
	table
	tunnels unicast.Tunnels
	crowd

	*unicast.Presence
	params params.HOMRP
	sender *kit.Sender
	floods *kit.Floods
	seq    uint16
	in     message
	// responseSpread is the longest wait before answering or passing on a JOIN_REQUEST.
	responseSpread time.Duration

	search               search
	repeater             repeater
	announcing, farewell *clock.Timer
}

func newNode(env protocol.Env, p params.HOMRP, routing unicast.Definition[params.HOMRP]) *node {
	n := &node{
		env: env, self: env.Self(), params: p.WithTimers(), responseSpread: responseSpread(p), seq: kit.FirstNumber(env),
		controlsCrowd: params.On(p.CrowdControl), sender: kit.NewSender(env, Port), floods: kit.NewFloods(unicast.FloodLifetime(responseSpread(p))),
	}
	n.Presence = unicast.NewPresence(env, n, n.params.SourceTimeout.Duration, n.params.SourceHold.Duration)
	n.tunnels = *unicast.NewTunnels(env, routing, p, n.removeBranch)
	n.search.timer, n.announcing, n.farewell = env.NewTimer(n.advance), env.NewTimer(n.announce), env.NewTimer(n.clear)
	n.repeater.timer = env.NewTimer(n.repeatOldest)
	return n
}

// Enter implements unicast.Overlay.
func (n *node) Enter() {
	n.clear()
	n.phase = inside
	n.searchAfter(rng.Jitter(n.env.Rand(), n.params.ShortTimer.Duration))
}

func (n *node) Receive(in protocol.In) {
	n.noteHeard(in.From)
	if n.controlsCrowd {
		n.neighbours.Hear(in.From, n.env.Now())
	}
	if n.isLocalLink(in.From) {
		if id, ok := n.tunnels.DataSentBy(in); ok {
			n.heardForward(in.From, id)
		}
	}
	a, ok := n.tunnels.Accept(in)
	if !ok {
		return
	}
	if id, isData := a.Packet.DataID(); isData {
		if n.phase != outside && (a.Routed() || params.On(n.params.Overhearing) || n.isLocalLink(a.From)) {
			n.Relay(id, a)
		} else if a.Routed() && !n.Seen(id) {
			n.env.Drop(drop.NoRoute, a.Packet)
		}
		return
	}
	b, ok := a.Packet.UDP(Port)
	if !ok {
		return
	}
	m := &n.in
	if m.decode(a.Packet.Family(), b) != nil || m.group != n.env.Session().Group || !unicast.IsTerminal(a.Packet.SrcNode()) {
		n.env.Drop(drop.Malformed, a.Packet)
		return
	}
	switch {
	case m.kind == joinRequest:
		n.receiveRequest(m, a)
	case m.kind == disjoinAck && n.phase == leaving:
		n.clear()
	case m.kind == joinConfirm && n.phase == leaving && m.peer == n.self:
		n.warn(a.From) // It chose this member just too late.
	case n.phase == inside && a.From != n.self:
		if a.Routed() {
			n.hint(a.From, uint8(a.Hops))
		}
		n.dispatch(m, offer{rank: m.rank, from: a.From, ancestors: m.nodes, relays: m.number, hops: a.Hops})
	}
}

// dispatch takes a message for a member. sender is what the message says of the member that sent it.
func (n *node) dispatch(m *message, sender offer) {
	switch m.kind {
	case joinReply:
		n.receiveReply(m, sender)
	case joinConfirm, disjoinRelayRep:
		n.receiveConfirm(m, sender.from)
	case treeConsolidation:
		n.receiveConsolidation(sender)
	case disjoinReq:
		n.receiveDisjoin(sender.from, m.nodes)
	case disjoinRelayReq:
		n.receiveRelayRequest(m.peer, sender)
	}
}

func (n *node) SendFailed(in protocol.In) {
	n.noteFailure(in.To)
	n.tunnels.SendFailed(in)
}

func (n *node) jitter() time.Duration { return rng.Jitter(n.env.Rand(), n.params.Jitter.Duration) }

func (n *node) write(m message) {
	m.group = n.env.Session().Group
	m.encode(n.sender.Start())
}

// tell sends a message to neighbours by broadcast, or through the unicast routing to one member.
func (n *node) tell(to packet.Node, m message) {
	n.write(m)
	if to == packet.Broadcast {
		n.sender.Send(to, 1, 0)
	} else {
		n.tunnels.SendControl(to, n.sender)
	}
}

func (n *node) State() protocol.State {
	if !n.placed() {
		return protocol.State{}
	}
	state := protocol.State{
		Role: "MTN", Connected: !n.orphan, Forwarding: len(n.branches) > 0, Upstream: n.parent,
		Detail: fmt.Sprintf("tree=%d distance=%d", n.rank.treeID, n.rank.distance),
	}
	switch relays := n.relays(packet.NoNode); {
	case n.isCore() && relays > 0:
		state.Role = "LCN+MRN"
	case n.isCore():
		state.Role = "LCN"
	case relays > 0:
		state.Role = "MRN"
	}
	if n.phase == leaving {
		state.Detail += " leaving"
	}
	state.Downstream = n.children()
	slices.Sort(state.Downstream)
	return state
}
