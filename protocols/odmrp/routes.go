package odmrp

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// route is the routing table's entry for a source (3.6.1), and how far the answer to its latest
// Join Query has come. Each new query starts it afresh. A source has a route to itself.
// One with no next hop only records that the source was reported unreachable.
type route struct {
	source, nextHop packet.Node
	heard           time.Duration
	seq             uint32 // of that query

	named     bool // a reply has chosen this terminal as its next hop
	due       bool // it goes in the next Join Reply
	sent      int  // how many replies have held it
	announced bool // one of them had the F flag, which acknowledges the terminals downstream
	acked     bool
	// ackBy is when to stop waiting for an acknowledgement; 0 if none is awaited.
	ackBy  time.Duration
	broken bool
}

// route is nil if the source has not been heard from lately.
func (r *router) route(source packet.Node) *route {
	rt, _ := r.routes.Get(source, r.env.Now())
	return rt
}

// learn starts a route afresh.
func (r *router) learn(source, nextHop packet.Node) *route {
	rt, now := r.route(source), r.env.Now()
	if rt == nil {
		rt = new(route)
	}
	*rt = route{source: source, nextHop: nextHop, heard: now}
	r.routes.Set(source, rt, now, r.params.ForwardingTimeout.Duration)
	return rt
}
