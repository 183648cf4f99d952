package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/membership"
)

// subscription is the terminal's dealings with the cellular network.
type subscription struct {
	member bool
	// leftToCell is the network's word that no tree is needed. starved overrules it while data is heard only on the air.
	leftToCell, starved bool
	// refused is its word that the cell will send nothing either.
	refused         bool
	reportedNoRoute bool
	// leaveInDoubt lasts from a leave to the next query, which shows that the cell works.
	leaveInDoubt bool

	reportTimer   *clock.Timer
	reportRepeat  time.Duration
	longPathTimer *clock.Timer
}

func (a *agent) servedByCell() bool { return a.leftToCell && !a.starved }

// wantsTree reports whether the terminal needs an uplink for its own sake.
func (a *agent) wantsTree() bool { return a.member && !a.gateway.active && !a.servedByCell() }

// Join registers with the network, and waits for an instruction or an MQuery (5.1).
func (a *agent) Join() {
	a.member = true
	a.announceMembership()
	if a.gateway.active {
		a.gateway.retireTimer.Stop()
	} else if !a.attached() {
		a.startSearch(MRepair, uint8(a.timing.MRepairTTL), a.timing.queryWait()+rng.Jitter(a.env.Rand(), a.timing.pause()))
	}
}

// Leave is section 5.4.
func (a *agent) Leave() {
	a.member, a.leftToCell, a.starved, a.reportedNoRoute = false, false, false, false
	a.leaveInDoubt = true
	a.reception = reception{}
	a.announceMembership()
	if a.gateway.active { // It waits to be dismissed, but not for ever.
		a.gateway.retireTimer.Reset(2*a.timing.CellDelay.Duration + a.timing.MQueryTimeout.Duration)
	}
	a.pruneIfUseless()
}

func (a *agent) announceMembership() {
	a.report(false)
	a.reportRepeat = firstJoinRepeat + 2*a.timing.CellDelay.Duration
	a.reportTimer.Reset(a.reportRepeat)
}

// repeatReport repeats a join until it is answered, and a leave once.
func (a *agent) repeatReport() {
	a.report(false)
	if a.member {
		a.reportRepeat = min(2*a.reportRepeat, lastJoinRepeat)
		a.reportTimer.Reset(a.reportRepeat)
	}
}

func (a *agent) report(asked bool) {
	change := membership.Change{Group: a.env.Session().Group, Join: a.member, Current: asked}
	a.sendUp(membership.BuildReport(nil, a.self, change))
}

func (a *agent) sendUp(p packet.IP) {
	a.env.Send(protocol.Out{Packet: p, To: packet.BaseStation, Via: packet.Cell})
}

func (a *agent) inform(kind Type, hops uint8) {
	a.sendUp(a.build(Message{Type: kind, Hops: hops, Seq: a.nextSeq()}, packet.BaseStation, 1))
}

func (a *agent) receiveMembershipQuery(p packet.IP) {
	if _, ok := membership.ParseQuery(p); !ok {
		a.env.Drop(drop.Malformed, p)
	} else if a.member || a.leaveInDoubt {
		a.leaveInDoubt = false
		a.report(true)
	}
}

// receiveInstruction obeys the network. The network repeats itself to make up for losses and restarts,
// so an instruction that is already in effect changes nothing.
func (a *agent) receiveInstruction(m Message) {
	if m.Type == InstrMQuery && m.Has(Leave) {
		a.dismissGateway()
		return
	}
	if !a.member {
		return
	}
	a.reportTimer.Stop()
	switch m.Type {
	case InstrMQuery:
		a.becomeGateway(m)
	case InstrMConn:
		a.dismissGateway()
		a.leftToCell, a.refused = m.Hops == 0, m.Has(Leave)
		a.obeyConn(m)
	}
}

func (a *agent) obeyConn(m Message) {
	a.reportedNoRoute = a.reportedNoRoute || m.Has(Refresh)
	switch {
	case !a.wantsTree():
		a.reportedNoRoute = false
		a.pruneIfUseless()
	case a.attached() && !a.up.broken:
		a.reportPath()
	case !a.attached() && a.search.sent == 0 && m.Hops > 0:
		// A refresh may be on its way, which would save the flood.
		wait := a.timing.traversal(m.Hops)
		a.startSearch(MConn, m.Hops, wait+rng.Jitter(a.env.Rand(), 2*wait))
	}
}

// reportPath tells the network of a reconnection, and of a path that has become long.
func (a *agent) reportPath() {
	if a.reportedNoRoute {
		a.reportedNoRoute = false
		a.inform(InfNOH, 0)
	}
	if !a.longPathTimer.Running() {
		a.reportLongPath()
	}
}

func (a *agent) reportLongPath() {
	if int32(a.up.hops) > a.timing.MaxNOH && a.wantsTree() {
		a.inform(InfNOH, a.up.hops)
		a.longPathTimer.Reset(a.timing.NOHReportInterval.Duration)
	}
}
