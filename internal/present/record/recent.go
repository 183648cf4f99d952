package record

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// settleAfter is the age at which a packet enters the tallies. A younger one that a member lacks
// is most likely on its way, and would show as a loss that never happened.
const settleAfter = time.Second

// recent holds a session's packets that are too young to be tallied.
type recent struct {
	// members is in order. It is replaced and never changed, so packets share it.
	members []packet.Node
	queue   []*young
	byID    map[packet.DataID]*young
}

type young struct {
	id      packet.DataID
	sentAt  time.Duration
	members []packet.Node
	has     []bool
}

// tally is how many packets a member expected, and how many of them it lacks.
type tally struct{ expected, lacking int64 }

func (r *recent) setMember(n packet.Node, member bool) {
	switch i, found := slices.BinarySearch(r.members, n); {
	case member && !found:
		r.members = slices.Insert(slices.Clone(r.members), i, n)
	case found && !member:
		r.members = slices.Delete(slices.Clone(r.members), i, i+1)
	}
}

func (r *recent) sent(id packet.DataID, now time.Duration) {
	r.forget(now - settleAfter)
	p := &young{id: id, sentAt: now, members: r.members, has: make([]bool, len(r.members))}
	r.queue, r.byID[id] = append(r.queue, p), p
}

func (r *recent) delivered(at packet.Node, id packet.DataID) {
	if p := r.byID[id]; p != nil {
		if i, found := slices.BinarySearch(p.members, at); found {
			p.has[i] = true
		}
	}
}

func (r *recent) forget(until time.Duration) {
	for len(r.queue) > 0 && r.queue[0].sentAt <= until {
		delete(r.byID, r.queue[0].id)
		r.queue = r.queue[1:]
	}
}

// talliesAfter counts the packets sent after a time, and forgets the others.
func (r *recent) talliesAfter(settled time.Duration) map[packet.Node]tally {
	r.forget(settled)
	tallies := map[packet.Node]tally{}
	for _, p := range r.queue {
		for i, n := range p.members {
			if t := tallies[n]; n != p.id.Source {
				if t.expected++; !p.has[i] {
					t.lacking++
				}
				tallies[n] = t
			}
		}
	}
	return tallies
}
