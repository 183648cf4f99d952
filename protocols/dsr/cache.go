package dsr

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The factors of Link-MaxLife (RFC 4728, appendix A).
const (
	stabilityIncrFactor = 4
	stabilityDecrFactor = 2
)

// cache is the Link-MaxLife route cache: a graph of links, each of which lives as long as its ends have
// proved stable. Links count in both directions, since 802.11 needs both for a unicast frame.
type cache struct {
	params *params.DSR
	// shuns reports whether the link to a neighbour is on the blacklist, whatever others say of it.
	shuns    func(packet.Node) bool
	self     *vertex
	vertices map[packet.Node]*vertex
	// search numbers the tree of shortest paths, which holds until the graph changes.
	search  uint64
	changed bool
	queue   []*vertex
}

type vertex struct {
	node      packet.Node
	stability time.Duration
	edges     []edge

	// Its place in the tree of shortest paths, if search is the cache's.
	search   uint64
	hops     int
	previous *vertex
	via      *link
	expires  time.Duration // when the first link on the way expires
}

type edge struct {
	node packet.Node
	to   *vertex
	*link
}

type link struct{ expires, used time.Duration }

func newCache(self packet.Node, p *params.DSR) *cache {
	c := &cache{params: p, vertices: map[packet.Node]*vertex{}, changed: true, shuns: func(packet.Node) bool { return false }}
	c.self = c.vertex(self)
	return c
}

func (c *cache) vertex(n packet.Node) *vertex {
	v := c.vertices[n]
	if v == nil {
		v = &vertex{node: n, stability: c.params.InitStability.Duration}
		c.vertices[n] = v
	}
	return v
}

func (v *vertex) edgeTo(n packet.Node) *edge {
	for i := range v.edges {
		if v.edges[i].node == n {
			return &v.edges[i]
		}
	}
	return nil
}

// connect adds an edge, in place of any that have expired.
func (v *vertex) connect(to *vertex, l *link, now time.Duration) {
	v.edges = slices.DeleteFunc(v.edges, func(e edge) bool { return e.expires <= now })
	v.edges = append(v.edges, edge{to.node, to, l})
}

// learn adds or renews the links between successive terminals.
func (c *cache) learn(now time.Duration, path ...packet.Node) {
	if len(path) < 2 {
		return
	}
	from := c.self
	if path[0] != from.node {
		from = c.vertex(path[0])
	}
	for _, n := range path[1:] {
		if n == from.node {
			continue
		}
		e := from.edgeTo(n)
		if e == nil || e.expires <= now {
			if from == c.self && c.shuns(n) || n == c.self.node && c.shuns(from.node) {
				from = c.vertex(n)
				continue
			}
			to, l := c.vertex(n), &link{used: now}
			to.connect(from, l, now)
			from.connect(to, l, now)
			e, c.changed = &from.edges[len(from.edges)-1], true
		}
		c.extend(e.link, now, max(min(from.stability, e.to.stability), c.params.MinLifetime.Duration))
		from = e.to
	}
}

func (c *cache) extend(l *link, now, lifetime time.Duration) {
	l.expires = max(l.expires, now+min(lifetime, c.params.RouteCacheTimeout.Duration))
}

// remove forgets a broken link, and trusts its ends less.
func (c *cache) remove(now time.Duration, a, b packet.Node) {
	if from := c.vertices[a]; from != nil {
		if e := from.edgeTo(b); e != nil && e.expires > now {
			e.expires, c.changed = 0, true
			from.stability /= stabilityDecrFactor
			e.to.stability /= stabilityDecrFactor
		}
	}
}

// route writes over buf the shortest route from this terminal to another, both included.
// Of several, it is the one that will last longest. It is empty if there is none.
func (c *cache) route(buf []packet.Node, now time.Duration, to packet.Node) []packet.Node {
	buf = buf[:0]
	v := c.vertices[to]
	if v == nil || v == c.self {
		return buf
	}
	if c.changed || v.search == c.search && v.expires <= now {
		c.findPaths(now)
	}
	if v.search != c.search {
		return buf
	}
	for ; v != nil; v = v.previous {
		buf = append(buf, v.node)
	}
	slices.Reverse(buf)
	return buf
}

// use records that the route just found to a terminal carries a packet.
func (c *cache) use(now time.Duration, to packet.Node) {
	limit := c.params.RouteCacheTimeout.Duration
	for v := c.vertices[to]; v != c.self; v = v.previous {
		gain := (now - v.via.used) * stabilityIncrFactor
		v.stability, v.previous.stability = min(v.stability+gain, limit), min(v.previous.stability+gain, limit)
		v.via.used = now
		c.extend(v.via, now, c.params.UseExtends.Duration)
	}
}

func (c *cache) findPaths(now time.Duration) {
	c.search++
	c.changed = false
	c.self.search, c.self.expires = c.search, now+c.params.RouteCacheTimeout.Duration
	c.queue = append(c.queue[:0], c.self)
	for i := 0; i < len(c.queue) && c.queue[i].hops < maxAddresses; i++ {
		from := c.queue[i]
		for _, e := range from.edges {
			to, expires := e.to, min(from.expires, e.expires)
			switch {
			case expires <= now:
				continue
			case to.search != c.search:
				c.queue = append(c.queue, to)
			case to.hops <= from.hops || expires <= to.expires:
				continue
			}
			to.search, to.hops, to.previous, to.via, to.expires = c.search, from.hops+1, from, e.link, expires
		}
	}
}
