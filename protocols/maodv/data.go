package maodv

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	dataTTL = 255
	// maxHeld packets wait for a search, each for up to holdTime.
	maxHeld  = 64
	holdTime = 8 * time.Second
)

type forwarding struct {
	seen kit.Seen
	held *kit.Hold
	// gatherTimer runs while a source keeps its packets for the members who yielded, and have yet to join.
	gatherTimer *clock.Timer
	// dataUntil is how long the tree counts as being in use.
	dataUntil time.Duration
	route     route
}

// route leads to the tree from a terminal that is not on it.
type route struct {
	via   packet.Node
	hops  uint8
	until time.Duration
	// relays says that it serves another terminal.
	relays bool
}

func (rt route) isLive(now time.Duration) bool { return now < rt.until }

func (r *router) Originate(p packet.IP) {
	id, _ := p.DataID()
	r.seen.Add(id, r.env.Now())
	if r.gatherTimer.Running() {
		r.held.Add(kit.Held{Packet: p})
		return
	}
	r.forward(protocol.Out{Packet: p, TTL: dataTTL}, packet.NoNode)
}

func (r *router) onData(in protocol.In, id packet.DataID) {
	addressed := in.To != packet.Broadcast
	if !addressed && !r.onTree && !r.member {
		return
	}
	if id.Source == r.env.Self() || !r.seen.Add(id, r.env.Now()) {
		if addressed {
			r.loseRoute() // It may have gone round a loop.
		}
		return
	}
	r.env.Deliver(in.Packet)
	repairing := r.onTree && !r.connected()
	if !addressed && !repairing && r.nextHops() < 2 { // The tree brings it to a leaf's one neighbour.
		r.noteTraffic()
		return
	}
	if in.Packet.TTL() <= 1 {
		r.env.Drop(drop.HopLimit, in.Packet)
		return
	}
	if !r.onTree && !r.route.isLive(r.env.Now()) {
		r.env.Drop(drop.NoRoute, in.Packet)
		r.activate(in.From, activationReboot)
		return
	}
	r.route.relays = !r.onTree
	r.forward(protocol.Out{Packet: in.Packet, TTL: in.Packet.TTL() - 1}, in.From)
}

func (r *router) nextHops() int {
	if r.upstream.node == packet.NoNode {
		return len(r.children)
	}
	return len(r.children) + 1
}

func (r *router) forward(out protocol.Out, from packet.Node) {
	now := r.env.Now()
	switch {
	case r.onTree && (r.connected() || r.nextHops() > 0 || from != packet.NoNode):
		r.sendAlongTree(out, from)
	case r.route.isLive(now):
		r.route.until = now + r.params.ActiveRouteTimeout.Duration
		out.To = r.route.via
		r.env.Send(out)
	default:
		r.hold(out.Packet)
	}
}

// sendAlongTree follows 9.1.
func (r *router) sendAlongTree(out protocol.Out, from packet.Node) {
	r.noteTraffic()
	targets := r.nextHops()
	if _, fromChild := r.findChild(from); fromChild || from != packet.NoNode && from == r.upstream.node {
		targets--
	}
	if from != packet.NoNode {
		out.Delay = r.jitter()
	}
	if targets > 1 && r.params.Broadcast {
		out.To = packet.Broadcast
		r.putOffHello()
		r.env.Send(out)
		return
	}
	if r.upstream.node != packet.NoNode && r.upstream.node != from {
		out.To = r.upstream.node
		r.upstream.heard = r.env.Now() // The radio will say if it was not.
		r.env.Send(out)
	}
	for _, child := range r.children {
		if child.node != from {
			out.To = child.node
			r.env.Send(out)
		}
	}
}

// hold keeps a packet of the terminal's own until a search ends.
func (r *router) hold(p packet.IP) {
	r.held.Add(kit.Held{Packet: p})
	if r.goal == notSearching {
		r.beginSearch(toSend)
	}
}

// loseRoute tells those who send by this terminal, in place of AODV's route error.
func (r *router) loseRoute() {
	if r.route.relays {
		r.activate(packet.Broadcast, activationReboot)
	}
	r.route = route{}
}

// releaseHeld spreads the packets out, or each would collide with the copies of the one before.
func (r *router) releaseHeld() {
	if r.gatherTimer.Running() {
		return
	}
	var delay time.Duration
	r.held.Release(packet.NoNode, func(h kit.Held) {
		delay += r.params.Jitter.Duration
		r.forward(protocol.Out{Packet: h.Packet, TTL: dataTTL, Delay: delay}, packet.NoNode)
	})
}

// activateRoute takes an activation from a terminal that only sends (9.6).
func (r *router) activateRoute(from packet.Node) {
	o, promised := r.routeOffers.Get(from, r.env.Now())
	r.routeOffers.Delete(from)
	if promised && !r.onTree {
		r.takeRoute(o)
	}
}

func (r *router) takeRoute(o offer) {
	r.groupSeq = o.groupSeq
	r.route = route{via: o.via, hops: o.hops, until: r.env.Now() + r.params.ActiveRouteTimeout.Duration}
	r.activate(o.via, 0)
	r.releaseHeld()
}
