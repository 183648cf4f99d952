package maodv

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// tree is the multicast route table's entry. A terminal on the tree is the leader, has an upstream neighbour, or is repairing.
type tree struct {
	onTree   bool
	leader   packet.Node
	groupSeq uint32
	// distance is in hops from the leader. It is kept during a repair.
	distance uint8
	upstream link
	// children are the downstream next hops, in order.
	children   []link
	pruneTimer *clock.Timer
}

// link is an activated next hop.
type link struct {
	node  packet.Node
	heard time.Duration
}

func (r *router) isLeader() bool { return r.groupHelloTimer.Running() }

func (r *router) connected() bool { return r.isLeader() || r.upstream.node != packet.NoNode }

func (r *router) findChild(n packet.Node) (index int, found bool) {
	return slices.BinarySearchFunc(r.children, n, func(l link, n packet.Node) int { return cmp.Compare(l.node, n) })
}

func (r *router) addChild(n packet.Node) {
	if i, found := r.findChild(n); !found {
		r.children = slices.Insert(r.children, i, link{n, r.env.Now()})
	}
}

func (r *router) removeChild(n packet.Node) (found bool) {
	i, found := r.findChild(n)
	if found {
		r.children = slices.Delete(r.children, i, i+1)
	}
	return found
}

func (r *router) activate(to packet.Node, flags uint16) {
	r.send(message{kind: activation, flags: flags, origin: r.env.Self(), originSeq: r.ownSeq}, to, 1, 0)
}

// attach makes the neighbour that brought an offer the upstream one. The caller deals with the one before.
func (r *router) attach(o offer) {
	switch {
	case !r.onTree:
		r.env.Note(protocol.Attached, o.via)
	case r.isLeader():
		r.resign()
	case !r.connected():
		r.env.Note(protocol.Repaired, o.via)
	case r.upstream.node != o.via:
		r.env.Note(protocol.Switched, o.via)
	}
	r.removeChild(o.via)
	r.upstream = link{o.via, r.env.Now()}
	r.enterTree()
	r.follow(o.leader, o.groupSeq, o.distance)
	r.watchUpstream()
	r.releaseHeld()
}

func (r *router) enterTree() {
	r.onTree = true
	r.route = route{}
	r.endSearch()
	if !r.helloTimer.Running() {
		r.lastBroadcast = r.env.Now()
		r.helloTimer.Reset(r.varied(r.params.HelloInterval.Duration))
	}
}

// pruneUpstream ends the link to an upstream neighbour that is being replaced.
func (r *router) pruneUpstream(replacement packet.Node) {
	if old := r.upstream.node; old != packet.NoNode && old != replacement {
		r.activate(old, activationPrune)
	}
}

func (r *router) forgetUpstream() {
	r.upstream = link{}
	r.upstreamTimer.Stop()
	r.leaderTimer.Stop()
}

func (r *router) leaveTree() {
	r.env.Note(protocol.Detached, r.upstream.node)
	r.onTree = false
	r.children = r.children[:0]
	r.forgetUpstream()
	r.helloTimer.Stop()
	r.endSearch()
}

// pruneIfNeedless follows 9.7.
func (r *router) pruneIfNeedless() {
	if r.onTree && !r.member && len(r.children) == 0 {
		r.pruneUpstream(packet.NoNode)
		r.leaveTree()
	}
}

// setDistance tells the terminals below of a change (9.8).
func (r *router) setDistance(distance uint8) {
	if distance != r.distance {
		r.distance = distance
		r.announceDistance()
	}
}

func (r *router) announceDistance() {
	if len(r.children) > 0 {
		r.tellDistance(packet.Broadcast)
	}
}

func (r *router) tellDistance(to packet.Node) {
	r.send(message{kind: activation, flags: activationUpdate, hops: r.distance, origin: r.env.Self(), originSeq: r.ownSeq}, to, 1, 0)
}

// onDistance takes the upstream neighbour's. Somewhere in a loop, that is no less than the terminal's own.
func (r *router) onDistance(above uint8) {
	if above >= r.farthest() || r.mayLoop && above >= r.distance {
		r.repair()
		return
	}
	r.setDistance(above + 1)
}

func (r *router) onActivation(m message, from packet.Node) {
	fromUpstream := from == r.upstream.node
	switch {
	case m.has(activationReboot):
		r.loseLink(from)
	case m.has(activationUpdate):
		if fromUpstream {
			r.onDistance(m.hops)
		}
	case m.has(activationLead) && fromUpstream:
		r.forgetUpstream()
		r.addChild(from)
		r.findLeader(from)
	case m.has(activationLead):
		r.activate(from, activationReboot)
	case m.has(activationPrune) && fromUpstream:
		r.forgetUpstream()
		r.findLeader(packet.NoNode)
	case m.has(activationPrune):
		if r.removeChild(from) {
			r.pruneIfNeedless()
		}
	case m.has(activationJoin):
		r.graft(from)
	default:
		r.activateRoute(from)
	}
}

// graft follows 9.6. A terminal that was on the tree when it passed the offer on may be below the one
// that is repairing, so it too must take the new way, or the two would form a loop.
func (r *router) graft(child packet.Node) {
	o, promised := r.joinOffers.Get(child, r.env.Now())
	r.joinOffers.Delete(child)
	mustMove := o.passedOnTree || !r.connected() || child == r.upstream.node
	if promised && o.via != packet.NoNode && o.via != child && mustMove {
		if r.upstream.node != child {
			r.pruneUpstream(o.via)
		}
		r.activate(o.via, activationJoin)
		r.attach(o)
	}
	if !r.onTree || child == r.upstream.node {
		r.activate(child, activationReboot)
		return
	}
	r.addChild(child)
	if o.distance != r.distance {
		r.announceDistance()
	}
}
