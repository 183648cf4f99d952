package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// flow is what the terminal knows of the group's data.
type flow struct {
	// A member takes the first copy from anywhere, but only the uplink's copy is forwarded.
	delivered, forwarded kit.Seen
	// last is the latest packet to come down the tree.
	last packet.DataID
	// When data last came by the cell, from the uplink, and by any way.
	cellAt, treeAt, anyAt time.Duration
	// sendAt is when the last forwarded packet leaves, so that jitter keeps packets in order.
	sendAt time.Duration
	rival  rival
}

// rival is a neighbour that has been forwarding on a better path than the uplink's.
type rival struct {
	node    packet.Node
	hops    uint8
	packets int32
	heardAt time.Duration
}

func (a *agent) cellFlows() bool { return a.since(a.flow.cellAt) <= a.timing.noData }

func (a *agent) takesData() bool { return a.member || a.attached() || a.bridges() }

func (a *agent) receiveData(in protocol.In, id packet.DataID) {
	if !a.takesData() {
		return
	}
	a.flow.anyAt = a.env.Now()
	meant := in.Via == packet.Cell || in.From == a.up.via || in.From == a.up.previous
	if a.member && (meant || params.On(a.timing.Overhearing)) && a.flow.delivered.Add(id, a.env.Now()) {
		a.env.Deliver(in.Packet)
		a.tally(id, in.Via)
	}
	if in.Via == packet.Cell {
		a.receiveFromCell(in, id)
	} else {
		a.receiveFromAir(in, id)
	}
	if in.From != a.up.via && a.up.idle { // The pause is over, so the uplink has no more excuse.
		a.up.idle = false
		if !a.up.broken && !a.up.deferring {
			a.watchUplink()
		}
	}
}

func (a *agent) receiveFromCell(in protocol.In, id packet.DataID) {
	a.flow.cellAt = a.env.Now()
	if a.starved {
		a.starved = false
		a.pruneIfUseless()
	}
	if a.gateway.active {
		a.flow.last = id
		a.gateway.keepAliveTimer.Reset(a.timing.pause())
	}
	if a.bridges() {
		a.forward(in, id, uint8(a.timing.NetworkDiameter), a.timing.GatewayJitter.Duration)
	}
}

func (a *agent) receiveFromAir(in protocol.In, id packet.DataID) {
	ttl := in.Packet.TTL()
	hops := uint8(max(a.timing.NetworkDiameter-int32(ttl), 1))
	if in.From == a.up.via {
		a.flow.last, a.flow.treeAt = id, a.env.Now()
		a.heardUplink(hops, false)
		a.forward(in, id, ttl, a.timing.Jitter.Duration)
		return
	}
	if in.From == a.up.previous && a.since(a.up.attachedAt) < a.timing.recent(false) {
		a.forward(in, id, ttl, a.timing.Jitter.Duration)
	}
	// A passive acknowledgement. A former downlink that forwards for another branch shows it by its TTL.
	if link := a.down.find(in.From); link != nil && hops == a.up.hops+2 {
		link.heardAt = a.env.Now()
		return
	}
	if a.leftToCell && !a.gateway.active && !a.cellFlows() {
		a.starved = true
	}
	if a.attached() && a.member {
		a.considerBranch(in.From, hops)
	}
	a.sensedTree()
}

func (a *agent) forward(in protocol.In, id packet.DataID, ttl uint8, jitter time.Duration) {
	now := a.env.Now()
	if len(a.down.links) == 0 || !a.flow.forwarded.Add(id, now) {
		return
	}
	if ttl <= 1 {
		a.env.Drop(drop.HopLimit, in.Packet)
		return
	}
	a.flow.sendAt = max(a.flow.sendAt, now+rng.Jitter(a.env.Rand(), jitter))
	a.sendDown(protocol.Out{Packet: in.Packet, TTL: ttl - 1, Delay: a.flow.sendAt - now})
	if a.attached() {
		a.up.ackTimer.Reset(a.timing.mackDelay)
	}
}

// considerBranch moves a member to a neighbour that keeps forwarding on a shorter path (5.5.2).
// Any path beats one that brings no data.
func (a *agent) considerBranch(from packet.Node, hops uint8) {
	if hops >= a.up.hops && a.since(max(a.flow.treeAt, a.up.attachedAt)) <= a.timing.noData {
		return
	}
	r := &a.flow.rival
	stale := r.node == packet.NoNode || a.since(r.heardAt) > a.timing.noData
	if stale || from != r.node && hops < r.hops {
		*r = rival{node: from}
	} else if from != r.node {
		return
	}
	r.hops, r.heardAt = hops, a.env.Now()
	if r.packets++; r.packets >= a.timing.HysteresisCount {
		a.attach(route{via: from, hops: hops}, from, 1)
	}
}
