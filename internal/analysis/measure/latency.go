package measure

import (
	"fmt"
	"iter"
	"maps"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol/packet"
)

// lateCopies is how long packets already on their way are given to arrive before their absence means anything.
const lateCopies = time.Second

// pauseInStream is what a gap of over lateCopies between packets counts for, so that a slow stream goes on too.
const pauseInStream = lateCopies / 2

type mean struct {
	sum   time.Duration
	count int64
	// endless counts the waits that never ended. The true mean is then unbounded.
	endless int64
}

func (m *mean) add(d time.Duration) { m.sum, m.count = m.sum+d, m.count+1 }

func (m mean) milliseconds() float64 { return milliseconds(m.sum / time.Duration(max(m.count, 1))) }

// whyUnmeasured is "" if the mean has a value.
func (m mean) whyUnmeasured(none, endless string) string {
	switch {
	case m.endless > 0:
		return fmt.Sprintf(endless, m.endless, m.endless+m.count)
	case m.count == 0:
		return none
	}
	return ""
}

// latencies is how quickly the tree followed its members.
type latencies struct {
	join, leave, handoff  mean
	handoffs, handoffLoss int64
}

// waits is what one terminal's latencies are being timed from.
type waits struct {
	joining, leaving, handingOff bool
	changed                      time.Duration // its last join or leave
	lastFrame                    time.Duration // the last data frame that reached it
	lastFrameInStream            time.Duration // the same, on the stream's clock
	receiving                    bool          // it has had a delivery since it joined
	lastDelivery, newestSent     time.Duration
	// owed says that it has been expected to get a packet since it joined. The times are those of the first and the last.
	owed                bool
	firstOwed, lastOwed time.Duration
	// gap spans the sending times of the packets that a hand-off may have cost, until they are counted.
	gap struct {
		open        bool
		after, upTo time.Duration
	}
}

func (w *waits) owe(now time.Duration) {
	if !w.owed {
		w.owed = true
		w.firstOwed = now
	}
	w.lastOwed = now
}

func (m *Meter) membershipChanged(a *account, member bool, now time.Duration) {
	m.addOpenWaits(&a.latencies, a, now)
	m.addOpenWaits(&m.total.latencies, a, now)
	m.closeGap(a)
	timed := now >= m.From
	a.waits = waits{changed: now, lastFrame: now, joining: timed && member && m.anySent, leaving: timed && !member && a.receiving}
	a.lastFrameInStream = m.streamClock(now)
	if m.Log != nil {
		m.Log.MembershipChanged(a.node, member)
	}
	if a.leaving {
		m.everLeft.put(int(a.node), true)
	}
}

func (m *Meter) noteSent(now time.Duration) {
	gap := now - m.lastSent
	if gap > lateCopies {
		gap = pauseInStream
	}
	m.streamed += gap
	m.anySent = true
	m.lastSent = now
}

// streamClock leaves out most of each pause of the sources, whose silence says nothing of where the tree reaches.
func (m *Meter) streamClock(now time.Duration) time.Duration {
	return m.streamed + min(now-m.lastSent, lateCopies)
}

// wentOnWithout reports whether the sources have sent for long enough, since a frame last reached the terminal, to show that none will.
func (m *Meter) wentOnWithout(a *account) bool { return m.streamed > a.lastFrameInStream+lateCopies }

// addOpenWaits counts a leave if the stream has since gone on without reaching the terminal, and counts as endless
// each wait that has had time to end, and packets to end with. A source is owed none of its own.
func (m *Meter) addOpenWaits(to *latencies, a *account, now time.Duration) {
	switch {
	case a.leaving && m.wentOnWithout(a):
		to.leave.add(a.lastFrame - a.changed)
	case a.leaving && a.lastFrame > a.changed+lateCopies:
		to.leave.endless++
	case a.joining && a.owed && now-a.firstOwed > lateCopies:
		to.join.endless++
	case a.handingOff && a.lastOwed > a.gap.upTo && now-a.gap.upTo > lateCopies:
		to.handoff.endless++
	}
}

