// Package mosrem is Mobile Scalable Recursive Multicast, from Al-Begain and Cao, "MoSReM: Mobile Multicast
// Protocol Using Dynamic Branching Node-Based Tree". Packets go by unicast from one branching router to the
// next, so the routers in between hold no state.
package mosrem

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// Definition describes the protocol.
var Definition = protocol.Define("MoSReM", params.DefaultMoSReM(), newNode).
	With(protocol.Traits{Describe: describe, Paths: protocol.Access, Counters: []string{roaming.Discarded}})

const wiredTTL = 255

// node is one terminal. Which parts work depends on its role: a router has trees and an MDT,
// a host has a router, and a wired host has the tree of its own packets too.
type node struct {
	env     protocol.Env
	self    packet.Node
	params  params.MoSReM
	sender  *kit.Sender
	seen    kit.Seen
	member  bool
	stance  roaming.Stance
	roaming params.Roaming
	// refresh runs while there is soft state to renew or expire.
	refresh *clock.Timer

	trees []*tree // in order of root
	origin
	access
	host
}

func newNode(env protocol.Env, p params.MoSReM) protocol.Protocol {
	n := &node{
		env: env, self: env.Self(), params: p, roaming: p.Roaming(),
		sender: kit.NewSender(env, Port),
	}
	n.stance, n.firstPackets = roaming.StanceOf(env.Wired(), n.self), n.newHold()
	n.refresh = env.NewTimer(n.onRefresh)
	n.setup = env.NewTimer(n.releaseFirstPackets)
	n.startAccess()
	n.startHost()
	return n
}

// lifetime is how long something renewed at the interval is believed.
func (n *node) lifetime(interval params.Duration) time.Duration { return n.roaming.Lifetime(interval) }

func (n *node) nextHop(to packet.Node) packet.Node { return roaming.NextHop(n.env, to) }

func (n *node) Join()  { n.setMember(true) }
func (n *node) Leave() { n.setMember(false) }

func (n *node) setMember(member bool) {
	n.member, n.registered = member, false
	switch {
	case !n.isRouter():
		n.reporter.SetMember(member)
	case member:
		n.admit(n.self, packet.Wire, false)
	default:
		n.dismiss(n.self, false)
	}
}

func (n *node) Originate(p packet.IP) {
	switch {
	case n.stance != roaming.MobileHost:
		n.sendAsRoot(p)
	case n.router() != packet.NoNode:
		n.env.Send(protocol.Out{Packet: p, To: n.router()})
	default:
		n.env.Drop(drop.NoRoute, p)
	}
}

func (n *node) Receive(in protocol.In) {
	if n.stance == roaming.MobileHost && n.detector.Hear(in) {
		n.hearGateway(in.From, in.Signal)
		return
	}
	if id, isData := in.Packet.DataID(); isData {
		n.receiveNative(in, id)
		return
	}
	payload, ours := in.Packet.UDP(Port)
	if !ours {
		n.receiveMembership(in)
		return
	}
	m, err := decode(payload, in.Packet.Family())
	switch {
	case err != nil || in.Packet.Family() != n.env.Session().Family() || m.group != n.env.Session().Group:
		n.env.Drop(drop.Malformed, in.Packet)
	case in.Via == packet.Wire:
		n.receiveByWire(in, &m)
	case m.kind == rmIn && roaming.IsGateway(n.env):
		n.onRoamIn(in.From, &m)
	case m.kind == rmOut && m.has(flagP):
		n.onPrediction(in.From, m.peer)
	case m.kind == rmOut:
		n.onRoamOut(in.From, &m)
	}
}

func (n *node) receiveNative(in protocol.In, id packet.DataID) {
	switch {
	case roaming.IsGateway(n.env) && in.Via == packet.Air && in.To == n.self:
		n.sendAsRoot(in.Packet) // An access router stands in for a mobile source.
	case n.isRouter() || !n.member || !n.listensTo(in.From) || id.Source == n.self:
	case n.seen.Add(id, n.env.Now()):
		n.registered = true
		n.servedAt = n.env.Now()
		n.env.Deliver(in.Packet)
	default:
		n.env.Count(roaming.Discarded, 1)
	}
}

func (n *node) receiveMembership(in protocol.In) {
	if n.isRouter() {
		n.onReport(in)
	} else if n.uses(in.From) {
		n.reporter.Receive(in.Packet)
	}
}

