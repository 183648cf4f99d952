package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// percentileCount is the length of results.DelayPercentilesMs.
const percentileCount = 101

// noDelay marks a member that has had no delivery from a source yet.
const noDelay = time.Duration(-1)

// swapDelay notes the delay of the source's packet to a member, and gives that of the one that came before.
func (a *account) swapDelay(slot int, delay time.Duration) (previous time.Duration) {
	for slot >= len(a.delays) {
		a.delays = append(a.delays, noDelay)
	}
	previous = a.delays[slot]
	a.delays[slot] = delay
	return previous
}

// quality shares the throughput among so many members.
func (t *tally) quality(members int, measured time.Duration) results.Quality {
	var q results.Quality
	if t.delay.Count() > 0 {
		q.P99DelayMs = new(milliseconds(t.delay.Quantile(0.99)))
	}
	if t.jitter.count > 0 && t.delay.Count() > 1 && !t.misled {
		q.JitterMs = new(t.jitter.milliseconds())
	}
	if t.expected > 0 && measured > 0 {
		q.ThroughputKbps = new(8 * float64(t.payloadBytes) / milliseconds(measured) / float64(members))
	}
	return q
}

// owedMembers counts those that were expected to get any packet.
func (m *Meter) owedMembers() (count int) {
	for _, member := range m.members {
		if member.expected > 0 {
			count++
		}
	}
	return count
}

// percentiles gives the least, each percentile and the greatest, in milliseconds. It is nil for an empty histogram.
func (h *Histogram) percentiles() []float64 {
	if h.count == 0 {
		return nil
	}
	values := make([]float64, 0, percentileCount)
	var passed int64
	for i, count := range h.counts {
		passed += int64(count)
		for count > 0 && len(values) < percentileCount && passed >= h.rank(float64(len(values))/100) {
			values = append(values, Milliseconds(middleOf(h.first+i)))
		}
	}
	return values
}