func (l *latencies) unmeasured() map[results.Metric]string {
	reasons := map[results.Metric]string{
		"joinLatencyMs":    l.join.whyUnmeasured("no join was timed", "%d of %d joins were never served"),
		"leaveLatencyMs":   l.leave.whyUnmeasured("no leave was timed", "the stream never stopped after %d of %d leaves"),
		"handoffLatencyMs": l.handoff.whyUnmeasured("no hand-off was timed", "delivery never resumed after %d of %d hand-offs"),
	}
	maps.DeleteFunc(reasons, func(_ results.Metric, why string) bool { return why == "" })
	return reasons
}

// Reached records that a data frame, broadcast or addressed to it, got to a terminal.
func (m *Meter) Reached(at packet.Node, now time.Duration) {
	if !m.everLeft.has(int(at)) || !m.accounts[at].leaving {
		return
	}
	// Frames that come back after a silence are for someone else.
	if a := m.accounts[at]; now-a.lastFrame <= lateCopies || !m.wentOnWithout(a) {
		a.lastFrame = now
		a.lastFrameInStream = m.streamClock(now)
	}
}

// AnyLeft reports whether a member has ever left. Until one has, Reached does nothing.
func (m *Meter) AnyLeft() bool { return len(m.everLeft) > 0 }

// HandedOff records that a terminal has moved to another access router or prefix.
func (m *Meter) HandedOff(n packet.Node, now time.Duration) {
	a := m.account(n)
	if !m.IsMember(n) || now < m.From {
		return
	}
	if m.Log != nil {
		m.Log.HandedOff(n)
	}
	a.handoffs++
	m.total.handoffs++
	if !a.receiving {
		return
	}
	if !a.gap.open {
		a.gap.open, a.gap.after = true, a.newestSent
	}
	a.handingOff, a.gap.upTo = true, now
}

// arrived notes a member's first delivery of a packet.
func (m *Meter) arrived(a *account, r *record, now time.Duration) {
	if r.inHandoff.has(a.slot) {
		a.handoffLoss--
		m.total.handoffLoss--
	}
	for _, l := range [...]*latencies{&a.latencies, &m.total.latencies} {
		if a.joining {
			l.join.add(now - a.changed)
		}
		if a.handingOff {
			l.handoff.add(now - a.lastDelivery)
		}
	}
	if a.handingOff {
		// The old router may still be heard for a moment, with the real gap yet to come.
		a.gap.upTo = max(a.gap.upTo+lateCopies/2, r.sent)
	} else if a.gap.open && now > a.gap.upTo+lateCopies {
		m.closeGap(a)
	}
	a.joining, a.handingOff, a.receiving = false, false, true
	a.lastDelivery, a.newestSent = now, max(a.newestSent, r.sent)
}

// closeGap counts the packets of a gap as lost. One that still arrives is taken off again.
func (m *Meter) closeGap(a *account) {
	for r := range m.missingInGap(a) {
		r.inHandoff.put(a.slot, true)
		a.handoffLoss++
		m.total.handoffLoss++
	}
	a.gap.open = false
}

// missingInGap yields the packets of a member's open gap that have not reached it, and that no earlier gap has counted.
func (m *Meter) missingInGap(a *account) iter.Seq[*record] {
	return func(yield func(*record) bool) {
		if !a.gap.open {
			return
		}
		for _, source := range append([]*account{&m.base}, m.accounts...) {
			if source == nil {
				continue
			}
			for _, r := range source.packets.ring {
				inGap := r != nil && r.sent > a.gap.after && (r.sent <= a.gap.upTo || a.handingOff)
				missing := inGap && r.expected.has(a.slot) && !r.delivered.has(a.slot) && !r.inHandoff.has(a.slot)
				if missing && !yield(r) {
					return
				}
			}
		}
	}
}

// Deafened says that a terminal is down. It ends the timing of a leave, since no frame would reach it whatever the tree did.
func (m *Meter) Deafened(n packet.Node, now time.Duration) {
	if !m.everLeft.has(int(n)) || !m.accounts[n].leaving {
		return
	}
	a := m.accounts[n]
	m.addOpenWaits(&a.latencies, a, now)
	m.addOpenWaits(&m.total.latencies, a, now)
	a.leaving = false
}

// Departed says that a member is about to leave with its terminal, which is no measure of how quickly the tree follows.
func (m *Meter) Departed(n packet.Node) {
	a := m.account(n)
	a.joining, a.receiving, a.handingOff = false, false, false
}
