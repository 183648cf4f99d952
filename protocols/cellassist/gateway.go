package cellassist

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// gateway is the part of an MGTW, the root of a tree.
type gateway struct {
	active bool
	// retireTimer is held by value, since every terminal in the MZONE looks at it for each packet.
	retireTimer clock.Timer
	// instruction is the Instr_MQuery being carried out.
	instruction Message
	repeatsLeft int32

	// missedAt is when the cell last said that the group's packets flow, but do not reach this gateway.
	missedAt                   time.Duration
	queryTimer, keepAliveTimer *clock.Timer
}

// bridges reports whether data from the cell goes on the air. A dismissed gateway carries on for a while.
func (a *agent) bridges() bool { return a.gateway.active || a.gateway.retireTimer.Running() }

// outOfZone reports whether a gateway's silence is its own, and not the sources'.
func (a *agent) outOfZone() bool { return a.gateway.missedAt > max(a.flow.cellAt, 0) }

// ActiveNotice writes over buf what the cell tells a gateway that the group's packets do not reach: an MAck
// without the Idle flag. It stands for the notice of a running service that a cell gives throughout its area.
func ActiveNotice(buf []byte, group netip.Addr, to packet.Node) packet.IP {
	m, w := Message{Type: MAck, Group: group}, packet.Writer{Family: packet.FamilyOf(group)}
	m.Encode(&w)
	return packet.BuildUDP(buf, packet.Header{Src: w.Family.Addr(packet.BaseStation), Dst: w.Family.Addr(to), TTL: 1}, Port, w.Bytes)
}

// becomeGateway is sections 5.1.2 and 5.6.2.
func (a *agent) becomeGateway(m Message) {
	g := &a.gateway
	if g.active && !m.Has(Refresh) {
		return
	}
	if !g.active {
		a.leaveUplink()
		a.stopSearch()
		a.round.forget()
		g.retireTimer.Stop()
		g.active, a.leftToCell, a.starved, a.reportedNoRoute = true, true, false, false
		a.refused = false
		g.keepAliveTimer.Reset(a.timing.pause())
		a.env.Note(protocol.BecameRoot, packet.NoNode)
	}
	if m.Has(Refresh) {
		a.beginRefresh(m.Hops)
	}
	g.instruction, g.repeatsLeft, a.crowded = m, a.timing.MQueryRetransmit, m.Has(Crowded)
	a.sendQuery()
}

func (a *agent) sendQuery() {
	g := &a.gateway
	flags := g.instruction.Flags&(Refresh|Crowded) | flagIf(a.idle(), Idle)
	a.send(Message{Type: MQuery, Flags: flags, Seq: g.instruction.Seq, Gateway: a.self},
		packet.Broadcast, g.instruction.Hops, a.controlJitter())
	g.queryTimer.Reset(a.timing.MQueryTimeout.Duration)
}

func (a *agent) repeatQuery() {
	if a.gateway.repeatsLeft > 0 {
		a.gateway.repeatsLeft--
		a.sendQuery()
	}
}

// announcePause sends a keep-alive down the tree, which would otherwise take silent sources for broken links.
func (a *agent) announcePause() {
	if !params.On(a.timing.KeepAlives) {
		return
	}
	if len(a.down.links) > 0 && !a.outOfZone() {
		a.sendAck(Idle, rng.Jitter(a.env.Rand(), a.timing.GatewayJitter.Duration))
	}
	a.gateway.keepAliveTimer.Reset(a.timing.KeepAliveInterval.Duration)
}

func (a *agent) dismissGateway() {
	if a.gateway.active {
		a.resign()
		a.gateway.retireTimer.Reset(a.timing.RefreshGatewayDelay.Duration)
	}
}

func (a *agent) resign() {
	a.gateway.active = false
	a.gateway.queryTimer.Stop()
	a.gateway.keepAliveTimer.Stop()
	a.env.Note(protocol.LeftRoot, packet.NoNode)
}

// retire ends the gateway's work. Its downlinks stay only if a refreshed tree now feeds it.
func (a *agent) retire() {
	if a.gateway.active {
		a.resign()
	}
	if !a.attached() {
		a.down.clear()
	}
}
