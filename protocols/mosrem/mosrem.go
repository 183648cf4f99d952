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
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
)

// Definition describes the protocol.
var Definition = protocol.Define("MoSReM", params.DefaultMoSReM(), newNode).
	With(protocol.Traits{Describe: describe, Paths: protocol.Access})

const wiredTTL = 255

// node is one terminal. Which parts work depends on its role: a router has trees and an MDT,
// a host has a router, and a wired host has the tree of its own packets too.
type node struct {
	env    protocol.Env
	self   packet.Node
	params params.MoSReM
	sender *kit.Sender
	seen   kit.Seen
	member bool
	stance stance
	// refresh runs while there is soft state to renew or expire.
	refresh *clock.Timer

	trees []*tree // in order of root
	origin
	access
	host
}

func newNode(env protocol.Env, p params.MoSReM) protocol.Protocol {
	n := &node{
		env: env, self: env.Self(), params: p,
		sender: kit.NewSender(env, Port),
	}
	n.stance, n.firstPackets = n.presentStance(), n.newHold()
	n.refresh = env.NewTimer(n.onRefresh)
	n.setup = env.NewTimer(n.releaseFirstPackets)
	timing := igmp.DefaultTiming()
	timing.QueryInterval, timing.QueryResponse = n.params.QueryInterval.Duration, n.params.QueryInterval.Duration/5
	n.startAccess(timing)
	n.startHost(timing)
	return n
}

func (n *node) role() wired.Role { return n.env.Wired().Station(n.self).Role }

func (n *node) isRouter() bool { return routes(n.env.Wired(), n.self) }

// routes reports whether a terminal is a router. A mesh node is one if it has a wire, and otherwise a mobile host.
func routes(network *wired.Network, terminal packet.Node) bool {
	role := network.Station(terminal).Role
	return role == wired.Router || role == wired.Gateway || role == wired.MeshNode && network.HasWire(terminal)
}

// lifetime is how long something renewed at the interval is believed.
func (n *node) lifetime(interval params.Duration) time.Duration {
	return time.Duration(n.params.Robustness)*interval.Duration + interval.Duration/2
}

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
	case n.isRouter() || n.env.Wired().HasWire(n.self):
		n.sendAsRoot(p)
	case n.router != packet.NoNode:
		n.env.Send(protocol.Out{Packet: p, To: n.router})
	default:
		n.env.Drop(drop.NoRoute, p)
	}
}

func (n *node) Receive(in protocol.In) {
	if in.Via == packet.Air && !n.isRouter() {
		n.heard(in.From)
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
	case m.kind == advertisement && !n.isRouter():
		n.onAdvertisement(in.From)
	case m.kind == rmIn && n.role() == wired.Gateway:
		n.onRoamIn(in.From, &m)
	case m.kind == rmOut:
		n.onRoamOut(in.From, &m)
	}
}

func (n *node) receiveNative(in protocol.In, id packet.DataID) {
	switch {
	case n.role() == wired.Gateway && in.Via == packet.Air && in.To == n.self:
		n.sendAsRoot(in.Packet) // An access router stands in for a mobile source.
	case !n.isRouter() && n.listensTo(in.From) && n.member && n.seen.Add(id, n.env.Now()):
		n.registered = true
		n.env.Deliver(in.Packet)
	}
}

func (n *node) receiveMembership(in protocol.In) {
	if n.isRouter() {
		n.onReport(in)
	} else if in.From == n.router {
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
		n.forward(in, dst)
	case m.kind == rbnm:
		n.onBranching(m)
	case m.kind == bindingUpdate:
		n.onBindingUpdate(m)
	case m.kind == data:
		n.onData(m, src)
	case m.kind == tunnel:
		n.onTunnel(m)
	}
}

func (n *node) nextHop(to packet.Node) packet.Node {
	route, _ := n.env.Wired().Route(n.self, to)
	return route.NextHop
}

// forward is ordinary unicast routing.
func (n *node) forward(in protocol.In, dst packet.Node) {
	switch hop := n.nextHop(dst); {
	case hop == packet.NoNode:
		n.env.Drop(drop.NoRoute, in.Packet)
	case in.Packet.TTL() <= 1:
		n.env.Drop(drop.HopLimit, in.Packet)
	default:
		n.env.Send(protocol.Out{Packet: in.Packet, To: hop, Via: packet.Wire, TTL: in.Packet.TTL() - 1})
	}
}

func (n *node) build(m message, to packet.Node, ttl uint8) packet.IP {
	m.group = n.env.Session().Group
	m.encode(n.sender.Start())
	return n.sender.Packet(to, ttl)
}

// sendTo sends a message over the wires.
func (n *node) sendTo(to packet.Node, m message) {
	if hop := n.nextHop(to); hop != packet.NoNode {
		n.env.Send(protocol.Out{Packet: n.build(m, to, wiredTTL), To: hop, Via: packet.Wire})
	} else {
		n.env.Drop(drop.NoRoute, m.inner)
	}
}

func (n *node) sendOnAir(to packet.Node, m message) {
	n.env.Send(protocol.Out{Packet: n.build(m, to, 1), To: to})
}

func (n *node) SendFailed(in protocol.In) {
	if in.To == n.router {
		n.loseRouter()
	}
}

// RoutesChanged implements protocol.Rerouter.
func (n *node) RoutesChanged() {
	n.followEdits()
	n.chooseWiredRouter()
	for _, t := range n.trees {
		n.reroute(t)
	}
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

func (n *node) State() protocol.State {
	state := protocol.State{Forwarding: len(n.mdt) > 0, Connected: n.member && n.router != packet.NoNode}
	if state.Connected {
		state.Role, state.Upstream = "receiver", n.router
	}
	var details []string
	if len(n.mdt) > 0 {
		state.Role, details = "local", append(details, fmt.Sprintf("mdt=%d", len(n.mdt)))
	}
	first := true
	for _, t := range n.trees {
		if !t.active {
			continue
		}
		if first {
			state.Upstream, first = t.parent, false
		}
		state.Connected, state.Forwarding = true, state.Forwarding || len(t.mft) > 0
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
		if r.node != n.self && r.roaming == nil {
			state.Downstream = append(state.Downstream, r.node)
		}
	}
	slices.Sort(state.Downstream)
	state.Downstream, state.Detail = slices.Compact(state.Downstream), strings.Join(details, " ")
	return state
}
