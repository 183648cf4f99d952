package dsr

import (
	"math/bits"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// linkTable holds the links of a cache. Every terminal in earshot renews each link of each route that it hears,
// and waits on memory for that, so what a renewal needs is kept small. The zero value is empty.
type linkTable struct {
	// all is in the order of learning, which breaks ties between routes. A link that has expired stays until the next sweep.
	all []link
	// used has the time at which each last carried a packet.
	used []time.Duration
	// slots is an open hash table, a power of two long. It has 1 + the place of each pair's latest link.
	slots []uint32
	// sweepAt is the most links that slots has room for.
	sweepAt int
}

type link struct {
	expires time.Duration
	pair    pair
	ends    [2]vertexID
}

// pair is two different terminals, in either order.
type pair uint32

func pairOf(a, b packet.Node) pair { return pair(min(a, b))<<16 | pair(max(a, b)) }

// home is the first slot to try. The multiplier spreads runs of numbers.
func (p pair) home() int { return int(uint64(p) * 0x9e3779b97f4a7c15 >> 33) }

// slotOf is where the pair is, or would go.
func (t *linkTable) slotOf(p pair) *uint32 {
	for i := p.home(); ; i++ {
		slot := &t.slots[i&(len(t.slots)-1)]
		if *slot == 0 || t.all[*slot-1].pair == p {
			return slot
		}
	}
}

// find gives a link that has not expired, or nil. It is valid until the next add.
func (t *linkTable) find(p pair, now time.Duration) *link {
	if len(t.all) == 0 {
		return nil
	}
	place := *t.slotOf(p)
	if place == 0 || t.all[place-1].expires <= now {
		return nil
	}
	return &t.all[place-1]
}

// add is for a link that find does not give. It has yet to be extended.
func (t *linkTable) add(p pair, ends [2]vertexID, now time.Duration) *link {
	if len(t.all) >= t.sweepAt {
		t.sweep(now)
	}
	slot := t.slotOf(p)
	t.all = append(t.all, link{pair: p, ends: ends})
	t.used = append(t.used, now)
	*slot = uint32(len(t.all))
	return &t.all[len(t.all)-1]
}

// sweep drops the links that have expired, and leaves room for half as many again as are left.
func (t *linkTable) sweep(now time.Duration) {
	kept := 0
	for i, l := range t.all {
		t.all[kept] = l
		t.used[kept] = t.used[i]
		if l.expires > now {
			kept++
		}
	}
	t.sweepAt = kept + kept/2 + 8
	t.all = t.all[:kept]
	t.used = t.used[:kept]
	size := 1 << bits.Len(uint(2*t.sweepAt))
	t.slots = append(t.slots[:0], make([]uint32, size)...)
	for i, l := range t.all {
		*t.slotOf(l.pair) = uint32(i + 1)
	}
}
