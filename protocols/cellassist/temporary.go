package cellassist

import (
	"maps"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// temporary holds the routing entries that last for REV_ROUTE_LIFE, by their original source.
type temporary struct {
	requests   map[packet.Node]*request
	offers     map[packet.Node]offer
	sweepTimer *clock.Timer
}

// request is the way back to a terminal that sent MConn or MRepair.
type request struct {
	via     packet.Node
	seq     uint16
	hops    uint8
	expires time.Duration
	// copies counts the further copies heard, and offered is the least NOH in an overheard answer, or 0.
	copies  int
	offered uint8
}

// offer is the way to an on-tree terminal whose MReply passed through.
type offer struct {
	route
	expires time.Duration
}

// requestOf finds the entry made by an earlier copy of the message.
func (a *agent) requestOf(m Message) (r *request, seen bool) {
	r, seen = a.temporary.requests[m.Origin]
	return r, seen && r.seq == m.Seq && a.env.Now() < r.expires
}

func (a *agent) rememberRequest(via packet.Node, m Message) *request {
	if a.temporary.requests == nil {
		a.temporary.requests = map[packet.Node]*request{}
	}
	r := &request{via: via, seq: m.Seq, hops: m.Hops, expires: a.keepTemporary()}
	a.temporary.requests[m.Origin] = r
	return r
}

func (a *agent) offerFrom(origin packet.Node) (r route, ok bool) {
	o, ok := a.temporary.offers[origin]
	return o.route, ok && a.env.Now() < o.expires
}

func (a *agent) rememberOffer(origin packet.Node, r route) {
	if a.temporary.offers == nil {
		a.temporary.offers = map[packet.Node]offer{}
	}
	a.temporary.offers[origin] = offer{route: r, expires: a.keepTemporary()}
}

// keepTemporary returns when an entry made now expires, and sees that it will be swept away.
func (a *agent) keepTemporary() time.Duration {
	if !a.temporary.sweepTimer.Running() {
		a.temporary.sweepTimer.Reset(a.timing.ReverseRouteLife.Duration)
	}
	return a.env.Now() + a.timing.ReverseRouteLife.Duration
}

func (a *agent) sweep() {
	t, now := &a.temporary, a.env.Now()
	maps.DeleteFunc(t.requests, func(_ packet.Node, r *request) bool { return now >= r.expires })
	maps.DeleteFunc(t.offers, func(_ packet.Node, o offer) bool { return now >= o.expires })
	if !a.inRound() {
		a.round.forget()
	}
	if len(t.requests) > 0 || len(t.offers) > 0 || a.inRound() {
		a.keepTemporary()
	}
}
