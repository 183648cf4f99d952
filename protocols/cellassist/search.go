package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// search is the terminal's own three-way handshake, to join (5.2.2) or to repair (5.3.2).
type search struct {
	// kind is MConn or MRepair, and 0 when there is no search.
	kind Type
	ttl  uint8
	sent int32
	// best is the best offer so far, from offeredBy.
	best      route
	offeredBy packet.Node
	// restUntil keeps a member that hears a tree, but cannot join it, from asking without a break.
	restUntil time.Duration
	timer     *clock.Timer
}

func (a *agent) startSearch(kind Type, ttl uint8, delay time.Duration) {
	a.search = search{kind: kind, ttl: ttl, timer: a.search.timer}
	a.search.timer.Reset(delay)
}

func (a *agent) stopSearch() {
	a.search = search{timer: a.search.timer}
	a.search.timer.Stop()
}

func (a *agent) continueSearch() {
	s := &a.search
	timeout, repeats := a.timing.MConnTimeout.Duration, a.timing.MConnRetransmit
	if s.kind == MRepair {
		timeout, repeats = a.timing.MRepairTimeout.Duration, a.timing.MRepairRetransmit
	}
	switch {
	case s.offeredBy != packet.NoNode:
		a.attach(s.best, s.offeredBy, uint8(a.timing.NetworkDiameter))
	case s.sent > repeats:
		a.giveUp()
	default:
		s.sent++
		s.timer.Reset(timeout)
		m := Message{Type: s.kind, Seq: a.nextSeq(), Origin: a.self}
		m.Flags = flagIf(a.since(a.flow.anyAt) > a.timing.recent(false), Idle)
		if s.kind == MRepair {
			m.Hops, m.Gateway, m.Last = a.up.hops, a.up.gateway, a.flow.last
		}
		a.send(m, packet.Broadcast, s.ttl, a.controlJitter())
	}
}

// considerOffer keeps the shortest of the offers that come within BEST_ROUTE_DELAY of the first.
func (a *agent) considerOffer(r route, from packet.Node) {
	s := &a.search
	if s.sent == 0 {
		return
	}
	if s.offeredBy == packet.NoNode {
		s.timer.Reset(a.timing.BestRouteDelay.Duration)
	} else if r.hops >= s.best.hops {
		return
	}
	s.best, s.offeredBy = r, from
}

// giveUp leaves the tree. Those below have begun their own repairs by now.
func (a *agent) giveUp() {
	a.stopSearch()
	a.search.restUntil = a.env.Now() + a.timing.MConnTimeout.Duration
	a.down.clear()
	a.forgetUplink()
	if a.wantsTree() {
		a.reportedNoRoute = true
		a.inform(InfNoRoute, 0)
	}
}

// sensedTree makes a member with no connection try again when it overhears the group (5.5.2).
func (a *agent) sensedTree() {
	if a.wantsTree() && !a.attached() && a.search.kind == 0 && !a.round.chooseTimer.Running() && a.env.Now() >= a.search.restUntil {
		a.startSearch(MConn, uint8(a.timing.MConnTTL), rng.Jitter(a.env.Rand(), a.timing.BestRouteDelay.Duration))
	}
}
