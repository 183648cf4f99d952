package smf

import (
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

// find is written out, because slices.BinarySearchFunc would copy each neighbour that it looks at.
func (nh *neighbourhood) find(n packet.Node) (int, bool) {
	low, high := 0, len(nh.neighbours)
	for high-low > 16 {
		if middle := (low + high) / 2; nh.neighbours[middle].node < n {
			low = middle + 1
		} else {
			high = middle
		}
	}
	for low < high && nh.neighbours[low].node < n {
		low++
	}
	return low, low < len(nh.neighbours) && nh.neighbours[low].node == n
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
		nh.updateTwoHops(nb, h.links, until)
	}
	return changed
}

// updateTwoHops walks both lists together, since a HELLO usually has its reports in order.
func (nh *neighbourhood) updateTwoHops(nb *neighbour, reports []report, until time.Duration) {
	i, known := 0, nb.twoHops
	for _, l := range reports {
		if l.node == nh.self {
			continue
		}
		for i > 0 && known[i-1].node >= l.node {
			i--
		}
		for i < len(known) && known[i].node < l.node {
			i++
		}
		switch found := i < len(known) && known[i].node == l.node; {
		case l.status == symmetric && found:
			nh.stale = nh.stale || known[i].priority != l.priority
			known[i].priority, known[i].until = l.priority, until
			i++
		case l.status == symmetric:
			known, nh.stale = slices.Insert(known, i, twoHop{l.node, l.priority, until}), true
			i++
		case found:
			known, nh.stale = slices.Delete(known, i, i+1), true
		}
	}
	nb.twoHops = known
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
		kept := nb.twoHops[:0]
		for _, t := range nb.twoHops {
			if now < t.until {
				consider(t.until)
				kept = append(kept, t)
			}
		}
		nb.twoHops, nh.stale = kept, nh.stale || len(kept) != len(nb.twoHops)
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
