package measure

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// TakeBack undoes a call of Delivered, for a packet that the member's programs never got.
// It reports whether that leaves an expected delivery missing.
func (m *Meter) TakeBack(at packet.Node, id packet.DataID, bytes int, deliveredAt time.Duration) bool {
	member := m.account(at)
	r := m.account(id.Source).packets.find(id.Seq, deliveredAt)
	if r == nil || member.slot < 0 || !r.delivered.has(member.slot) {
		return false
	}
	r.delivered.put(member.slot, false)
	if r.inHandoff.has(member.slot) {
		member.handoffLoss++
		m.total.handoffLoss++
	}
	m.forget(member, id)
	if !r.expected.has(member.slot) {
		return false
	}
	for _, t := range [...]*tally{&member.tally, &m.total} {
		t.delay.remove(deliveredAt - r.sent)
		t.deliveredBytes -= int64(bytes)
		t.payloadBytes -= int64(m.payload(bytes))
	}
	if m.Log != nil {
		m.Log.TakenBack(at, id)
	}
	return true
}

// remove takes out a duration, or the nearest that there is, since a lab that is late counts a delivery after its time.
func (h *Histogram) remove(d time.Duration) {
	d = max(d, 0)
	wanted := bucketOf(d) - h.first
	distance := func(i int) int { return max(i-wanted, wanted-i) }
	nearest := -1
	for i, count := range h.counts {
		if count > 0 && (nearest < 0 || distance(i) < distance(nearest)) {
			nearest = i
		}
	}
	if nearest < 0 {
		return
	}
	if nearest != wanted {
		d = middleOf(h.first + nearest)
	}
	h.counts[nearest]--
	h.count--
	h.sum -= float64(d)
	if h.count == 0 {
		*h = Histogram{}
	}
}
