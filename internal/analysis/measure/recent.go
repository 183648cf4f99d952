package measure

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// RefusalTime is how long after a delivery its refusal still corrects the jitter and the latencies.
const RefusalTime = 250 * time.Millisecond

// arrival is what a delivery added to the figures that depend on the delivery before it.
type arrival struct {
	id packet.DataID
	at time.Duration
	// delay is noDelay if the packet was not expected. previous is that of the source's packet before it.
	delay, previous time.Duration
	before          waits
}

// remember notes a delivery that is about to be counted.
func (a *account) remember(id packet.DataID, now time.Duration) *arrival {
	if len(a.recent) == cap(a.recent) {
		old := 0
		for old < len(a.recent) && now-a.recent[old].at > RefusalTime {
			old++
		}
		a.recent = append(a.recent[:0], a.recent[old:]...)
		a.recent = slices.Grow(a.recent, len(a.recent)) // Or a steady stream would be searched at each packet.
	}
	a.recent = append(a.recent, arrival{id: id, at: now, delay: noDelay, previous: noDelay, before: a.waits})
	return &a.recent[len(a.recent)-1]
}

// forget makes the jitter and the latencies what they would be without a recent delivery.
func (m *Meter) forget(member *account, id packet.DataID) {
	i := slices.IndexFunc(member.recent, func(a arrival) bool { return a.id == id })
	if i < 0 {
		member.misled = true
		m.total.misled = true
		return
	}
	gone := member.recent[i]
	member.recent = slices.Delete(member.recent, i, i+1)
	later := member.recent[i:]
	m.weigh(member, gone, -1)
	for _, a := range later {
		m.weigh(member, a, -1)
	}
	if len(later) > 0 {
		later[0].before.resume(gone.before)
	} else {
		member.resume(gone.before)
	}
	if gone.delay != noDelay {
		next := slices.IndexFunc(later, func(a arrival) bool { return a.id.Source == id.Source && a.delay != noDelay })
		if next >= 0 {
			later[next].previous = gone.previous
		} else {
			m.account(id.Source).swapDelay(member.slot, gone.previous)
		}
	}
	for _, a := range later {
		m.weigh(member, a, 1)
	}
}

// weigh counts an arrival once more, or once less.
func (m *Meter) weigh(member *account, a arrival, times int64) {
	count := func(in *mean, d time.Duration) {
		in.sum += time.Duration(times) * d
		in.count += times
	}
	for _, t := range [...]*tally{&member.tally, &m.total} {
		if a.previous != noDelay {
			count(&t.jitter, (a.delay - a.previous).Abs())
		}
		if a.before.joining {
			count(&t.join, a.at-a.before.changed)
		}
		if a.before.handingOff {
			count(&t.handoff, a.at-a.before.lastDelivery)
		}
	}
}

// resume goes on with the waits that a delivery had ended, unless the member has since left or joined.
func (w *waits) resume(before waits) {
	if w.changed != before.changed {
		return
	}
	if before.handingOff && !w.handingOff {
		w.gap = before.gap
	}
	w.joining = before.joining
	w.handingOff = before.receiving && (w.handingOff || before.handingOff)
	w.receiving = before.receiving
	w.lastDelivery = before.lastDelivery
	w.newestSent = before.newestSent
}
