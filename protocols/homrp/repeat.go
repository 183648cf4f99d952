package homrp

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// maxWatched bounds the broadcasts that await their acknowledgements. Any more go unprotected.
	maxWatched = 16
	// Each broadcast earns a credit, and a repeat costs repeatCost. On a congested channel nearly every
	// acknowledgement is late, and repeating them all would feed the congestion.
	repeatCost, maxCredit = 4, 32
)

// repeater is the passiveAckTimer option, which the thesis lacks. A neighbour that passes a packet on
// acknowledges it thereby. If one that usually does stays silent, a whole branch is about to miss the packet.
type repeater struct {
	// forwarders are the neighbours in the local tree that have passed data on, and not been missed since.
	forwarders []packet.Node
	// watched is a ring, with count entries from oldest.
	watched       []watched
	oldest, count int
	spent         int
	timer         *clock.Timer
}

type watched struct {
	id      packet.DataID
	packet  packet.IP
	ttl     uint8
	awaited []packet.Node
	due     time.Duration
}

func (r *repeater) at(i int) *watched { return &r.watched[(r.oldest+i)%maxWatched] }

func without(nodes []packet.Node, n packet.Node) []packet.Node {
	return slices.DeleteFunc(nodes, func(other packet.Node) bool { return other == n })
}

func (t *table) isLocalLink(neighbour packet.Node) bool {
	if neighbour == t.parent {
		return !t.isCore()
	}
	b := t.branch(neighbour)
	return b != nil && !b.tunnel
}

// heardForward takes note that a neighbour in the local tree has broadcast or tunnelled a packet.
func (n *node) heardForward(from packet.Node, id packet.DataID) {
	r := &n.repeater
	if id.Source != from && !slices.Contains(r.forwarders, from) {
		r.forwarders = append(r.forwarders, from)
	}
	for i := range r.count {
		if w := r.at(i); w.id == id {
			w.awaited = without(w.awaited, from)
		}
	}
}

// watch keeps a packet that this member is broadcasting, until each forwarder but the one it came from has had time.
func (n *node) watch(p packet.IP, ttl uint8, from packet.Node) {
	r := &n.repeater
	r.spent = max(r.spent-1, 0)
	r.forwarders = slices.DeleteFunc(r.forwarders, func(f packet.Node) bool { return !n.isLocalLink(f) })
	if n.params.PassiveAckTimer.Duration == 0 || len(r.forwarders) == 0 || r.count == maxWatched {
		return
	}
	if r.watched == nil {
		r.watched = make([]watched, maxWatched)
	}
	w := r.at(r.count)
	if w.awaited = without(append(w.awaited[:0], r.forwarders...), from); len(w.awaited) == 0 {
		return
	}
	w.id, _ = p.DataID()
	w.packet, w.ttl = append(w.packet[:0], p...), ttl
	// Both this member and the forwarder may wait out the jitter first.
	w.due = n.env.Now() + 2*n.params.DataJitter.Duration + n.params.PassiveAckTimer.Duration
	if r.count++; r.count == 1 {
		r.timer.ResetAt(w.due)
	}
}

// repeatOldest broadcasts a packet once more if it lacks an acknowledgement.
func (n *node) repeatOldest() {
	r := &n.repeater
	w := r.at(0)
	missed := false
	for _, silent := range w.awaited {
		missed = missed || n.isLocalLink(silent)
		// It may have gone, or become a leaf. If not, it will soon be heard again.
		r.forwarders = without(r.forwarders, silent)
	}
	if missed && !n.strained() && r.spent+repeatCost <= maxCredit {
		r.spent += repeatCost
		// The member that it collided with may be about to repeat too.
		n.env.Send(protocol.Out{Packet: w.packet, To: packet.Broadcast, TTL: w.ttl, Delay: n.dataJitter()})
	}
	r.oldest = (r.oldest + 1) % maxWatched
	if r.count--; r.count > 0 {
		r.timer.ResetAt(r.at(0).due)
	}
}

func (r *repeater) clear() {
	r.timer.Stop()
	*r = repeater{timer: r.timer}
}
