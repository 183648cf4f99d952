package dsr

import (
	"slices"
	"time"
)

// paths is a breadth-first search from the own vertex, over the links as they were at its start.
// It goes only as far as it has been asked to.
type paths struct {
	arcs  []arc    // for each link
	links []link   // of which it reads only the ends
	tree  []branch // for each vertex
	// The edges that leave queue[:done] have been followed.
	queue []vertexID
	done  int
}

// arc is a link as it was at the start.
type arc struct {
	expires time.Duration
	// next is the edge after this link's, among those that leave each of its ends.
	next [2]edge
}

// branch is a vertex's place in the tree of shortest paths.
type branch struct {
	expires time.Duration // when the first link on the way expires; 0 if no way has been found
	// via leads here, and first is the oldest edge that leaves.
	via, first edge
	previous   vertexID
	hops       uint8
}

// edge is a link in one direction. The zero value is none.
type edge uint32

func edgeOf(link, from int) edge { return edge(2*(link+1) + from) }

// link is the edge's place among the links.
func (e edge) link() int { return int(e/2) - 1 }

// from says which of the link's two ends the edge leaves.
func (e edge) from() int { return int(e % 2) }

// start begins a search for paths, none of which lasts beyond horizon.
func (p *paths) start(links []link, vertices int, now, horizon time.Duration) {
	// Links that have expired are joined to a vertex beyond the last, which spares a branch that cannot be predicted.
	tree := append(p.tree[:0], make([]branch, vertices+1)...)
	arcs := slices.Grow(p.arcs[:0], len(links))[:len(links)]
	for i := len(links) - 1; i >= 0; i-- {
		l := &links[i]
		from, to := int(l.ends[0]), int(l.ends[1])
		if l.expires <= now {
			from, to = vertices, vertices
		}
		a, b := &tree[from], &tree[to]
		arcs[i] = arc{expires: l.expires, next: [2]edge{a.first, b.first}}
		a.first, b.first = edgeOf(i, 0), edgeOf(i, 1)
	}
	tree[own].expires = horizon
	*p = paths{links: links, arcs: arcs, tree: tree[:vertices], queue: append(p.queue[:0], own)}
}

// reach searches until the vertex's branch is final, and reports whether there is a path to it.
func (p *paths) reach(v vertexID) bool {
	if int(v) >= len(p.tree) || p.tree[v].first == 0 {
		return false
	}
	target := &p.tree[v]
	for ; p.done < len(p.queue); p.done++ {
		from := p.queue[p.done]
		hops := p.tree[from].hops
		if hops >= maxAddresses || target.expires > 0 && hops >= target.hops {
			break
		}
		p.branchOut(from)
	}
	return target.expires > 0
}

// branchOut gives a vertex's neighbours the path through it, where that is no longer than theirs and outlasts it.
func (p *paths) branchOut(from vertexID) {
	tree, links, arcs := p.tree, p.links, p.arcs
	hops, lasts := tree[from].hops+1, tree[from].expires
	for e := tree[from].first; e != 0; e = arcs[e.link()].next[e.from()] {
		far := links[e.link()].ends[1-e.from()]
		to, expires := &tree[far], min(lasts, arcs[e.link()].expires)
		if to.expires == 0 {
			p.queue = append(p.queue, far)
		} else if to.hops < hops || expires <= to.expires {
			continue
		}
		to.expires, to.via, to.previous, to.hops = expires, e, from, hops
	}
}
