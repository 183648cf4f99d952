package dsr

import "time"

// paths is a breadth-first search from the own vertex, over the links as they were at its start.
// It goes only as far as it has been asked to.
type paths struct {
	links []link
	tree  []branch // for each vertex
	// The edges that leave queue[:done] have been followed.
	queue []vertexID
	done  int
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
func (p *paths) start(links []link, vertices int, horizon time.Duration) {
	tree := append(p.tree[:0], make([]branch, vertices)...)
	for i := len(links) - 1; i >= 0; i-- {
		l := &links[i]
		a, b := &tree[l.ends[0]], &tree[l.ends[1]]
		l.next = [2]edge{a.first, b.first}
		a.first, b.first = edgeOf(i, 0), edgeOf(i, 1)
	}
	tree[own].expires = horizon
	*p = paths{links: links, tree: tree, queue: append(p.queue[:0], own)}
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
	tree, links := p.tree, p.links
	hops, lasts := tree[from].hops+1, tree[from].expires
	for e := tree[from].first; e != 0; e = links[e.link()].next[e.from()] {
		l := &links[e.link()]
		far := l.ends[1-e.from()]
		to, expires := &tree[far], min(lasts, l.expires)
		if to.expires == 0 {
			p.queue = append(p.queue, far)
		} else if to.hops < hops || expires <= to.expires {
			continue
		}
		to.expires, to.via, to.previous, to.hops = expires, e, from, hops
	}
}
