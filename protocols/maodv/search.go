package maodv

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// RFC 3561, section 10.
const (
	ttlStart      = 1
	ttlIncrement  = 2
	timeoutBuffer = 2
)

// goal is what a terminal's own requests are for.
type goal uint8

const (
	notSearching goal = iota
	toJoin            // it is a member, and not on the tree
	toRepair          // it is on the tree, and has lost its upstream neighbour
	toSend            // it has packets, and is neither a member nor on the tree
)

// search is the terminal's own route discovery (9.2).
type search struct {
	goal        goal
	searchTimer *clock.Timer
	// ring is the TTL of the next broadcast, and floods counts those that went to the whole network.
	ring, floods int32
	// askedLeader says that the request by unicast has been tried, and awaitsLeader that it was the last one sent.
	askedLeader, awaitsLeader bool
	// best has no neighbour until a reply has come.
	best offer

	// firstSearcher is the lowest address heard to search while no leader was known. It counts until firstSearcherUntil.
	firstSearcher      packet.Node
	firstSearcherUntil time.Duration
	yielded            bool
}

func (r *router) beginSearch(g goal) {
	r.endSearch()
	r.goal = g
	r.ring = ttlStart
	if g == toRepair {
		r.ring = int32(r.distance) + ttlIncrement
	}
	r.searchTimer.Reset(r.jitter())
}

func (r *router) endSearch() {
	r.searchTimer.Stop()
	r.search = search{searchTimer: r.searchTimer, firstSearcher: r.firstSearcher, firstSearcherUntil: r.firstSearcherUntil}
}

func (r *router) onSearchTimer() {
	leader, way := r.highestLeader()
	r.awaitsLeader = false
	switch {
	case r.best.via != packet.NoNode:
		r.takeBest()
	case r.goal != toRepair && leader != packet.NoNode && !r.askedLeader:
		r.askLeader(leader, way)
	case r.goal == toJoin && r.yieldsTo(r.env.Self()):
		r.yielded = true
		r.searchTimer.ResetAt(r.firstSearcherUntil + r.jitter())
	case r.floods <= r.params.RequestRetries:
		r.broadcastRequest()
	case r.goal == toSend:
		r.endSearch()
		r.held.Drop(packet.NoNode)
	default:
		r.findLeader(packet.NoNode)
	}
}

func (r *router) newRequest(flags uint16) message {
	r.ownSeq++
	return message{kind: request, flags: flags, groupSeq: r.groupSeq, origin: r.env.Self(), originSeq: r.ownSeq}
}

func (r *router) ownRequest() message {
	if r.goal == toSend {
		return r.newRequest(0)
	}
	return r.newRequest(requestJoin)
}

func (r *router) askLeader(leader packet.Node, way leaderRoute) {
	r.askedLeader = true
	r.awaitsLeader = true
	r.yielded = false
	r.groupSeq = way.groupSeq
	m := r.ownRequest()
	m.extension = leaderExtension
	m.leader = leader
	r.passToLeader(m, way.via)
	r.searchTimer.Reset(r.params.ReplyWait.Duration)
}

// broadcastRequest is one step of the expanding ring search (9.2.1).
func (r *router) broadcastRequest() {
	ttl := min(r.ring, r.params.NetDiameter)
	if ttl > r.params.TTLThreshold || ttl == r.params.NetDiameter {
		ttl = r.params.NetDiameter
		r.floods++
	}
	r.ring += ttlIncrement
	r.yielded = false
	m := r.ownRequest()
	if r.goal == toRepair {
		m.extension = rebuildExtension
		m.distance = uint16(r.distance)
	}
	r.send(m, packet.Broadcast, uint8(ttl), 0)
	ringTime := 2 * r.params.NodeTraversalTime.Duration * time.Duration(ttl+timeoutBuffer)
	r.searchTimer.Reset(min(ringTime, r.params.ReplyWait.Duration) + r.jitter())
}

// consider takes a reply to the terminal's own request.
func (r *router) consider(o offer) {
	if r.goal == notSearching || o.toJoin == (r.goal == toSend) {
		return
	}
	if r.best.via == packet.NoNode || o.betterThan(r.best) {
		r.best = o
	}
	if r.awaitsLeader { // A unicast has one reply.
		r.takeBest()
	}
}

func (r *router) takeBest() {
	best := r.best
	if best.toJoin {
		r.activate(best.via, activationJoin)
		r.attach(best)
		return
	}
	r.endSearch()
	r.takeRoute(best)
}

// yieldsTo is the yielding addition. It reports whether a search by origin should give way to one by a lower address.
func (r *router) yieldsTo(origin packet.Node) bool {
	now := r.env.Now()
	if !params.On(r.params.Yielding) || r.onTree || r.leaders.Len(now) > 0 {
		return false
	}
	if now < r.firstSearcherUntil && r.firstSearcher < origin {
		return true
	}
	r.firstSearcher = origin
	r.firstSearcherUntil = now + 2*r.params.ReplyWait.Duration
	return false
}

// stopYielding has those who waited for a leader ask it, though not all at once.
func (r *router) stopYielding() {
	if r.yielded {
		r.yielded = false
		r.searchTimer.Reset(rng.Jitter(r.env.Rand(), r.params.ReplyWait.Duration))
		r.gather()
	}
}

// gather keeps a source's packets back until those who yielded have asked the leader, and have been answered.
func (r *router) gather() {
	if params.On(r.params.Yielding) && r.held.Len() > 0 {
		r.gatherTimer.Reset(r.params.ReplyWait.Duration * 5 / 4)
	}
}

// endGathering leaves the packets to a search that is still going on, which releases them if it succeeds.
func (r *router) endGathering() {
	if r.onTree && (r.connected() || r.nextHops() > 0) || r.route.isLive(r.env.Now()) {
		r.releaseHeld()
	}
}
