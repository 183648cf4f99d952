package pim

import (
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// maxEntries keeps a Join/Prune within IPv6's least MTU.
const maxEntries = 58

// onJoinPrune is the downstream state machines of 4.5.1 to 4.5.3.
func (r *Router) onJoinPrune(m *message, l *link) {
	if l.neighbour() == nil || m.upstream != r.linkAddr(r.env.Self()) {
		return
	}
	until := r.expiry(m.holdtime)
	for _, e := range m.joins {
		switch e.flags {
		case wildcardBit | rptBit:
			if r.specific || packet.NodeOf(e.addr) != r.rp {
				continue
			}
			l.joinedUntil = until
			for _, s := range r.sources { // Prunes that still stand are repeated in this message.
				s.rptPrunes.remove(l)
			}
		case rptBit:
			r.source(e.addr).rptPrunes.remove(l)
		case 0:
			r.source(e.addr).joins.renew(l, until)
		}
	}
	for _, e := range m.prunes {
		switch e.flags {
		case wildcardBit | rptBit:
			l.joinedUntil = 0
			for _, s := range r.sources {
				s.rptPrunes.remove(l)
			}
		case rptBit:
			r.source(e.addr).rptPrunes.renew(l, until)
		case 0:
			r.source(e.addr).joins.remove(l)
		}
	}
	r.update()
}

// update is the upstream state machines of 4.5.4 to 4.5.7. It works out where the router should be joined,
// and sends what differs from where it is.
func (r *Router) update() {
	r.expire()
	r.subscribe()
	restated := r.updateShared()
	for _, s := range r.sources {
		r.updateSourceTree(s)
		r.updateRPTPrune(s, restated)
	}
	r.forgetIdleSources()
	for _, l := range r.links {
		r.flush(l)
	}
}

func (r *Router) refreshJoins() {
	for _, l := range r.links {
		l.restate = true
	}
	r.update()
}

// moveJoin queues a join on one link and a prune on the one before, and reports whether it queued a join.
func (r *Router) moveJoin(e entry, joined **link, to *link) bool {
	from := *joined
	*joined = to
	if from != nil && from != to {
		from.prunes = append(from.prunes, e)
	}
	if to == nil || to == from && !to.restate {
		return false
	}
	to.joins = append(to.joins, e)
	if !r.refresh.Running() {
		r.refresh.Reset(r.config.JoinPruneInterval.Duration)
	}
	return true
}

func (r *Router) updateShared() (sentJoin bool) {
	var to *link
	wanted := r.wantsShared()
	if wanted {
		to = r.towardsRP.neighbour()
	}
	switch from := r.joinedTo; {
	case !wanted && r.onSharedTree:
		r.env.Note(protocol.Detached, packet.NoNode)
	case to == nil || to == from:
	case !r.onSharedTree:
		r.env.Note(protocol.Attached, to.peer)
	case from == nil || from.down:
		r.env.Note(protocol.Repaired, to.peer)
	default:
		r.env.Note(protocol.Switched, to.peer)
	}
	r.onSharedTree = wanted && (r.onSharedTree || to != nil)
	return r.moveJoin(entry{r.writer.Family.Addr(r.rp), wildcardBit | rptBit}, &r.joinedTo, to)
}

func (r *Router) updateSourceTree(s *source) {
	var to *link
	if r.joinDesired(s) {
		to = s.rpf.neighbour()
	} else {
		s.onSPT = false
	}
	r.moveJoin(entry{addr: s.addr}, &s.joinedTo, to)
}

// updateRPTPrune takes a source off the shared tree if nobody wants it, or it comes by another way.
// A Join(*,G) has just undone every such prune if restated is true.
func (r *Router) updateRPTPrune(s *source, restated bool) {
	l, was := r.joinedTo, s.prunedRPT && !restated
	s.prunedRPT = l != nil && (!r.wantsFromRPT(s) || s.onSPT && s.rpf != l)
	switch {
	case s.prunedRPT && !was:
		l.prunes = append(l.prunes, entry{s.addr, rptBit})
	case was && !s.prunedRPT && l != nil:
		l.joins = append(l.joins, entry{s.addr, rptBit})
	}
}

// flush fills messages from the end of the joins, so that Join(*,G), which is first, travels with the prunes.
func (r *Router) flush(l *link) {
	m := message{kind: joinPrune, upstream: r.linkAddr(l.peer), group: r.env.Session().Group, holdtime: holdtime(r.config.JoinPruneInterval)}
	for joins, prunes := l.joins, l.prunes; len(joins)+len(prunes) > 0; {
		keep := 0
		if len(joins) > 1 && len(joins)+len(prunes) > maxEntries {
			keep = max(len(joins)-maxEntries, 1)
		}
		m.joins, m.prunes, joins = joins[keep:], nil, joins[:keep]
		if keep == 0 {
			room := min(maxEntries-len(m.joins), len(prunes))
			m.prunes, prunes = prunes[:room], prunes[room:]
		}
		r.sendOnLink(&m, l)
	}
	l.restate, l.joins, l.prunes = false, l.joins[:0], l.prunes[:0]
}
