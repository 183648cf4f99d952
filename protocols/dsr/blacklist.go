package dsr

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// A link is taken to be one-way for probableFor, and is then questionable until blacklistedFor has passed (4.6).
const probableFor, blacklistedFor = 3 * time.Second, time.Minute

// suspicion is an entry of the blacklist: a neighbour that can be heard, but did not acknowledge.
type suspicion struct {
	// failedAt is when the last frame to it failed, and testedAt when it was last asked to answer.
	failedAt, testedAt time.Duration
	// heard says that it has been heard since, so it has not simply moved away.
	heard    bool
	failures int
}

// One failure is more often a collision or a move than a one-way link, so it takes another, with the neighbour heard in between.
const failuresToList = 2

// suspect notes a failed frame.
func (r *router) suspect(neighbour packet.Node) {
	now := r.env.Now()
	s, _ := r.blacklist.Get(neighbour, now)
	if s.heard || s.failures == 0 {
		s.failures++
	}
	s.failedAt, s.heard = now, false
	r.blacklist.Set(neighbour, s, now, blacklistedFor)
	r.suspects = nodeFilter{}
	for n := range r.blacklist.All(now) {
		r.suspects.add(n)
	}
}

// nodeFilter is a set that may seem to have more terminals than were added. It spares most frames a search.
type nodeFilter [4]uint64

func (f *nodeFilter) add(n packet.Node)          { f[n/64%4] |= 1 << (n % 64) }
func (f *nodeFilter) mayHave(n packet.Node) bool { return f[n/64%4]&(1<<(n%64)) != 0 }

// trusts takes note that a neighbour has been heard, and reports whether routes may be learnt through it.
func (r *router) trusts(in protocol.In) bool {
	neighbour, now := in.From, r.env.Now()
	if in.To == r.self { // Its sender has a route through here, so it has heard this terminal.
		r.blacklist.Delete(neighbour)
	}
	s, listed := r.blacklist.Get(neighbour, now)
	if listed && !s.heard {
		s.heard = true
		r.blacklist.Set(neighbour, s, now, s.failedAt+blacklistedFor-now)
	}
	return s.failures < failuresToList
}

func (r *router) shuns(neighbour packet.Node) bool {
	if !r.suspects.mayHave(neighbour) {
		return false
	}
	s, _ := r.blacklist.Get(neighbour, r.env.Now())
	return s.failures >= failuresToList
}

// doubt leaves unanswered what comes over a link that may be one-way. A Route Request over a questionable one
// is met with a request for that neighbour alone, whose reply clears it (8.2.2).
func (r *router) doubt(in protocol.In) {
	now := r.env.Now()
	s, _ := r.blacklist.Get(in.From, now)
	if in.To == packet.Broadcast && in.Packet.Protocol() == protoDSR && now-max(s.failedAt, s.testedAt) >= probableFor {
		s.testedAt = now
		r.blacklist.Set(in.From, s, now, s.failedAt+blacklistedFor-now)
		r.sendRequest(in.From, 1)
	}
}
