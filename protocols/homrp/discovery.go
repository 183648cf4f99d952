package homrp

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// stage is a step of member discovery (3.4). Each that finds no parent leads to a later one.
type stage uint8

const (
	resting    stage = iota
	near             // neighbours of better rank
	nearOrphan       // any neighbour that is not beneath this member
	far              // a local core's search for its MRN
	farOrphan        // any member within TTLmax that is not beneath this one
	farthest         // the same, out to mergeTTL
)

type search struct {
	stage  stage
	offers []offer // in order of arrival
	timer  *clock.Timer
	// urgent is how many more of a root's discoveries come at the short period.
	urgent int
	// fruitless counts a root's discoveries since its tree last changed.
	fruitless int
	// rings counts its floods since it became a root.
	rings int
}

// urgentSearches is for a root that is new, or has heard of a better one. Replies to it may have been
// lost in the crowd of a common start, or on stale unicast routes that their loss has now purged.
const urgentSearches = 2

// mostDoublings bounds how far a root lengthens its period while it finds no better tree.
const mostDoublings = 2

// period is the time between a member's discoveries (3.9).
func (n *node) period(core bool) time.Duration {
	if core {
		return n.params.LongPeriod.Duration
	}
	return n.params.ShortPeriod.Duration
}

// rest waits for the next discovery. Up to a fifth is taken off, so that members do not stay in step.
func (n *node) rest() {
	period := n.period(n.isCore())
	switch {
	case !n.isRoot() || !params.On(n.params.AdaptiveSearch):
	case n.search.urgent > 0:
		n.search.urgent, n.search.fruitless = n.search.urgent-1, 0
		period = n.period(false)
	case len(n.branches) > 0: // A root that is alone has nothing to lose, and all to find.
		period <<= min(n.search.fruitless, mostDoublings)
		n.search.fruitless++
	}
	n.searchAfter(period - rng.Jitter(n.env.Rand(), period/5))
}

func (n *node) searchAfter(wait time.Duration) {
	n.search.stage, n.search.offers = resting, n.search.offers[:0]
	n.search.timer.Reset(wait)
}

func (n *node) request(s stage) {
	m := message{kind: joinRequest, flags: n.mrnFlag(), rank: n.rank, number: 1}
	wait := n.params.ShortTimer.Duration
	if s >= far {
		m.number, wait = n.reach(s), n.params.LongTimer.Duration
	}
	if s != near && s != far {
		m.flags |= flagOrphan
	}
	n.seq++
	m.seq = n.seq
	n.write(m)
	n.sender.Send(packet.Broadcast, m.number, 0)
	n.search.stage, n.search.offers = s, n.search.offers[:0]
	n.search.timer.Reset(wait)
}

// reach is the TTL of the second level of flooding.
func (n *node) reach(s stage) uint8 {
	switch {
	case n.isRoot() && params.On(n.params.AdaptiveSearch):
		// An expanding ring: members that start together are all roots, and most have a better one near.
		return uint8(max(n.params.TTLMax, min(n.params.TTLMax<<n.search.rings, n.params.MergeTTL)))
	case s == farthest || n.isRoot():
		return uint8(max(n.params.TTLMax, n.params.MergeTTL))
	case s == far:
		// A tunnel that only mergeTTL could find must be renewed as well.
		return uint8(max(n.params.TTLMax, min(int32(n.parentHops), n.params.MergeTTL)))
	default:
		return uint8(n.params.TTLMax)
	}
}

// widenRing has a root that has found nobody search twice as far, soon, until it reaches mergeTTL.
func (n *node) widenRing() {
	if s := &n.search; params.On(n.params.AdaptiveSearch) && int32(n.reach(far)) < n.params.MergeTTL {
		s.rings, s.urgent = s.rings+1, urgentSearches
		s.timer.ResetAt(min(s.timer.Due(), n.env.Now()+rng.Jitter(n.env.Rand(), n.params.LongTimer.Duration<<s.rings)))
	}
}

// hint spares the unicast routing a flood of the whole network for a member that is known to be near.
func (n *node) hint(to packet.Node, hops uint8) {
	if router, ok := n.tunnels.Router.(unicast.Hinted); ok && params.On(n.params.AdaptiveSearch) && !n.strained() {
		router.Hint(to, hops)
	}
}

// advance ends the present stage.
func (n *node) advance() {
	s := n.search.stage
	if best, found := n.choose(); found {
		if s < far && !n.isCore() && !slices.ContainsFunc(n.search.offers, func(o offer) bool { return o.from == n.parent }) {
			n.loseParent()
		}
		n.attach(best, joinConfirm)
		return
	}
	switch {
	case n.takeOverheard():
	case !n.placed() && n.yielding():
		n.searchAfter(n.params.ShortTimer.Duration + n.params.LongTimer.Duration + n.crowdWait())
	case s == resting && !n.placed():
		n.request(nearOrphan)
	case s == resting:
		n.request(near)
	case s == near && n.isCore():
		n.request(far)
	case s == near:
		n.request(nearOrphan)
	case s == nearOrphan:
		n.loseParent()
		n.request(farOrphan)
	case n.isRoot():
		if len(n.branches) == 0 {
			// A root that has strayed must not make everyone follow it when it returns.
			n.rank.epoch = n.laterEpoch(2)
		}
		n.rest()
		n.Ready()
		n.widenRing()
	case s == far, s == farOrphan && n.placed() && n.params.MergeTTL > n.params.TTLMax:
		n.loseParent()
		n.request(farthest)
	default:
		n.search.urgent, n.search.rings = urgentSearches, 0
		n.becomeRoot(n.laterEpoch(1))
		// Others that were searching at the same time could not answer, and may have done the same.
		n.searchAfter(rng.Jitter(n.env.Rand(), n.params.LongTimer.Duration))
	}
}

