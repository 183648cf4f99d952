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
	oneHop  bool
	visited []bool // by index among the neighbours
	queue   []int
	// passed lists the two-hop neighbours that the search has gone through.
	passed []packet.Node
}

// isRelay follows appendix A.4 of RFC 6621: a terminal relays unless its best neighbour can reach all
// the others through terminals that outrank it.
func (e *election) isRelay(nh *neighbourhood, own routerPriority) bool {
	unvisited := nh.degree()
	if unvisited < 2 {
		return false
	}
	best, bestPriority := 0, routerPriority(0)
	for i, nb := range nh.neighbours {
		if p := priorityOf(nb.priority, nb.node); nb.status == symmetric && p > bestPriority {
			best, bestPriority = i, p
		}
	}
	// With two-hop neighbours in step 4, two terminals with the same neighbours can each leave the work
	// to the other, and split the set.
	if own > bestPriority && (e.oneHop || nh.outranksTwoHops(own)) {
		return true
	}

	e.visited = append(e.visited[:0], make([]bool, len(nh.neighbours))...)
	e.queue, e.passed = e.queue[:0], e.passed[:0]
	visit := func(i int) {
		if nb := &nh.neighbours[i]; !e.visited[i] {
			e.visited[i] = true
			unvisited--
			if priorityOf(nb.priority, nb.node) > own || i == best {
				e.queue = append(e.queue, i)
			}
		}
	}
	visit(best)
	for head := 0; head < len(e.queue) && unvisited > 0; head++ {
		for _, next := range nh.neighbours[e.queue[head]].twoHops {
			if i, found := nh.find(next.node); found && nh.neighbours[i].status == symmetric {
				visit(i)
			} else if priorityOf(next.priority, next.node) > own && !slices.Contains(e.passed, next.node) {
				e.passed = append(e.passed, next.node)
				for i := range nh.neighbours {
					if _, linked := nh.neighbours[i].findTwoHop(next.node); linked {
						visit(i)
					}
				}
			}
		}
	}
	return unvisited > 0
}

func (nh *neighbourhood) outranksTwoHops(own routerPriority) bool {
	return !slices.ContainsFunc(nh.neighbours, func(nb neighbour) bool {
		return slices.ContainsFunc(nb.twoHops, func(t twoHop) bool { return priorityOf(t.priority, t.node) > own })
	})
}
