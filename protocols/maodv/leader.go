package maodv

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// leadership is what a terminal knows of group leaders, and does as one.
type leadership struct {
	// groupHelloTimer runs while the terminal is the leader.
	groupHelloTimer *clock.Timer
	// leaderChanged asks for the update flag in the next Group Hello.
	leaderChanged bool
	// nextMerge is the earliest time for another request to join two trees.
	nextMerge time.Duration
	// leaderTimer expires if no Group Hello comes down the tree, which may then have no root.
	leaderTimer *clock.Timer
	// mayLoop says that it has expired since the last one.
	mayLoop     bool
	groupHellos *kit.Floods
	// leaders is the group leader table.
	leaders kit.Table[packet.Node, leaderRoute]
}

type leaderRoute struct {
	via      packet.Node
	groupSeq uint32
}

// findLeader is for the root of a tree that has no leader (9.9). It does not hand the part back to asker.
func (r *router) findLeader(asker packet.Node) {
	switch {
	case r.member:
		r.lead()
	case len(r.children) > 1:
		next := r.children[0].node
		if next == asker {
			next = r.children[1].node
		}
		r.activate(next, activationLead)
		r.attach(offer{via: next, leader: next, groupSeq: r.groupSeq, distance: 1})
	default:
		for _, child := range r.children {
			r.activate(child.node, activationPrune)
		}
		r.leaveTree()
	}
}

func (r *router) lead() {
	r.env.Note(protocol.BecameRoot, packet.NoNode)
	r.enterTree()
	r.leader = r.env.Self()
	r.distance = 0
	r.leaderChanged = true
	r.sendGroupHello()
	if len(r.children) == 0 {
		r.gather()
	}
	r.releaseHeld()
}

func (r *router) resign() {
	r.env.Note(protocol.LeftRoot, packet.NoNode)
	r.groupHelloTimer.Stop()
}

// sendGroupHello follows 9.12.
func (r *router) sendGroupHello() {
	r.groupSeq++
	hello := message{kind: groupHello, leader: r.env.Self(), groupSeq: r.groupSeq}
	if r.leaderChanged {
		hello.flags = helloUpdate
	}
	r.leaderChanged = false
	r.send(hello, packet.Broadcast, uint8(r.params.NetDiameter), 0)
	r.groupHelloTimer.Reset(r.varied(r.params.GroupHelloInterval.Duration))
}

// follow takes the upstream neighbour's word for the leader.
func (r *router) follow(leader packet.Node, groupSeq uint32, distance uint8) {
	r.leader = leader
	r.groupSeq = groupSeq
	r.mayLoop = false
	r.setDistance(distance)
	r.awaitGroupHello()
}

func (r *router) awaitGroupHello() {
	r.leaderTimer.Reset(time.Duration(r.params.AllowedHelloLoss)*r.params.GroupHelloInterval.Duration + r.jitter())
}

// testForLoop changes nothing on a sound tree. Merges and repairs that cross can close a loop, which the draft would leave for ever.
func (r *router) testForLoop() {
	r.mayLoop = true
	for _, child := range r.children {
		r.tellDistance(child.node)
	}
	r.awaitGroupHello()
}

// onGroupHello passes on the first copy. A copy that came down the tree is passed on even if it is the
// second, because only that one tells the terminals below their leader and their distance.
func (r *router) onGroupHello(m message, in protocol.In) {
	if m.leader == r.env.Self() || r.isDistrusted(in.From) && in.From != r.upstream.node {
		return
	}
	isNew := r.groupHellos.Add(m.leader, m.groupSeq, r.env.Now())
	downTheTree := in.From == r.upstream.node && !m.has(helloOffTree)
	m.hops++
	if downTheTree {
		r.distance = m.hops
		r.follow(m.leader, m.groupSeq, m.hops)
	} else {
		m.flags |= helloOffTree
	}
	if isNew {
		r.learnOfLeader(m, in.From)
	}
	switch ttl := in.Packet.TTL(); {
	case downTheTree && (isNew || len(r.children) > 0):
		r.send(m, packet.Broadcast, max(ttl, 2)-1, r.jitter()) // The tree may be deeper than the network is wide.
	case isNew && ttl > 1:
		r.send(m, packet.Broadcast, ttl-1, r.jitter())
	}
}

func (r *router) learnOfLeader(m message, from packet.Node) {
	now := r.env.Now()
	r.leaders.Set(m.leader, leaderRoute{from, m.groupSeq}, now, r.params.GroupHelloInterval.Duration+r.params.ReplyWait.Duration)
	if m.leader == r.leader {
		r.groupSeq = freshest(r.groupSeq, m.groupSeq)
	}
	if r.isLeader() && m.leader > r.env.Self() && now >= r.nextMerge {
		r.requestMerge(m.leader, from)
	}
	r.stopYielding()
}

// highestLeader is the one that the others will merge into, and NoNode if none is known.
func (r *router) highestLeader() (leader packet.Node, way leaderRoute) {
	for n, known := range r.leaders.All(r.env.Now()) {
		leader = n
		way = known
	}
	return leader, way
}