func (n *node) receiveRequest(m *message, a unicast.Arrival) {
	requester, flooded := a.Packet.SrcNode(), m.number > 1
	if requester == n.self || flooded && !n.floods.Add(requester, uint32(m.seq), n.env.Now()) {
		n.hearRival(joinRequest, requester, m.seq)
		return
	}
	if !n.answers(m, requester) {
		if ttl := a.Packet.TTL(); flooded && ttl > 1 {
			n.broadcastUnlessOutdone(joinRequest, requester, m.seq, protocol.Out{Packet: a.Packet, TTL: ttl - 1})
		}
		n.yieldTo(m, a)
		n.notice(m, flooded)
		return
	}
	// The request goes no further: the nearest members are the ones wanted.
	reply := message{kind: joinReply, seq: m.seq, rank: n.rank, number: n.relays(requester), peer: requester, nodes: n.ancestors}
	switch isParent := n.branch(requester) != nil; {
	case flooded && (isParent || n.volunteers()):
		n.hint(requester, m.number-a.Packet.TTL()+1)
		n.tell(requester, reply)
	case flooded:
	case isParent: // Its silence would be taken for a break.
		n.write(reply)
		n.sender.Send(packet.Broadcast, 1, rng.Jitter(n.env.Rand(), n.responseSpread))
	default:
		n.write(reply)
		n.broadcastUnlessOutdone(joinReply, requester, m.seq, protocol.Out{Packet: n.sender.Packet(packet.Broadcast, 1)})
	}
}

// answers reports whether this member may be the requester's parent (3.4 and 3.5).
func (n *node) answers(m *message, requester packet.Node) bool {
	switch {
	case n.phase != inside || !n.placed() || slices.Contains(n.ancestors, requester):
		return false
	case n.branch(requester) != nil:
		return true
	case n.orphan:
		return false
	case m.flags&flagOrphan != 0:
		return true
	case m.number == 1:
		return n.rank.compare(m.rank) < 0
	case n.rank.compareRoot(m.rank) != 0:
		return n.rank.compareRoot(m.rank) < 0
	default:
		return n.rank.treeID < m.rank.treeID || m.flags&flagMRN == 0
	}
}

// notice starts a discovery early when a request shows that a better tree is within reach (3.6).
func (n *node) notice(m *message, flooded bool) {
	if n.phase != inside || n.search.stage != resting || m.flags&flagOrphan != 0 || !params.On(n.params.AdaptiveSearch) || n.strained() {
		return
	}
	if !flooded && m.rank.compareTree(n.rank) < 0 || n.isRoot() && m.rank.compareRoot(n.rank) < 0 {
		n.search.urgent = urgentSearches
		// Waiting out the requester's timer keeps clear of the replies to it.
		soon := n.env.Now() + n.params.ShortTimer.Duration + n.jitter() + n.crowdWait()
		n.search.timer.ResetAt(min(soon, n.search.timer.Due()))
	}
}

func (n *node) receiveReply(m *message, o offer) {
	if o.compare(n.rank) <= 0 {
		n.hearRival(joinReply, m.peer, m.seq)
	}
	n.overhear(o)
	s := &n.search
	if m.peer == n.self && m.seq == n.seq && s.stage != resting &&
		!slices.ContainsFunc(s.offers, func(old offer) bool { return old.from == o.from }) {
		o.ancestors = slices.Clone(o.ancestors)
		s.offers = append(s.offers, o)
	}
}

// choose applies the rules of precedence (3.4). Among equals it takes the earliest reply, which jitter
// makes a random one, unless it can keep its parent.
func (n *node) choose() (best offer, found bool) {
	n.search.offers = slices.DeleteFunc(n.search.offers, func(o offer) bool {
		return !o.suits(n.self) || n.isRoot() && o.compareRoot(n.rank) >= 0
	})
	if len(n.search.offers) == 0 {
		return offer{}, false
	}
	precedence := n.compareNeighbours
	if n.search.stage >= far {
		precedence = n.compareMRNs
	}
	best = slices.MinFunc(n.search.offers, precedence)
	for _, o := range n.search.offers {
		if o.from == n.parent && precedence(o, best) == 0 && o.hops <= best.hops {
			return o, true
		}
	}
	return best, true
}

// compareNeighbours puts the member's own tree before any later one, but after an earlier one,
// which it must consolidate with. Within a tree, the nearest to the core is first.
func (*node) compareNeighbours(a, b offer) int { return a.compare(b.rank) }

func (n *node) compareMRNs(a, b offer) int {
	if order := a.compareRoot(b.rank); order != 0 || n.placed() && n.mrnFlag() == 0 {
		return order // with no tree hanging from this one, the first reply is as safe as any (3.5)
	}
	notEarlier := func(o offer) int {
		if o.treeID < n.rank.treeID {
			return 0
		}
		return 1
	}
	return cmp.Or(cmp.Compare(notEarlier(a), notEarlier(b)), cmp.Compare(a.relays, b.relays))
}
