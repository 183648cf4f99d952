package smf

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// twoHop is a 2-Hop Tuple. Elections wait on memory for these, so it is kept small: its time is that
// of its neighbour's last HELLO, unless that HELLO left it out.
type twoHop struct {
	node     packet.Node
	priority uint8
	listing  listing
}

type listing uint8

const (
	inLastHello listing = iota
	inThisHello         // only while one is being taken in
	lingering           // its time is in neighbourhood.lingering
)

func (t twoHop) rank() routerPriority { return priorityOf(t.priority, t.node) }

func keyOf(nb *neighbour, t twoHop) uint32 { return uint32(nb.node)<<16 | uint32(t.node) }

// updateTwoHops walks both lists together, since a HELLO usually has its reports in order.
func (nh *neighbourhood) updateTwoHops(nb *neighbour, reports []report, now, until time.Duration) {
	var changed change
	i, known := 0, nb.twoHops
	for _, l := range reports {
		if i >= len(known) || known[i].node != l.node {
			for i > 0 && known[i-1].node >= l.node {
				i--
			}
			for i < len(known) && known[i].node < l.node {
				i++
			}
		}
		found, listed := i < len(known) && known[i].node == l.node, twoHop{l.node, l.priority, inThisHello}
		switch {
		case found && l.status == symmetric:
			if known[i].priority != l.priority {
				changed |= changeOf(known[i].rank(), listed.rank(), nh.own)
			}
			known[i] = listed
			i++
		case found:
			known = slices.Delete(known, i, i+1)
			changed |= neededMore
		case l.status == symmetric && l.node != nh.self:
			known = slices.Insert(known, i, listed)
			changed |= neededLess
			i++
		}
	}
	if nb.consulted {
		nh.changed |= changed
	}

	nb.twoHops, nb.anyLingers = known, false
	for i, t := range known {
		if t.listing == inThisHello {
			known[i].listing = inLastHello
			continue
		}
		if t.listing == inLastHello {
			nh.lingering.Set(keyOf(nb, t), nb.listedUntil, now, nb.listedUntil-now)
		}
		known[i].listing = lingering
		nb.anyLingers = true
	}
	nb.listedUntil = until
}

// expireTwoHops drops those that have run out, and gives the time of the next, or 0 if there is none.
func (nh *neighbourhood) expireTwoHops(nb *neighbour, now time.Duration) (next time.Duration) {
	if len(nb.twoHops) > 0 && !nb.anyLingers && now < nb.listedUntil {
		return nb.listedUntil
	}
	kept := nb.twoHops[:0]
	for _, t := range nb.twoHops {
		until := nb.listedUntil
		if t.listing == lingering {
			until, _ = nh.lingering.Get(keyOf(nb, t), now)
		}
		if now >= until {
			nh.changed |= neededMore
			continue
		}
		kept = append(kept, t)
		if next == 0 || until < next {
			next = until
		}
	}
	nb.twoHops = kept
	return next
}
