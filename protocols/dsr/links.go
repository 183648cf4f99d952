package dsr

import (
	"math/bits"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// linkTable holds the links of a cache. Every terminal in earshot renews each link of each route that it hears,
// so what a renewal needs lies in a hash table, one fetch from memory away. The zero value is empty.
type linkTable struct {
	// leases is a power of two long. An expired lease keeps its slot until the next rehash.
	leases []lease
	taken  int
	// inOrder has the links in the order of learning, which breaks ties between routes.
	inOrder []link
}

type lease struct {
	expires time.Duration
	pair    pair // 0 if the slot is free
	ends    [2]vertexID
}

type link struct {
	// expires is the lease's, as of the last call of live.
	expires, used time.Duration
	slot          uint32
	ends          [2]vertexID
	// next is the edge after this link's, among those that leave each of its ends. paths sets it.
	next [2]edge
}

// pair is two different terminals, in either order.
type pair uint32

func pairOf(a, b packet.Node) pair { return pair(min(a, b))<<16 | pair(max(a, b)) }

// home is the first slot to try. The multiplier spreads runs of numbers.
func (p pair) home() uint32 { return uint32(uint64(p) * 0x9e3779b97f4a7c15 >> 32) }

// find gives the lease of a link that has not expired, or nil. It is valid until the next add.
func (t *linkTable) find(p pair, now time.Duration) *lease {
	mask := uint32(len(t.leases) - 1)
	for i := p.home(); t.taken > 0; i++ {
		l := &t.leases[i&mask]
		if l.pair == p && l.expires > now {
			return l
		}
		if l.pair == 0 {
			break
		}
	}
	return nil
}

// add is for a link that find does not give. The lease has yet to be extended.
func (t *linkTable) add(p pair, ends [2]vertexID, now time.Duration) *lease {
	if 3*t.taken >= 2*len(t.leases) {
		t.rehash(now)
	}
	slot := t.place(lease{pair: p, ends: ends})
	t.inOrder = append(t.inOrder, link{used: now, slot: slot, ends: ends})
	return &t.leases[slot]
}

func (t *linkTable) place(l lease) (slot uint32) {
	mask := uint32(len(t.leases) - 1)
	slot = l.pair.home() & mask
	for t.leases[slot].pair != 0 {
		slot = (slot + 1) & mask
	}
	t.leases[slot] = l
	t.taken++
	return slot
}

// live drops the links that have expired, and gives the rest. They are valid until the next add.
func (t *linkTable) live(now time.Duration) []link {
	links, kept := t.inOrder, 0
	for i := range links {
		expires := t.leases[links[i].slot].expires
		links[kept] = links[i]
		links[kept].expires = expires
		if expires > now {
			kept++
		}
	}
	t.inOrder = links[:kept]
	return t.inOrder
}

// rehash frees the slots of expired leases, and leaves the table under half full.
func (t *linkTable) rehash(now time.Duration) {
	live := make([]lease, 0, 512) // on the stack, unless there are more
	for _, l := range t.live(now) {
		live = append(live, t.leases[l.slot])
	}
	size := 1 << bits.Len(uint(2*len(live)+8))
	t.leases = append(t.leases[:0], make([]lease, size)...)
	t.taken = 0
	for i, l := range live {
		t.inOrder[i].slot = t.place(l)
	}
}
