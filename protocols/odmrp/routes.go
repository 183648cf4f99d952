package odmrp

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// route is the routing table's entry for a source (3.6.1), and how far the answer to its latest
// Join Query has come. Each new query starts it afresh. A source has a route to itself.
// One with no next hop only records that the source was reported unreachable.
type route struct {
	source, nextHop packet.Node
	heard           time.Duration
	cache

	named     bool // a reply has chosen this terminal as its next hop
	due       bool // it goes in the next Join Reply
	sent      int  // how many replies have held it
	announced bool // one of them had the F flag, which acknowledges the terminals downstream
	acked     bool
	// ackBy is when to stop waiting for an acknowledgement; 0 if none is awaited.
	ackBy  time.Duration
	broken bool
}

// cache is the message cache's entry for the source's latest query (3.6.3).
type cache struct {
	seq   uint32
	until time.Duration
}

// routeTable is sorted by source.
type routeTable []*route

func (t routeTable) search(source packet.Node) (int, bool) {
	return slices.BinarySearchFunc(t, source, func(rt *route, n packet.Node) int { return cmp.Compare(rt.source, n) })
}

func (r *router) alive(rt *route) bool {
	return r.env.Now()-rt.heard < r.params.ForwardingTimeout.Duration
}

// route is nil if the source has not been heard from lately.
func (r *router) route(source packet.Node) *route {
	if i, found := r.routes.search(source); found && r.alive(r.routes[i]) {
		return r.routes[i]
	}
	return nil
}

// learn starts a route afresh, and keeps its cache.
func (r *router) learn(source, nextHop packet.Node) *route {
	i, found := r.routes.search(source)
	if !found {
		r.routes = slices.Insert(r.routes, i, new(route))
	}
	*r.routes[i] = route{source: source, nextHop: nextHop, heard: r.env.Now(), cache: r.routes[i].cache}
	return r.routes[i]
}
