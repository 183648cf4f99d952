package pim

import (
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

const never = time.Duration(math.MaxInt64)

// source is the (S,G) and (S,G,rpt) state of 4.1.
type source struct {
	addr netip.Addr
	// own says that the address is this terminal's or in its prefix. Otherwise rpf leads to it, unless nil.
	own bool
	rpf *link

	joins, rptPrunes leases // from downstream
	keepaliveUntil   time.Duration
	onSPT            bool // the SPTbit

	subscribed bool
	joinedTo   *link
	prunedRPT  bool

	// Registers are held back until suppressedUntil, and a Null-Register is due at probeAt.
	suppressedUntil, probeAt time.Duration
}

// routable reports whether a tree can be built towards the source. A mesh's IPv4 addresses lie in no prefix.
func (s *source) routable() bool { return s.own || s.rpf != nil }

func (r *Router) source(addr netip.Addr) *source {
	s := r.sourceByAddr[addr]
	if s == nil {
		s = &source{addr: addr}
		r.locate(s)
		r.sources, r.sourceByAddr[addr] = append(r.sources, s), s
	}
	return s
}

// locate looks the source up in the unicast routes, which lead to wired terminals and to gateways' prefixes.
func (r *Router) locate(s *source) {
	at := packet.NodeOf(s.addr)
	if s.addr.Is6() && !packet.Subnet6.Contains(s.addr) {
		at = packet.NoNode
		for _, station := range r.env.Wired().Plan().Stations {
			if station.Prefix.Contains(s.addr) {
				at = station.Node
			}
		}
	}
	s.own, s.rpf = at == r.env.Self(), r.linkTowards(at)
	s.onSPT = s.onSPT && s.routable()
}

// rptWants is whether the link is in inherited_olist(S,G,rpt). A nil source has no state.
func (s *source) rptWants(l *link) bool {
	return l.onSharedTree() && (s == nil || !s.rptPrunes.has(l))
}

func (r *Router) wantsShared() bool { return !r.specific && r.wantsFromRPT(nil) }

func (r *Router) wantsFromRPT(s *source) bool {
	return r.local || slices.ContainsFunc(r.links, s.rptWants)
}

// joinDesired is JoinDesired(S,G) of 4.5.5.
func (r *Router) joinDesired(s *source) bool {
	return len(s.joins) > 0 || s.subscribed || s.keepaliveUntil != 0 && r.wantsFromRPT(s)
}

// subscribe gives each channel of a source-specific group its state while there are members, with no wait for data.
func (r *Router) subscribe() {
	for _, s := range r.sources {
		s.subscribed = false
	}
	if r.specific && r.hasMembers() {
		for _, n := range r.channels {
			r.source(r.writer.Family.Addr(n)).subscribed = true
		}
	}
}

// leases are the links on which a Join or a Prune stands.
type leases []lease

type lease struct {
	link  *link
	until time.Duration
}

func (ls leases) has(l *link) bool {
	return slices.ContainsFunc(ls, func(held lease) bool { return held.link == l })
}

func (ls *leases) remove(l *link) {
	*ls = slices.DeleteFunc(*ls, func(held lease) bool { return held.link == l })
}

func (ls *leases) renew(l *link, until time.Duration) {
	ls.remove(l)
	*ls = append(*ls, lease{l, until})
}

// reaper clears the times that have passed, and finds the next of the others.
type reaper struct{ now, next time.Duration }

func (r *reaper) check(until *time.Duration) (expired bool) {
	if *until > r.now {
		r.next = min(r.next, *until)
		return false
	}
	expired, *until = *until != 0, 0
	return expired
}

func (r *reaper) checkAll(ls *leases) {
	*ls = slices.DeleteFunc(*ls, func(held lease) bool { return held.link.down || held.until == 0 || r.check(&held.until) })
}

func (r *Router) expire() {
	reap := reaper{now: r.env.Now(), next: never}
	for _, l := range r.links {
		reap.check(&l.neighbourUntil)
		reap.check(&l.joinedUntil)
	}
	for _, s := range r.sources {
		reap.checkAll(&s.joins)
		reap.checkAll(&s.rptPrunes)
		reap.check(&s.keepaliveUntil)
		reap.check(&s.suppressedUntil)
		if reap.check(&s.probeAt) && s.keepaliveUntil != 0 {
			r.sendNullRegister(s)
		}
	}
	if r.deadline.Stop(); reap.next != never {
		r.deadline.ResetAt(reap.next)
	}
}

func (r *Router) forgetIdleSources() {
	r.sources = slices.DeleteFunc(r.sources, func(s *source) bool {
		idle := len(s.joins)+len(s.rptPrunes) == 0 && s.keepaliveUntil == 0 && !s.subscribed
		if idle {
			delete(r.sourceByAddr, s.addr)
		}
		return idle
	})
}
