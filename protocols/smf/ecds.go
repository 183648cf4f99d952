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

// change says which ways the election's result may have moved. A terminal is needed less only if its neighbours
// have gained a link or a rank over it, and more only if they have lost one.
type change uint8

const (
	neededLess change = 1 << iota
	neededMore
	eitherWay = neededLess | neededMore
)

func (c change) overturns(isRelay bool) bool {
	if isRelay {
		return c&neededLess != 0
	}
	return c&neededMore != 0
}

// changeOf is what comes of a terminal's rank moving.
func changeOf(was, is, own routerPriority) change {
	switch {
	case (was > own) == (is > own):
		return 0
	case is > own:
		return neededLess
	default:
		return neededMore
	}
}

// election holds the scratch space of the E-CDS algorithm.
type election struct {
	// oneHop leaves two-hop neighbours out of step 4.
	oneHop bool
	marks  []marks // by Node / 64
	// Of the symmetric neighbours, the search has yet to come to the unreached, and to go on from the queued.
	unreached, queued []*neighbour
}

// marks has three bits for each of 64 terminals. near are the symmetric neighbours. listed are those that
// the search has found in a neighbour's HELLO, and outranking those of them that it said outrank this terminal.
type marks struct{ near, listed, outranking uint64 }

func bitOf(n packet.Node) uint64 { return 1 << (n % 64) }

// isRelay follows appendix A.4 of RFC 6621: a terminal relays unless its best neighbour can reach all
// the others through terminals that outrank it.
func (e *election) isRelay(nh *neighbourhood) bool {
	best, highest := nh.findBest(), packet.NoNode
	e.unreached = e.unreached[:0]
	for i := range nh.neighbours {
		nb := &nh.neighbours[i]
		nb.consulted = false
		highest = max(highest, nb.node)
		if last := len(nb.twoHops) - 1; last >= 0 { // This also fetches all the lists from memory at once.
			highest = max(highest, nb.twoHops[last].node)
		}
		if nb.status == symmetric && nb != best {
			e.unreached = append(e.unreached, nb)
		}
	}
	if len(e.unreached) == 0 {
		return false
	}
	// With two-hop neighbours in step 4, two terminals with the same neighbours can each leave the work
	// to the other, and split the set.
	if nh.own > best.rank() && (e.oneHop || nh.outranksTwoHops()) {
		return true
	}

	e.marks = append(e.marks[:0], make([]marks, highest/64+1)...)
	e.marks[best.node/64].near |= bitOf(best.node)
	for _, nb := range e.unreached {
		e.marks[nb.node/64].near |= bitOf(nb.node)
	}
	e.queued = append(e.queued[:0], best)
	for next := 0; next < len(e.queued) && len(e.unreached) > 0; {
		e.markTwoHops(e.queued[next], nh.own)
		e.reach(nh.own, e.isListed)
		next++
		if next == len(e.queued) {
			e.reach(nh.own, e.hearsOutranking)
		}
	}
	return len(e.unreached) > 0
}

func (e *election) markTwoHops(nb *neighbour, own routerPriority) {
	marks := e.marks
	for _, t := range nb.consult() {
		bit, m := bitOf(t.node), &marks[t.node/64]
		m.listed |= bit
		if t.rank() <= own {
			bit = 0
		}
		m.outranking |= bit
	}
}

// reach takes the neighbours that the search has come to out of unreached. It goes on from those that outrank this terminal.
func (e *election) reach(own routerPriority, isReached func(*neighbour) bool) {
	left := e.unreached[:0]
	for _, nb := range e.unreached {
		if !isReached(nb) {
			left = append(left, nb)
		} else if nb.rank() > own {
			e.queued = append(e.queued, nb)
		}
	}
	e.unreached = left
}

func (e *election) isListed(nb *neighbour) bool {
	return e.marks[nb.node/64].listed&bitOf(nb.node) != 0
}

// hearsOutranking reports whether a neighbour can be reached through a two-hop neighbour.
func (e *election) hearsOutranking(nb *neighbour) bool {
	var shared uint64
	for _, t := range nb.consult() {
		m := &e.marks[t.node/64]
		shared |= m.outranking &^ m.near & bitOf(t.node)
	}
	return shared != 0
}

func (nb *neighbour) rank() routerPriority { return priorityOf(nb.priority, nb.node) }

// consult gives an election the two-hop neighbours.
func (nb *neighbour) consult() []twoHop {
	nb.consulted = true
	return nb.twoHops
}

// findBest gives the symmetric neighbour of the highest rank, or nil.
func (nh *neighbourhood) findBest() (best *neighbour) {
	nh.best = 0
	for i := range nh.neighbours {
		if nb := &nh.neighbours[i]; nb.status == symmetric && nb.rank() >= nh.best {
			best = nb
			nh.best = nb.rank()
		}
	}
	return best
}

func (nh *neighbourhood) outranksTwoHops() bool {
	for i := range nh.neighbours {
		if slices.ContainsFunc(nh.neighbours[i].consult(), func(t twoHop) bool { return t.rank() > nh.own }) {
			return false
		}
	}
	return true
}
