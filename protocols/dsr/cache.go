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
	shuns func(packet.Node) bool
	// Vertices and links lie in slices, and refer to one another by index: every terminal in earshot learns from
	// every frame, so the time goes on fetching them from memory.
	vertices   []vertex
	index      nodeIndex
	links      []link
	spareLinks []uint32
	// tree has each vertex's place in the tree of shortest paths, which holds until the graph changes.
	tree    []branch
	changed bool
	queue   []vertexID
}

type vertexID uint16

// own is the terminal's own vertex.
const own vertexID = 0

type vertex struct {
	node      packet.Node
	stability time.Duration
	edges     []edge
}

type edge struct {
	node packet.Node
	to   vertexID
	link uint32
}

// link is shared by the edges at its two ends. used is halfDropped once one of them has gone.
type link struct{ expires, used time.Duration }

const halfDropped = -1

type branch struct {
	expires  time.Duration // when the first link on the way expires; 0 if there is no way
	via      uint32
	previous vertexID
	hops     uint8
}

func newCache(self packet.Node, p *params.DSR) *cache {
	c := &cache{params: p, changed: true, shuns: func(packet.Node) bool { return false }}
	c.vertexOf(self)
	return c
}

// vertexOf adds the vertex if there is none.
func (c *cache) vertexOf(n packet.Node) vertexID {
	v, found := c.index.find(n)
	if !found {
		v = vertexID(len(c.vertices))
		c.vertices = append(c.vertices, vertex{node: n, stability: c.params.InitStability.Duration})
		c.index.add(n, v)
	}
	return v
}

func (c *cache) liveEdge(from vertexID, to packet.Node, now time.Duration) (e edge, found bool) {
	for _, e := range c.vertices[from].edges {
		if e.node == to {
			return e, c.links[e.link].expires > now
		}
	}
	return edge{}, false
}

func (c *cache) newLink(now time.Duration) uint32 {
	if len(c.spareLinks) == 0 {
		c.links, c.spareLinks = append(c.links, link{}), append(c.spareLinks, uint32(len(c.links)))
	}
	last := len(c.spareLinks) - 1
	l := c.spareLinks[last]
	c.links[l], c.spareLinks = link{used: now}, c.spareLinks[:last]
	return l
}

// connect adds an edge, in place of any that have expired.
func (c *cache) connect(from, to vertexID, through uint32, now time.Duration) edge {
	v := &c.vertices[from]
	kept := v.edges[:0]
	for _, e := range v.edges {
		switch l := &c.links[e.link]; {
		case l.expires > now:
			kept = append(kept, e)
		case l.used == halfDropped:
			c.spareLinks = append(c.spareLinks, e.link)
		default:
			l.used = halfDropped
		}
	}
	v.edges = append(kept, edge{c.vertices[to].node, to, through})
	return v.edges[len(kept)]
}

// learn adds or renews the links between successive terminals.
func (c *cache) learn(now time.Duration, path ...packet.Node) {
	if len(path) < 2 {
		return
	}
	self, from := c.vertices[own].node, own
	if path[0] != self {
		from = c.vertexOf(path[0])
	}
	for i, n := range path[1:] {
		if n == path[i] {
			continue
		}
		e, live := c.liveEdge(from, n, now)
		if !live {
			to := c.vertexOf(n)
			if from == own && c.shuns(n) || to == own && c.shuns(path[i]) {
				from = to
				continue
			}
			l := c.newLink(now)
			c.connect(to, from, l, now)
			e, c.changed = c.connect(from, to, l, now), true
		}
		c.extend(e.link, now, max(min(c.vertices[from].stability, c.vertices[e.to].stability), c.params.MinLifetime.Duration))
		from = e.to
	}
}

func (c *cache) extend(l uint32, now, lifetime time.Duration) {
	c.links[l].expires = max(c.links[l].expires, now+min(lifetime, c.params.RouteCacheTimeout.Duration))
}

// remove forgets a broken link, and trusts its ends less.
func (c *cache) remove(now time.Duration, a, b packet.Node) {
	if from, found := c.index.find(a); found {
		if e, live := c.liveEdge(from, b, now); live {
			c.links[e.link].expires, c.changed = 0, true
			c.vertices[from].stability /= stabilityDecrFactor
			c.vertices[e.to].stability /= stabilityDecrFactor
		}
	}
}

func (c *cache) inTree(v vertexID) bool { return int(v) < len(c.tree) && c.tree[v].expires > 0 }

// route writes over buf the shortest route from this terminal to another, both included.
// Of several, it is the one that will last longest. It is empty if there is none.
func (c *cache) route(buf []packet.Node, now time.Duration, to packet.Node) []packet.Node {
	buf = buf[:0]
	v, found := c.index.find(to)
	if !found || v == own {
		return buf
	}
	if c.changed || c.inTree(v) && c.tree[v].expires <= now {
		c.findPaths(now)
	}
	if !c.inTree(v) {
		return buf
	}
	for ; v != own; v = c.tree[v].previous {
		buf = append(buf, c.vertices[v].node)
	}
	buf = append(buf, c.vertices[own].node)
	slices.Reverse(buf)
	return buf
}

// use records that the route just found to a terminal carries a packet.
func (c *cache) use(now time.Duration, to packet.Node) {
	limit := c.params.RouteCacheTimeout.Duration
	for v, _ := c.index.find(to); v != own; v = c.tree[v].previous {
		b := c.tree[v]
		gain, far, near := (now-c.links[b.via].used)*stabilityIncrFactor, &c.vertices[v], &c.vertices[b.previous]
		far.stability, near.stability = min(far.stability+gain, limit), min(near.stability+gain, limit)
		c.links[b.via].used = now
		c.extend(b.via, now, c.params.UseExtends.Duration)
	}
}

func (c *cache) findPaths(now time.Duration) {
	tree, queue, links := append(c.tree[:0], make([]branch, len(c.vertices))...), append(c.queue[:0], own), c.links
	tree[own].expires = now + c.params.RouteCacheTimeout.Duration
	for i := 0; i < len(queue) && tree[queue[i]].hops < maxAddresses; i++ {
		from := queue[i]
		hops, lasts := tree[from].hops+1, tree[from].expires
		for _, e := range c.vertices[from].edges {
			to := &tree[e.to]
			if to.expires > 0 && to.hops < hops {
				continue
			}
			if expires := min(lasts, links[e.link].expires); expires > max(now, to.expires) {
				if to.expires == 0 {
					queue = append(queue, e.to)
				}
				to.expires, to.via, to.previous, to.hops = expires, e.link, from, hops
			}
		}
	}
	c.tree, c.queue, c.changed = tree, queue, false
}
