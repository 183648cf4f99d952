// Package amroute is the Adhoc Multicast Routing Protocol (draft-talpade-manet-amroute-00): a mesh of
// unicast tunnels among members, from which a core picks a shared tree. Section numbers are the draft's.
package amroute

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/dsr"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// Definition describes the protocol, over DSR.
var Definition = Over(dsr.With(func(p params.AMRoute) params.DSR { return p.DSR }))

// Over is AMRoute over any unicast routing protocol.
func Over(routing unicast.Definition[params.AMRoute]) protocol.Definition {
	start := func(env protocol.Env, p params.AMRoute) protocol.Protocol { return newNode(env, p, routing) }
	return protocol.Define("AMRoute", params.DefaultAMRoute(), start).
		With(protocol.Traits{Describe: routing.Describer(describe), Overhears: routing.Overhears})
}

type node struct {
	// What each frame touches comes first, and is held by value, to share cache lines.
	self    packet.Node
	tunnels unicast.Tunnels

	*unicast.Presence
	env    protocol.Env
	params params.AMRoute
	sender *kit.Sender
	floods *kit.Floods

	inside bool
	links  []link
	// tree is the latest round of the core that it recognises; it has no core while it waits to be one.
	// lapsed is the last round of a core that went silent.
	tree, lapsed round
	upstream     packet.Node
	// ring is the TTL of its next JOIN-REQ.
	ring             int32
	joinSeq, treeSeq uint8
	// The timers of 6.2.
	joinReqSend, treeCreateSend, treeCreateRcv *clock.Timer
}

func newNode(env protocol.Env, p params.AMRoute, routing unicast.Definition[params.AMRoute]) *node {
	first := kit.FirstNumber(env)
	n := &node{
		env: env, self: env.Self(), params: p, joinSeq: uint8(first), treeSeq: uint8(first >> 8),
		sender: kit.NewSender(env, Port), floods: kit.NewFloods(unicast.FloodLifetime(p.Jitter.Duration)),
	}
	n.Presence = unicast.NewPresence(env, n, n.params.SourceTimeout.Duration, n.params.SourceHold.Duration)
	n.tunnels = *unicast.NewTunnels(env, routing, p, n.loseLink)
	n.joinReqSend, n.treeCreateSend, n.treeCreateRcv = env.NewTimer(n.sendJoinReq), env.NewTimer(n.createTree), env.NewTimer(n.missCore)
	return n
}

// Enter implements unicast.Overlay. A member starts as the core of a mesh of one (4.3.1).
func (n *node) Enter() {
	n.inside = true
	n.becomeCore()
}

// Exit implements unicast.Overlay (4.3.3).
func (n *node) Exit() {
	for len(n.links) > 0 {
		n.breakLink(n.links[0].to)
	}
	n.env.Note(protocol.Detached, packet.NoNode)
	n.inside, n.tree, n.lapsed = false, round{}, round{}
	n.joinReqSend.Stop()
	n.treeCreateSend.Stop()
	n.treeCreateRcv.Stop()
}

func (n *node) Receive(in protocol.In) {
	a, ok := n.tunnels.Accept(in)
	if !ok || a.From == n.self {
		return
	}
	if id, isData := a.Packet.DataID(); isData && a.Routed() {
		n.receiveData(id, a)
		return
	}
	b, ok := a.Packet.UDP(Port)
	if !ok {
		return
	}
	m, err := decode(a.Packet.Family(), b)
	switch {
	case err != nil || m.group != n.env.Session().Group || a.Routed() == (m.kind == joinReq):
		n.env.Drop(drop.Malformed, a.Packet)
	case m.kind == joinReq:
		n.receiveJoinReq(m, a)
	case m.kind == joinNak:
		n.loseLink(a.From)
	case !n.inside:
		n.tell(a.From, joinNak, round{core: n.self})
	case m.kind == joinAck:
		n.receiveJoinAck(a)
	case m.kind == treeCreate:
		n.receiveTreeCreate(round{m.source, m.seq}, a)
	case m.kind == treeCreateNak:
		n.receiveTreeCreateNak(round{m.source, m.seq}, a)
	}
}

func (n *node) SendFailed(in protocol.In) { n.tunnels.SendFailed(in) }

// receiveData takes a packet from a tree link, and answers one from anywhere else with a NAK (4.3.4 and 4.4.2).
func (n *node) receiveData(id packet.DataID, a unicast.Arrival) {
	l := n.link(a.From)
	onTree := l != nil && l.onTree
	switch {
	case l == nil:
		n.tell(a.From, joinNak, round{core: n.self})
	case !onTree && n.tree.core != packet.NoNode:
		n.tell(a.From, treeCreateNak, n.tree)
	}
	if onTree || n.inside && n.params.KeepOffTreeData {
		n.Relay(id, a)
	} else if !n.Seen(id) {
		n.env.Drop(drop.NoRoute, a.Packet)
	}
}

// Spread implements unicast.Overlay.
func (n *node) Spread(p packet.IP, ttl uint8, from unicast.Arrival) (sent bool) {
	for _, l := range n.links {
		if l.onTree && l.to != from.From {
			n.tunnels.SendData(l.to, p, ttl, 0)
			sent = true
		}
	}
	return sent
}

// tell sends a message of any kind but JOIN-REQ through a tunnel.
func (n *node) tell(to packet.Node, kind kind, about round) {
	m := message{kind: kind, seq: about.seq, source: about.core, group: n.env.Session().Group}
	if kind < treeCreate {
		m.initialTTL = unicast.InitialTTL
	}
	m.encode(n.sender.Start())
	n.tunnels.SendControl(to, n.sender)
}

func (n *node) State() protocol.State {
	if !n.inside {
		return protocol.State{}
	}
	state := protocol.State{
		Role: "member", Connected: n.isCore() || n.upstream != packet.NoNode, Upstream: n.upstream,
		Detail: fmt.Sprint("mesh=", len(n.links)),
	}
	if n.isCore() {
		state.Role = "core"
	}
	for _, l := range n.links {
		if l.onTree && l.to != n.upstream {
			state.Downstream = append(state.Downstream, l.to)
		}
	}
	slices.Sort(state.Downstream)
	state.Forwarding = len(state.Downstream) > 0
	return state
}
