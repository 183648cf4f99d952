package igmp

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/membership"
)

// Querier is the router's side (section 6). It holds no election: a wire has one router,
// and no two radios reach the same hosts.
type Querier struct {
	env     protocol.Env
	timing  Timing
	send    Send
	changed func()

	// group runs while the link has members.
	group, periodic, lastMember *clock.Timer
	startupLeft, lastMemberLeft int
	buf                         packet.IP
}

// NewQuerier returns a querier that takes reports, but asks for none until Start.
// It calls changed when HasMembers has.
func NewQuerier(env protocol.Env, timing Timing, send Send, changed func()) *Querier {
	q := &Querier{env: env, timing: timing, send: send, changed: changed}
	q.group = env.NewTimer(changed)
	q.periodic = env.NewTimer(q.queryPeriodically)
	q.lastMember = env.NewTimer(q.queryLastMember)
	return q
}

// HasMembers reports whether any host on the link is in the group.
func (q *Querier) HasMembers() bool { return q.group.Running() }

// Start sends general queries: one now, and the first few in quick succession (8.6).
func (q *Querier) Start() {
	q.startupLeft = q.timing.Robustness
	q.queryPeriodically()
}

// Stop ends the queries and forgets the members, as when the link goes down. It does not call changed.
func (q *Querier) Stop() {
	q.group.Stop()
	q.periodic.Stop()
	q.lastMember.Stop()
}

func (q *Querier) queryPeriodically() {
	general := netip.IPv6Unspecified()
	if q.env.Session().Group.Is4() {
		general = netip.IPv4Unspecified()
	}
	q.query(general, q.timing.QueryResponse)
	interval := q.timing.QueryInterval
	if q.startupLeft = max(q.startupLeft-1, 0); q.startupLeft > 0 {
		interval /= 4
	}
	q.periodic.Reset(interval)
}

// QueryGroup sends one group-specific query, apart from the periodic ones.
func (q *Querier) QueryGroup() { q.query(q.env.Session().Group, q.timing.QueryResponse) }

func (q *Querier) queryLastMember() {
	q.query(q.env.Session().Group, q.timing.LastMemberInterval)
	if q.lastMemberLeft--; q.lastMemberLeft > 0 {
		q.lastMember.Reset(q.timing.LastMemberInterval)
	}
}

func (q *Querier) query(group netip.Addr, maxResponse time.Duration) {
	q.buf = membership.BuildQuery(q.buf, q.env.Self(), membership.Query{Group: group, MaxResponse: maxResponse, Interval: q.timing.QueryInterval, Robustness: q.timing.Robustness})
	q.send(q.buf)
}

// Receive reports whether the packet is a report or a leave, and acts on what it says of the group.
func (q *Querier) Receive(p packet.IP) (isReport bool) {
	changes, isReport := membership.ParseReport(p)
	for _, change := range changes {
		switch {
		case change.Group != q.env.Session().Group:
		case change.Join:
			q.onJoin()
		default:
			q.Doubt()
		}
	}
	return isReport
}

func (q *Querier) onJoin() {
	had := q.HasMembers()
	q.group.Reset(q.timing.MembershipInterval())
	q.lastMember.Stop()
	if !had {
		q.changed()
	}
}

// Doubt asks whether any member remains, and gives up the group soon if none answers (6.6.3.1). A leave causes it.
func (q *Querier) Doubt() {
	limit := q.env.Now() + time.Duration(q.timing.Robustness)*q.timing.LastMemberInterval
	if q.HasMembers() && limit < q.group.Due() {
		q.group.ResetAt(limit)
		q.lastMemberLeft = q.timing.Robustness
		q.queryLastMember()
	}
}
