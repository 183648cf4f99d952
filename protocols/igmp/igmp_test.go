package igmp

import (
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// link is a querier and two hosts that hear each other after a millisecond.
type link struct {
	protocol.Env
	queue   clock.Queue
	session protocol.Session
	random  *rand.Rand
	querier *Querier
	hosts   [2]*Host
	lose    int // the next so many reports
	changes int
}

func (l *link) Now() time.Duration                { return l.queue.Now() }
func (l *link) NewTimer(fire func()) *clock.Timer { return l.queue.NewTimer(fire) }
func (l *link) Self() packet.Node                 { return 1 }
func (l *link) Session() *protocol.Session        { return &l.session }
func (l *link) Rand() *rand.Rand                  { return l.random }

func (l *link) carry(p packet.IP) {
	p = slices.Clone(p)
	clock.After(l, time.Millisecond, func() {
		if l.hosts[0].Receive(p) {
			l.hosts[1].Receive(p)
		} else if l.lose--; l.lose < 0 {
			l.querier.Receive(p)
		}
	})
}

func TestQuerierFollowsHosts(t *testing.T) {
	for _, group := range []string{"239.1.1.1", "ff05::1234"} {
		l := &link{session: protocol.Session{Group: netip.MustParseAddr(group)}, random: rand.New(rand.NewPCG(1, 2))}
		timing := DefaultTiming()
		l.querier = NewQuerier(l, timing, l.carry, func() { l.changes++ })
		l.hosts = [2]*Host{NewHost(l, timing, l.carry), NewHost(l, timing, l.carry)}
		expect := func(when string, after time.Duration, members bool, changes int) {
			t.Helper()
			l.queue.RunUntil(l.Now() + after)
			if l.querier.HasMembers() != members || l.changes != changes {
				t.Fatalf("%s, %s: members %v after %d changes, want %v after %d", group, when, l.querier.HasMembers(), l.changes, members, changes)
			}
		}
		l.querier.Start()
		expect("at first", time.Second, false, 0)
		l.lose = 1
		l.hosts[0].SetMember(true)
		expect("a lost join is repeated", 1100*time.Millisecond, true, 1)
		l.hosts[1].SetMember(true)
		expect("queries keep the group", time.Hour, true, 1)
		l.hosts[0].SetMember(false)
		expect("one member remains", time.Minute, true, 1)
		l.hosts[1].SetMember(false)
		expect("the last leaves", 2100*time.Millisecond, false, 2)
		l.hosts[1].SetMember(true)
		expect("it returns", 2*time.Second, true, 3)
		l.lose = 1000
		expect("it falls silent", timing.MembershipInterval(), false, 4)
	}
}
