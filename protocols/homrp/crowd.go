package homrp

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

const (
	// roomFor is how many neighbours can all answer one request without jamming the air.
	roomFor = 12
	// enoughRivals is how many neighbours must have sent the same broadcast for one more to be needless.
	enoughRivals = 3
	// discoveryTime is about what one member's request, the replies and its confirmation take on the air.
	discoveryTime = 6 * time.Millisecond
)

// crowd is the crowdControl addition. In the thesis every neighbour answers every request, and members that start
// together all flood, which in a full room takes more air than there is.
type crowd struct {
	neighbours kit.Crowd
	// overheard is the latest reply to another member that would do for this one too.
	overheard   offer
	overheardAt time.Duration
	waiting     []*waitingBroadcast
	// yieldUntil is how long a member with no place leaves the search for a tree to a neighbour.
	yieldUntil time.Duration
}

// waitingBroadcast is a reply to a request, or a copy of a flooded one.
type waitingBroadcast struct {
	kind      kind
	requester packet.Node
	seq       uint16
	rivals    int
}

// responseSpread uses the longer shortTimer that a session without crowdControl gets, unless it has set its own.
func responseSpread(p params.HOMRP) time.Duration {
	if p.ShortTimer.Duration == 0 && !params.On(p.CrowdControl) {
		return p.Jitter.Duration + 90*time.Millisecond
	}
	return p.Jitter.Duration
}

func (n *node) crowded() bool { return n.neighbours.Size() > roomFor }

// crowdWait lets the discoveries of a crowd follow one another.
func (n *node) crowdWait() time.Duration {
	return rng.Jitter(n.env.Rand(), time.Duration(n.neighbours.Size()-roomFor)*discoveryTime)
}

// volunteers draws whether to give a routed answer, which neighbours could give as well but cannot overhear in time.
func (n *node) volunteers() bool {
	return !n.crowded() || n.env.Rand().IntN(n.neighbours.Size()) < roomFor
}

// broadcastUnlessOutdone sends after the usual jitter. In a crowd it waits longer, and keeps quiet if enough others have spoken.
func (n *node) broadcastUnlessOutdone(kind kind, requester packet.Node, seq uint16, out protocol.Out) {
	out.To = packet.Broadcast
	if !n.crowded() {
		out.Delay = rng.Jitter(n.env.Rand(), n.responseSpread)
		n.env.Send(out)
		return
	}
	w := &waitingBroadcast{kind: kind, requester: requester, seq: seq}
	n.waiting, out.Packet = append(n.waiting, w), slices.Clone(out.Packet)
	wait := min(n.params.Jitter.Duration*time.Duration(n.neighbours.Size())/roomFor, n.params.ShortTimer.Duration*4/5)
	clock.After(n.env, rng.Jitter(n.env.Rand(), wait), func() {
		n.waiting = slices.DeleteFunc(n.waiting, func(other *waitingBroadcast) bool { return other == w })
		if w.rivals < enoughRivals {
			n.env.Send(out)
		}
	})
}

func (n *node) hearRival(kind kind, requester packet.Node, seq uint16) {
	for _, w := range n.waiting {
		if w.kind == kind && w.requester == requester && w.seq == seq {
			w.rivals++
		}
	}
}

// yieldTo leaves the search to a neighbour that has no place either, if that has the lower address.
func (n *node) yieldTo(m *message, a unicast.Arrival) {
	if m.rank.treeID == 0 && a.From == a.Packet.SrcNode() && a.From < n.self {
		n.yieldUntil = n.env.Now() + n.params.LongTimer.Duration
	}
}

func (n *node) yielding() bool { return n.crowded() && n.env.Now() < n.yieldUntil }

// overhear keeps a reply to another member that comes from the parent or, if there is none, from anyone.
func (n *node) overhear(o offer) {
	if n.crowded() && !o.tunnel() && o.suits(n.self) && (!n.placed() || n.orphan || o.from == n.parent && !n.isCore()) {
		o.ancestors = append(n.overheard.ancestors[:0], o.ancestors...)
		n.overheard, n.overheardAt = o, n.env.Now()
	}
}

// takeOverheard saves a discovery if such a reply is recent, and reports whether it did.
func (n *node) takeOverheard() bool {
	o := n.overheard
	n.overheard.from = packet.NoNode
	fits := !n.placed() || n.orphan && n.branch(o.from) == nil || o.from == n.parent && o.beneath(n.self, false) == n.rank
	if o.from == packet.NoNode || !fits || n.env.Now()-n.overheardAt > n.params.ShortPeriod.Duration/4 {
		return false
	}
	n.attach(o, joinConfirm)
	return true
}
