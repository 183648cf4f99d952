package smf

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// neighbour is a Link Tuple of RFC 6130 with its 2-Hop Tuples. A terminal has one interface and one
// address, so the Neighbor Set and the Lost Neighbor Set would say nothing more.
type neighbour struct {
	node     packet.Node
	priority uint8
	status   linkStatus // as of the last update
	// consulted says that the last election read twoHops. If not, no change to them can overturn it.
	consulted bool
	// anyLingers is false if the last HELLO listed all of twoHops. Those that it did last until listedUntil.
	anyLingers  bool
	listedUntil time.Duration
	// These are L_HEARD_time, L_SYM_time and L_time.
	heardUntil, symmetricUntil, keptUntil time.Duration
	twoHops                               []twoHop // sorted
}

// neighbourhood is the information base. The zero value with self set is ready.
type neighbourhood struct {
	self packet.Node
	// changed is since the last election.
	changed change
	// own has the priority last advertised, so that the terminal ranks itself as its neighbours do.
	own routerPriority
	// best is the highest rank of a symmetric neighbour, unless an election is due either way. degree counts them.
	best   routerPriority
	degree int
	// nodes has the neighbours' numbers, where a search finds them close together.
	nodes      []packet.Node
	neighbours []neighbour // sorted
	lingering  kit.Table[uint32, time.Duration]
}

// hear follows sections 12.5 and 12.6, and reports whether the link's status changed.
func (nh *neighbourhood) hear(from packet.Node, h *hello, now, holdTime time.Duration) (changed bool) {
	i, found := slices.BinarySearch(nh.nodes, from)
	if !found {
		nh.neighbours = slices.Insert(nh.neighbours, i, neighbour{node: from, status: unlisted})
		nh.nodes = slices.Insert(nh.nodes, i, from)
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
	if nb.priority != h.priority {
		nh.rerank(nb, h.priority)
	}
	changed = nh.updateStatus(nb, now)
	if nb.status == symmetric {
		nh.updateTwoHops(nb, h.links, now, until)
	}
	return changed
}

func (nh *neighbourhood) rerank(nb *neighbour, priority uint8) {
	was := nb.rank()
	nb.priority = priority
	if nb.status != symmetric {
		return
	}
	nh.changed |= changeOf(was, nb.rank(), nh.own)
	switch {
	case was == nh.best && nb.rank() > was:
		nh.best = nb.rank()
	case was == nh.best && nh.findBest() != nb, nb.rank() > nh.best:
		nh.changed = eitherWay
	}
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
	switch {
	case nb.status == was:
		return false
	case nb.status == symmetric:
		nh.degree++
		nh.changed = eitherWay
	case was == symmetric:
		nh.degree--
		nh.changed = eitherWay
		nb.twoHops = nb.twoHops[:0] // 13.2
	}
	return true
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
	nh.nodes = nh.nodes[:0]
	for i := range nh.neighbours {
		nb := &nh.neighbours[i]
		nh.nodes = append(nh.nodes, nb.node)
		changed = nh.updateStatus(nb, now) || changed
		consider(nh.expireTwoHops(nb, now))
		consider(nb.symmetricUntil)
		consider(nb.heardUntil)
		consider(nb.keptUntil)
	}
	return changed, next
}
