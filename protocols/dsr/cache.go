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
	// news waits until a route is asked for. Most terminals only overhear, and taking in
	// many frames' news at once spares them fetching the graph from memory for each.
	news []news
	self packet.Node
	// shuns reports whether the link to a neighbour is on the blacklist, whatever others say of it.
	shuns  func(packet.Node) bool
	params *params.DSR

	links linkTable
	index nodeIndex
	// nodes and stability have an entry for each vertex.
	nodes     []packet.Node
	stability []time.Duration
	// paths holds until a link comes or is broken, which sets changed.
	paths   paths
	changed bool
}

// news is what a frame showed of a link.
type news struct {
	at   time.Duration
	a, b packet.Node
	// A shunned link may be renewed, but not added.
	shunned, broken bool
}

const mostNews = 256

type vertexID uint16

// own is the terminal's own vertex.
const own vertexID = 0

func newCache(self packet.Node, p *params.DSR) cache {
	c := cache{self: self, params: p, changed: true, shuns: func(packet.Node) bool { return false }}
	c.vertexOf(self)
	return c
}

// vertexOf adds the vertex if there is none.
func (c *cache) vertexOf(n packet.Node) vertexID {
	v, found := c.index.find(n)
	if !found {
		v = vertexID(len(c.nodes))
		c.nodes = append(c.nodes, n)
		c.stability = append(c.stability, c.params.InitStability.Duration)
		c.index.add(n, v)
	}
	return v
}

// learn adds or renews the links between successive terminals.
func (c *cache) learn(now time.Duration, path ...packet.Node) {
	for i := 1; i < len(path); i++ {
		a, b := path[i-1], path[i]
		c.note(now, a, b).shunned = a == b || a == c.self && c.shuns(b) || b == c.self && c.shuns(a)
	}
}

// hear is learn for the link to a neighbour that is not shunned.
func (c *cache) hear(now time.Duration, neighbour packet.Node) {
	c.note(now, c.self, neighbour).shunned = neighbour == c.self
}

// remove forgets a broken link, and trusts its ends less.
func (c *cache) remove(now time.Duration, a, b packet.Node) {
	c.note(now, a, b).broken = true
}

// note fills the news in place, since the processor stalls on copying a struct whose bytes it has just written.
func (c *cache) note(now time.Duration, a, b packet.Node) *news {
	if len(c.news) == mostNews {
		c.catchUp()
	}
	c.news = append(c.news, news{})
	n := &c.news[len(c.news)-1]
	n.at, n.a, n.b = now, a, b
	return n
}

func (c *cache) catchUp() {
	for i := range c.news {
		n := &c.news[i]
		l := c.links.find(pairOf(n.a, n.b), n.at)
		switch {
		case n.broken && l != nil:
			l.expires = 0
			c.changed = true
			for _, end := range l.ends {
				c.stability[end] /= stabilityDecrFactor
			}
		case n.broken:
		case l != nil:
			c.renew(l, n.at)
		default:
			c.connect(n)
		}
	}
	c.news = c.news[:0]
}

func (c *cache) connect(n *news) {
	ends := [2]vertexID{c.vertexOf(n.a), c.vertexOf(n.b)}
	if !n.shunned {
		c.renew(c.links.add(pairOf(n.a, n.b), ends, n.at), n.at)
		c.changed = true
	}
}

func (c *cache) renew(l *link, now time.Duration) {
	c.extend(l, now, max(min(c.stability[l.ends[0]], c.stability[l.ends[1]]), c.params.MinLifetime.Duration))
}

func (c *cache) extend(l *link, now, lifetime time.Duration) {
	l.expires = max(l.expires, now+min(lifetime, c.params.RouteCacheTimeout.Duration))
}

// route writes over buf the shortest route from this terminal to another, both included.
// Of several, it is the one that will last longest. It is empty if there is none.
func (c *cache) route(buf []packet.Node, now time.Duration, to packet.Node) []packet.Node {
	c.catchUp()
	buf = buf[:0]
	v, found := c.index.find(to)
	if !found || v == own {
		return buf
	}
	if c.changed || c.paths.reach(v) && c.paths.tree[v].expires <= now {
		c.paths.start(c.links.all, len(c.nodes), now, now+c.params.RouteCacheTimeout.Duration)
		c.changed = false
	}
	if !c.paths.reach(v) {
		return buf
	}
	for ; v != own; v = c.paths.tree[v].previous {
		buf = append(buf, c.nodes[v])
	}
	buf = append(buf, c.self)
	slices.Reverse(buf)
	return buf
}

// use records that the route just found to a terminal carries a packet.
func (c *cache) use(now time.Duration, to packet.Node) {
	for v, _ := c.index.find(to); v != own; v = c.paths.tree[v].previous {
		i := c.paths.tree[v].via.link()
		l := &c.links.all[i]
		for _, end := range l.ends {
			c.stability[end] = min(c.stability[end]+(now-c.links.used[i])*stabilityIncrFactor, c.params.RouteCacheTimeout.Duration)
		}
		c.links.used[i] = now
		c.extend(l, now, c.params.UseExtends.Duration)
	}
}