// receiveByWire acts on what is for this router, or that it must look at on its way, and forwards the rest.
func (n *node) receiveByWire(in protocol.In, m *message) {
	src, dst := in.Packet.SrcNode(), packet.NodeOf(in.Packet.Dst())
	switch {
	case m.kind == announcement:
		n.onAnnouncement(in, m.root)
	case m.kind == rqm && n.onRequest(m, dst):
	case m.kind == rpm && n.onReply(m, dst):
	case m.kind == ebnm && n.onEnquiry(m, src):
	case dst != n.self:
		roaming.Forward(n.env, in.Packet)
	case m.kind == rbnm:
		n.onBranching(m)
	case m.kind == bindingUpdate && m.has(flagP):
		n.standBy(m.subject)
	case m.kind == bindingUpdate:
		n.onBindingUpdate(m)
	case m.kind == bindingAck:
		n.onBindingAck(m)
	case m.kind == data:
		n.onData(m, src)
	case m.kind == tunnel && m.has(flagP):
		n.onBicast(m.inner, src)
	case m.kind == tunnel:
		n.onTunnel(m)
	}
}

func (n *node) build(m message, to packet.Node, ttl uint8) packet.IP {
	m.group = n.env.Session().Group
	m.encode(n.sender.Start())
	return n.sender.Packet(to, ttl)
}

// sendTo sends a message over the wires.
func (n *node) sendTo(to packet.Node, m message) {
	roaming.Route(n.env, n.build(m, to, wiredTTL), wiredTTL)
}

func (n *node) sendOnAir(to packet.Node, m message) {
	n.env.Send(protocol.Out{Packet: n.build(m, to, 1), To: to})
}

func (n *node) SendFailed(in protocol.In) {
	n.env.Purge(in.To)
	n.detector.SendFailed(in.To)
	if r := n.receiver(in.To); r != nil && r.kept {
		if r.kept = false; r.leaving == nil {
			n.dismiss(r.node, true)
		}
	}
}

// RoutesChanged implements protocol.Rerouter.
func (n *node) RoutesChanged() {
	n.followEdits()
	n.advertiser.Update()
	n.chooseWiredRouter()
	for _, t := range n.trees {
		n.reroute(t)
	}
	n.joinListedSources(false)
}

func (n *node) wake() {
	if !n.refresh.Running() {
		n.refresh.Reset(n.params.RefreshInterval.Duration)
	}
}

func (n *node) onRefresh() {
	n.expireReceivers()
	n.trees = slices.DeleteFunc(n.trees, func(t *tree) bool { return !n.renew(t) })
	if len(n.trees) > 0 || len(n.mdt) > 0 {
		n.wake()
	}
}

// HoldsForwardingState implements protocol.StateHolder.
func (n *node) HoldsForwardingState() bool { return len(n.mdt)+len(n.trees)+len(n.standbys) > 0 }

func (n *node) State() protocol.State {
	state := protocol.State{Forwarding: n.HoldsForwardingState(), Connected: n.member && n.router() != packet.NoNode}
	if state.Connected {
		state.Role, state.Upstream = "receiver", n.router()
	}
	var details []string
	if len(n.mdt) > 0 {
		state.Role, details = "local", append(details, fmt.Sprintf("mdt=%d", len(n.mdt)))
	}
	if len(n.standbys) > 0 {
		details = append(details, fmt.Sprintf("standbys=%d", len(n.standbys)))
	}
	first := true
	for _, t := range n.trees {
		if !t.active {
			continue
		}
		if first {
			state.Upstream, first = t.parent, false
		}
		state.Connected = true
		for _, child := range t.mft {
			state.Downstream = append(state.Downstream, child.node)
		}
		if t.root == n.self {
			state.Role, details = "source", append(details, fmt.Sprintf("registered=%d", len(n.registrations)))
		} else if len(t.mft) > 0 && state.Role != "source" {
			state.Role = "branching"
		}
	}
	for _, r := range n.mdt {
		if r.node != n.self && r.leaving == nil {
			state.Downstream = append(state.Downstream, r.node)
		}
	}
	slices.Sort(state.Downstream)
	state.Downstream, state.Detail = slices.Compact(state.Downstream), strings.Join(details, " ")
	return state
}
