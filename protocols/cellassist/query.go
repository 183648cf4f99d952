package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// round is the best MQuery heard in one building of the trees. All gateways use the network's
// sequence number, so their floods compete within a round and a later round replaces it.
type round struct {
	route
	query   Message
	ttl     uint8
	heardAt time.Duration
	// copies counts the neighbours since heard to pass it on.
	copies int
	// validated is the inverse of the paper's mReply flag.
	validated bool

	forwardTimer, chooseTimer *clock.Timer
}

func (r *round) forget() {
	r.forwardTimer.Stop()
	r.chooseTimer.Stop()
	*r = round{forwardTimer: r.forwardTimer, chooseTimer: r.chooseTimer}
}

func (a *agent) inRound() bool {
	return a.round.via != packet.NoNode && a.since(a.round.heardAt) < a.timing.ReverseRouteLife.Duration
}

// receiveQuery is sections 5.1.2 and 5.6.2.
func (a *agent) receiveQuery(in protocol.In, m Message) {
	if a.gateway.active || m.Gateway == a.self {
		return
	}
	r := &a.round
	m.Hops = oneMore(m.Hops)
	fresh := !a.inRound() || packet.SeqAfter(m.Seq, r.query.Seq)
	repeated := in.From == r.via && m.Hops == r.hops && a.since(r.heardAt) > a.timing.MQueryTimeout.Duration/2
	if !fresh && (m.Seq != r.query.Seq || m.Hops >= r.hops && !repeated) {
		r.copies++
		return
	}
	// Only a refresh moves a terminal from a working path to one that is no shorter.
	if !m.Has(Refresh) && a.healthy() && in.From != a.up.via && m.Hops >= a.up.hops {
		return
	}
	if fresh && m.Has(Refresh) {
		a.beginRefresh(in.Packet.TTL())
	}
	r.route = route{via: in.From, gateway: m.Gateway, hops: m.Hops, idle: m.Has(Idle)}
	r.query, r.ttl, r.heardAt, r.validated = m, in.Packet.TTL(), a.env.Now(), false
	r.copies, a.crowded = 0, m.Has(Crowded)
	if !r.forwardTimer.Running() {
		r.forwardTimer.Reset(a.memberDelay() + a.floodJitter())
	}
	if a.wantsTree() && !r.chooseTimer.Running() {
		r.chooseTimer.Reset(a.timing.BestRouteDelay.Duration)
	}
}

func (a *agent) forwardQuery() {
	if a.round.ttl > 1 && (!a.crowded || a.round.copies < enoughCopies) {
		a.send(a.round.query, packet.Broadcast, a.round.ttl-1, 0)
	}
}

func (a *agent) answerQuery() {
	if a.wantsTree() || len(a.down.links) > 0 {
		a.round.validated = true
		a.attach(a.round.route, packet.NoNode, uint8(a.timing.NetworkDiameter))
	}
}

// receiveValidate adds a downlink, and joins the tree on its behalf if need be (5.1.2, 5.2.2, 5.3.2, 5.6.2).
func (a *agent) receiveValidate(in protocol.In, m Message) {
	fromAbove := in.From == a.up.via
	offered, hasOffer := a.temporary.offers.Get(m.Origin, a.env.Now())
	switch {
	case a.gateway.active:
		a.gateway.queryTimer.Stop()
		a.keepDownlink(in.From, m)
	case m.Origin == packet.NoNode && a.inRound() && !a.round.validated && a.round.via != in.From:
		a.keepDownlink(in.From, m)
		if !a.round.chooseTimer.Running() {
			a.answerQuery()
		}
	case hasOffer && offered.via != in.From && in.Packet.TTL() > 1 && (fromAbove || !a.healthy()):
		// If the repair came from above, this turns the link round.
		a.keepDownlink(in.From, m)
		a.attach(offered, m.Origin, in.Packet.TTL()-1)
	case a.attached() && !fromAbove:
		a.keepDownlink(in.From, m)
	}
	a.passOnRetries()
}
