package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// route is a way to a gateway.
type route struct {
	via packet.Node
	// gateway is NoNode for a route learnt from data, which does not name it.
	gateway packet.Node
	hops    uint8
	// idle says that the tree carries keep-alives in place of data.
	idle bool
}

// uplink is the permanent routing entry. Off the tree, and at a gateway, via is NoNode.
type uplink struct {
	route
	// attachedAt is when it was chosen, and heardAt when data or a keep-alive last came down the tree.
	attachedAt, heardAt time.Duration
	// previous is the uplink before, whose packets are still forwarded while the new branch starts up.
	previous packet.Node
	// broken is set during the terminal's own repair, and deferring during one further up.
	broken, deferring bool
	// asked is the retriesFlag of the last validate.
	asked Flags

	silenceTimer, ackTimer *clock.Timer
}

func (a *agent) attached() bool { return a.up.via != packet.NoNode }

// idle reports whether the terminal is on a tree whose sources are silent.
func (a *agent) idle() bool {
	if a.gateway.active {
		return params.On(a.timing.KeepAlives) && !a.outOfZone() && a.since(a.flow.cellAt) >= a.timing.pause()
	}
	return a.up.idle
}

// proven reports whether something has lately come from a gateway to this terminal.
func (a *agent) proven() bool { return a.soundSince(a.up.heardAt) }

// healthy is proven, or so newly attached that nothing could have come yet.
func (a *agent) healthy() bool { return a.soundSince(max(a.up.heardAt, a.up.attachedAt)) }

func (a *agent) soundSince(t time.Duration) bool {
	return a.gateway.active && !a.outOfZone() || a.attached() && !a.up.broken && !a.up.deferring && a.since(t) <= a.timing.recent(a.up.idle)
}

// attach makes a route permanent and validates it towards the on-tree terminal that offered it.
// A route from an MQuery has no such terminal.
func (a *agent) attach(r route, offeredBy packet.Node, ttl uint8) {
	up := &a.up
	switch {
	case !a.attached():
		up.heardAt = longAgo
		a.env.Note(protocol.Attached, r.via)
	case up.broken:
		a.env.Note(protocol.Repaired, r.via)
	case r.via != up.via:
		a.env.Note(protocol.Switched, r.via)
	}
	old := up.via
	up.route, up.previous, up.attachedAt, up.broken = r, old, a.env.Now(), false
	a.flow.rival = rival{}
	a.stopSearch()
	a.watchUplink()
	up.ackTimer.Reset(a.timing.mackDelay)
	a.validate(offeredBy, ttl)
	// After an MQuery the old branch is left to the refresh timer, and carries data meanwhile.
	if old != packet.NoNode && old != r.via && offeredBy != packet.NoNode && a.down.find(old) == nil {
		a.sendLeave(old)
	}
	a.reportPath()
	a.dropDownlink(r.via)
}

func (a *agent) validate(towards packet.Node, ttl uint8) {
	up := &a.up
	up.asked = a.retriesFlag()
	a.send(Message{Type: MReply, Flags: up.asked, Seq: a.nextSeq(), Origin: towards, Gateway: up.gateway}, up.via, ttl, 0)
}

func (a *agent) watchUplink() {
	a.up.deferring = false
	a.up.silenceTimer.Reset(a.timing.silence(a.up.idle) + a.timing.traversal(a.up.hops))
}

// heardUplink takes data or a keep-alive as proof that the path works, and of its length.
func (a *agent) heardUplink(hops uint8, idle bool) {
	up := &a.up
	if up.broken {
		up.broken = false
		a.stopSearch()
		a.env.Note(protocol.Repaired, up.via)
	}
	up.hops, up.idle, up.heardAt = hops, idle, a.env.Now()
	a.watchUplink()
	a.reportPath()
}

// uplinkSilent is NO_DATA_TIMEOUT, or the end of UPLINK_REPAIR (5.3.2).
func (a *agent) uplinkSilent() {
	if a.up.broken {
		return
	}
	a.up.broken, a.up.deferring = true, false
	a.env.Note(protocol.Broke, a.up.via)
	a.startSearch(MRepair, uint8(a.timing.MRepairTTL), 0)
}

// acknowledge runs when the uplink has had nothing to overhear for MACK_MAX_DELAY.
func (a *agent) acknowledge() { a.sendAck(0, a.controlJitter()) }

// sendAck broadcasts an MAck whose IP destination is the uplink.
func (a *agent) sendAck(flags Flags, delay time.Duration) {
	to := packet.Broadcast
	if a.attached() {
		to = a.up.via
		flags |= a.retriesFlag()
		a.up.ackTimer.Reset(a.timing.mackDelay)
	}
	m := Message{Type: MAck, Flags: flags, Hops: a.up.hops, Seq: a.nextSeq()}
	a.env.Send(protocol.Out{Packet: a.build(m, to, 1), To: packet.Broadcast, Delay: delay})
}

func (a *agent) receiveAck(in protocol.In, m Message) {
	switch {
	case in.From == a.up.via:
		if m.Has(Idle) && int32(m.Hops)+1 < a.timing.NetworkDiameter {
			a.heardUplink(m.Hops+1, true)
			if len(a.down.links) > 0 {
				a.sendAck(Idle, a.controlJitter())
			}
		}
	case packet.NodeOf(in.Packet.Dst()) != a.self:
		a.dropDownlink(in.From)
	case a.attached() || a.gateway.active:
		a.keepDownlink(in.From, m)
		a.passOnRetries()
	}
}

func (a *agent) sendLeave(to packet.Node) { a.send(Message{Type: MTL, Seq: a.nextSeq()}, to, 1, 0) }

// pruneIfUseless takes a terminal off the tree when neither it nor any below it needs the data (5.4.2).
func (a *agent) pruneIfUseless() {
	if len(a.down.links) == 0 && !a.wantsTree() {
		a.stopSearch()
		a.leaveUplink()
	}
}

func (a *agent) leaveUplink() {
	if !a.attached() {
		return
	}
	a.sendLeave(a.up.via)
	a.forgetUplink()
}

func (a *agent) forgetUplink() {
	if !a.attached() {
		return
	}
	a.env.Note(protocol.Detached, a.up.via)
	a.up.silenceTimer.Stop()
	a.up.ackTimer.Stop()
	a.longPathTimer.Stop()
	a.up = uplink{silenceTimer: a.up.silenceTimer, ackTimer: a.up.ackTimer}
	a.flow.last = packet.DataID{}
}
