package smf

import (
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// routerPriority is RtrPri: the priority, with the address to break ties.
type routerPriority uint32

func priorityOf(priority uint8, n packet.Node) routerPriority {
	return routerPriority(priority)<<16 | routerPriority(n)
}

// election holds the scratch space of the E-CDS algorithm.
type election struct {
	// oneHop leaves two-hop neighbours out of step 4.
	oneHop bool
	// Of the symmetric neighbours, near holds all and unreached those that the search has yet to come to.
	// passed holds the two-hop neighbours that it has gone through.
	near, unreached, passed nodeSet
	queue                   []*neighbour
}

// nodeSet has a bit for each terminal.
type nodeSet []uint64

func (s nodeSet) has(n packet.Node) bool { return int(n/64) < len(s) && s[n/64]&(1<<(n%64)) != 0 }

func (s nodeSet) remove(n packet.Node) { s[n/64] &^= 1 << (n % 64) }

func (s *nodeSet) add(n packet.Node) {
	for int(n/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[n/64] |= 1 << (n % 64)
}

// isRelay follows appendix A.4 of RFC 6621: a terminal relays unless its best neighbour can reach all
// the others through terminals that outrank it.
func (e *election) isRelay(nh *neighbourhood, own routerPriority) bool {
	e.near, e.passed, e.queue = e.near[:0], e.passed[:0], e.queue[:0]
	var best *neighbour
	left := 0
	for i := range nh.neighbours {
		if nb := &nh.neighbours[i]; nb.status == symmetric {
			e.near.add(nb.node)
			if left++; best == nil || nb.rank() > best.rank() {
				best = nb
			}
		}
	}
	if left < 2 {
		return false
	}
	// With two-hop neighbours in step 4, two terminals with the same neighbours can each leave the work
	// to the other, and split the set.
	if own > best.rank() && (e.oneHop || nh.outranksTwoHops(own)) {
		return true
	}

	e.unreached = append(e.unreached[:0], e.near...)
	reach := func(nb *neighbour) {
		e.unreached.remove(nb.node)
		if left--; nb.rank() > own || nb == best {
			e.queue = append(e.queue, nb)
		}
	}
	reach(best)
	for head := 0; head < len(e.queue) && left > 0; {
		for ; head < len(e.queue) && left > 0; head++ {
			for _, next := range e.queue[head].twoHops {
				if e.unreached.has(next.node) {
					i, _ := nh.find(next.node)
					reach(&nh.neighbours[i])
				} else if !e.near.has(next.node) && priorityOf(next.priority, next.node) > own {
					e.passed.add(next.node)
				}
			}
		}
		for i := 0; i < len(nh.neighbours) && left > 0; i++ {
			if nb := &nh.neighbours[i]; e.unreached.has(nb.node) && nb.hearsAny(e.passed) {
				reach(nb)
			}
		}
	}
	return left > 0
}

func (nb *neighbour) rank() routerPriority { return priorityOf(nb.priority, nb.node) }

func (nb *neighbour) hearsAny(set nodeSet) bool {
	return slices.ContainsFunc(nb.twoHops, func(t twoHop) bool { return set.has(t.node) })
}

func (nh *neighbourhood) outranksTwoHops(own routerPriority) bool {
	return !slices.ContainsFunc(nh.neighbours, func(nb neighbour) bool {
		return slices.ContainsFunc(nb.twoHops, func(t twoHop) bool { return priorityOf(t.priority, t.node) > own })
	})
}
