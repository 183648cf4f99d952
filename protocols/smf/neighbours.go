package smf

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// neighbour is a Link Tuple of RFC 6130 with its 2-Hop Tuples. A terminal has one interface and one
// address, so the Neighbor Set and the Lost Neighbor Set would say nothing more.
type neighbour struct {
	node     packet.Node
	priority uint8
	status   linkStatus // as of the last update
	// These are L_HEARD_time, L_SYM_time and L_time.
	heardUntil, symmetricUntil, keptUntil time.Duration
	twoHops                               []twoHop // sorted
}

type twoHop struct {
	node     packet.Node
	priority uint8
	until    time.Duration
}

// neighbourhood is the information base. The zero value with self set is ready.
type neighbourhood struct {
	self       packet.Node
	neighbours []neighbour // sorted
	// stale says that the relay election has to be run again.
	stale bool
}

func (nh *neighbourhood) find(n packet.Node) (int, bool) {
	return slices.BinarySearchFunc(nh.neighbours, n, func(nb neighbour, n packet.Node) int { return cmp.Compare(nb.node, n) })
}

func (nb *neighbour) findTwoHop(n packet.Node) (int, bool) {
	return slices.BinarySearchFunc(nb.twoHops, n, func(t twoHop, n packet.Node) int { return cmp.Compare(t.node, n) })
}

// hear follows sections 12.5 and 12.6, and reports whether the link's status changed.
func (nh *neighbourhood) hear(from packet.Node, h *hello, now, holdTime time.Duration) (changed bool) {
	i, found := nh.find(from)
	if !found {
		nh.neighbours = slices.Insert(nh.neighbours, i, neighbour{node: from, status: unlisted})
	}
	nb := &nh.neighbours[i]
	until := now + timeOf(h.validity)
	if i := slices.IndexFunc(h.links, func(l report) bool { return l.node == nh.self }); i >= 0 {
		if nb.symmetricUntil = until; h.links[i].status == lost {
			nb.symmetricUntil = 0
		}
	}
	nb.heardUntil = max(until, nb.symmetricUntil)
	nb.keptUntil = max(nb.keptUntil, nb.heardUntil+holdTime)
	nh.stale = nh.stale || nb.priority != h.priority
	nb.priority = h.priority
	changed = nh.updateStatus(nb, now)
	if nb.status == symmetric {
		at := 0
		for _, l := range h.links {
			if l.node != nh.self {
				at = nh.updateTwoHop(nb, l, until, at)
			}
		}
	}
	return changed
}

// updateTwoHop looks first at the index likely, and returns that for the next report: a HELLO usually lists them in order.
func (nh *neighbourhood) updateTwoHop(nb *neighbour, l report, until time.Duration, likely int) int {
	i, found := likely, likely < len(nb.twoHops) && nb.twoHops[likely].node == l.node
	if !found {
		i, found = nb.findTwoHop(l.node)
	}
	switch fresh := (twoHop{l.node, l.priority, until}); {
	case l.status == symmetric && found:
		nh.stale = nh.stale || nb.twoHops[i].priority != l.priority
		nb.twoHops[i] = fresh
	case l.status == symmetric:
		nb.twoHops, nh.stale = slices.Insert(nb.twoHops, i, fresh), true
	case found:
		nb.twoHops, nh.stale = slices.Delete(nb.twoHops, i, i+1), true
	}
	if l.status == symmetric {
		i++
	}
	return i
}

func (nh *neighbourhood) updateStatus(nb *neighbour, now time.Duration) (changed bool) {
	was := nb.status
	switch {
	case now < nb.symmetricUntil:
		nb.status = symmetric
	case now < nb.heardUntil:
		nb.status = heard
	default:
		nb.status = lost
	}
	if nb.status != symmetric {
		nb.twoHops = nb.twoHops[:0] // 13.2
	}
	nh.stale = nh.stale || nb.status != was
	return nb.status != was
}

// expire drops what has run out. It reports whether a link's status changed, and when the next thing
// will run out: 0 if there is none.
func (nh *neighbourhood) expire(now time.Duration) (changed bool, next time.Duration) {
	nh.neighbours = slices.DeleteFunc(nh.neighbours, func(nb neighbour) bool { return now >= nb.keptUntil && nb.status == lost })
	consider := func(at time.Duration) {
		if at > now && (next == 0 || at < next) {
			next = at
		}
	}
	for i := range nh.neighbours {
		nb := &nh.neighbours[i]
		changed = nh.updateStatus(nb, now) || changed
		before := len(nb.twoHops)
		nb.twoHops = slices.DeleteFunc(nb.twoHops, func(t twoHop) bool {
			consider(t.until)
			return now >= t.until
		})
		nh.stale = nh.stale || len(nb.twoHops) != before
		consider(nb.symmetricUntil)
		consider(nb.heardUntil)
		consider(nb.keptUntil)
	}
	return changed, next
}

func (nh *neighbourhood) degree() (count int) {
	for i := range nh.neighbours {
		if nh.neighbours[i].status == symmetric {
			count++
		}
	}
	return count
}
