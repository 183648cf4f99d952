package mrdc

import (
	"cmp"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// becomeCore takes its very first reference from its latest packet, since packet numbers outlast a restart.
func (r *router) becomeCore(predecessor packet.Node) {
	r.env.Note(protocol.BecameRoot, packet.NoNode)
	r.overdueTimer.Stop()
	r.expiryTimer.Stop()
	r.advertise(cmp.Or(r.nextReference, r.lastSeq), predecessor)
}

func (r *router) refresh() { r.advertise(r.reference+1, packet.NoNode) }

func (r *router) advertise(reference uint16, predecessor packet.Node) {
	r.entry = entry{round: round{r.env.Self(), reference}, predecessor: predecessor, ttl: uint8(r.params.TTL), heard: r.env.Now()}
	r.nextReference = reference + 1
	r.beginRound()
	r.parent, r.rank, r.active, r.attached, r.broken = link{}, 0, true, true, false
	r.sendAdvertisement()
	r.refreshTimer.Reset(r.params.RefreshInterval.Duration)
}

func (r *router) sendAdvertisement() {
	if r.ttl > 0 {
		r.send(message{kind: advertisement, ttl: r.ttl, round: r.round, origin: r.core, target: r.predecessor}, packet.Broadcast)
	}
}

// onAdvertisement records the reverse path (III.A). Of two cores the lower address wins, so the trees
// of a healed partition merge. The other is followed only if it succeeds this one, or this one is overdue.
func (r *router) onAdvertisement(m message, from packet.Node) {
	r.lastCopy = r.env.Now()
	now, loses := r.env.Now(), r.core != packet.NoNode && m.core > r.core && m.target != r.core && !r.overdue()
	if m.core == r.env.Self() || loses || !r.advertised.AddIfNewer(m.core, m.reference, now) {
		return
	}
	r.resign(m.core)
	r.entry = entry{round: m.round, predecessor: m.target, reverse: from, ttl: m.ttl - 1, heard: now}
	r.overdueTimer.ResetAt(r.overdueAt())
	r.expiryTimer.Reset(r.params.CoreTimeout.Duration)
	r.sendAdvertisement()
	r.beginRound()
	r.joinTree()
}

func (r *router) resign(successor packet.Node) {
	if r.isCore() {
		r.refreshTimer.Stop()
		r.handOverTimer.Stop()
		r.env.Note(protocol.LeftRoot, successor)
	}
}

// overdueAt leaves a terminal that missed an advertisement time to rejoin before its branch is pruned.
func (r *router) overdueAt() time.Duration {
	return r.heard + r.params.RefreshInterval.Duration + r.params.PruneDelay.Duration/2
}

func (r *router) overdue() bool { return !r.isCore() && r.env.Now() >= r.overdueAt() }

// solicit sends a request that nobody can acknowledge, which shows the neighbours its old round.
// It is repeated like any request, since a whole subtree may hang on this one broadcast.
func (r *router) solicit() {
	if !r.active || !params.On(r.params.Solicitation) {
		return
	}
	r.send(r.start(request, packet.NoNode, 1), packet.Broadcast)
	if timeout := r.params.RequestTimeout.Duration; r.env.Now() < r.overdueAt()+time.Duration(r.params.RequestRetries)*timeout {
		r.overdueTimer.Reset(timeout)
	}
}

// repeatAdvertisement restarts the flood for a neighbour that it missed.
func (r *router) repeatAdvertisement(theirs round) {
	ahead := theirs.core == r.core && packet.SeqAfter(theirs.reference, r.reference)
	if r.core != packet.NoNode && !ahead && !r.overdue() && r.env.Now() >= r.quietUntil && params.On(r.params.Solicitation) && r.volunteers() {
		r.quietUntil = r.env.Now() + r.params.RequestTimeout.Duration
		r.sendAdvertisement()
	}
}

// stopBeingSource makes a core hand over to the source that it heard last, or else dismiss the tree (III.B).
func (r *router) stopBeingSource() {
	switch {
	case !r.isCore():
		r.leaveIfUnneeded()
	case r.otherSource == packet.NoNode || r.env.Now()-r.otherSourceHeard >= r.sourceLifetime():
		r.dismissTree()
	default:
		r.send(r.start(handOver, r.otherSource, r.params.TTL), packet.Broadcast)
		r.refreshTimer.Stop()
		r.handOverTimer.Reset(2 * r.params.RequestTimeout.Duration) // there along the tree, and back in a flood
	}
}

func (r *router) onHandOver(m message, from packet.Node) {
	switch {
	case !r.followTrail(m, from):
	case m.target == r.env.Self() && r.isSource():
		r.becomeCore(m.core)
	case r.active:
		r.pass(m, packet.Broadcast)
	}
}

// dismissTree also ends a hand-over that had no answer. A source that is left becomes core with its next packet.
func (r *router) dismissTree() {
	if r.isSource() { // it has begun to send again
		r.refresh()
		return
	}
	r.send(r.start(dismiss, packet.NoNode, r.params.TTL), packet.Broadcast)
	r.forget()
}

// onDismiss floods the whole network, because an inactive entry too says that there is traffic.
func (r *router) onDismiss(m message) {
	if !r.isCore() && !packet.SeqAfter(r.reference, m.reference) {
		r.pass(m, packet.Broadcast)
		r.forget()
	}
}

func (r *router) forget() {
	r.deactivate()
	r.resign(packet.NoNode)
	r.entry = entry{}
	r.overdueTimer.Stop()
	r.expiryTimer.Stop()
}
