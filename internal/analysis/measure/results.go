package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// referenceBitRate is the rate at which a channel's cellularLoad equals its cellularCost.
const referenceBitRate = 64_000

// Totals are the session's figures after it has run for elapsed.
func (m *Meter) Totals(elapsed time.Duration) results.Totals {
	r := results.Results{Totals: m.tallySoFar(elapsed).totals(&m.totalTraffic, m.measured(elapsed))}
	Round(&r, nil)
	return r.Totals
}

// measured is how much of the time that has elapsed was after the warm-up.
func (m *Meter) measured(elapsed time.Duration) time.Duration { return max(elapsed-m.From, 0) }

func (m *Meter) tallySoFar(elapsed time.Duration) *tally {
	total := m.total
	for _, a := range m.accounts {
		if a != nil {
			m.addUnfinished(&total, a, elapsed)
		}
	}
	return &total
}

// addUnfinished adds to a copy of a tally what is still open in an account, leaving the account as it is.
func (m *Meter) addUnfinished(t *tally, a *account, now time.Duration) {
	if a.holdsState {
		t.stateTime += max(now-a.stateSince, 0)
	}
	m.addOpenWaits(&t.latencies, a, now)
	for range m.missingInGap(a) {
		t.handoffLoss++
	}
}

// Results adds the drops, and the members in order of Node, to Totals. Its figures are not yet rounded: see Round.
func (m *Meter) Results(elapsed time.Duration, name func(packet.Node) string) results.Results {
	total := m.tallySoFar(elapsed)
	measured := m.measured(elapsed)
	r := results.Results{
		Totals: total.totals(&m.totalTraffic, measured), Quality: total.quality(m.owedMembers(), measured), DelayPercentilesMs: total.delay.percentiles(),
		Unmeasured: total.unmeasured(), Drops: make(map[string]int64, drop.Reasons),
	}
	if total.misled {
		for _, metric := range []results.Metric{"jitterMs", "joinLatencyMs", "handoffLatencyMs"} {
			r.Unmeasured[metric] = "the run was so late that a packet which radio0 refused could not be taken out of it"
		}
	}
	for reason, count := range m.drops {
		if count > 0 || drop.Reason(reason) < drop.Fading { // Only some radios can have the later ones.
			r.Drops[drop.Reason(reason).String()] = count
		}
	}
	for _, a := range m.accounts {
		if a != nil && a.slot >= 0 {
			own := a.tally
			m.addUnfinished(&own, a, elapsed)
			r.Members = append(r.Members, results.Member{Name: name(a.node), Totals: own.totals(m.trafficOf(a.node), measured), Quality: own.quality(1, measured)})
		}
	}
	return r
}

func (t *tally) totals(sent *traffic, elapsed time.Duration) results.Totals {
	delivered := t.delay.Count()
	data, routing := sent.onAir[frames.Data], sent.onAir[frames.Routing]
	control := sent.onAir[frames.Control] + routing
	return results.Totals{
		PacketsSent:             t.sent,
		Expected:                t.expected,
		Delivered:               delivered,
		DeliveryRatio:           Ratio(delivered, t.expected),
		Duplicates:              t.duplicates,
		MeanDelayMs:             milliseconds(t.delay.Mean()),
		P95DelayMs:              milliseconds(t.delay.Quantile(0.95)),
		DataTransmissions:       data,
		ControlTransmissions:    control,
		RoutingTransmissions:    routing,
		DataPerDelivered:        Ratio(data, delivered),
		ControlPerDelivered:     Ratio(control, delivered),
		TotalPerDelivered:       Ratio(data+control, delivered),
		ControlBytesPerDataByte: Ratio(sent.controlBytes, t.deliveredBytes),
		CellularCost:            Ratio(t.cellEnergy, elapsed.Seconds()),
		CellularLoad:            Ratio(t.cellBits/referenceBitRate, elapsed.Seconds()),
		WiredTransmissions:      sent.wired,
		RoutersWithState:        Ratio(t.stateTime.Seconds(), elapsed.Seconds()),
		JoinLatencyMs:           t.join.milliseconds(),
		JoinsNeverServed:        Ratio(t.join.endless, t.join.endless+t.join.count),
		LeaveLatencyMs:          t.leave.milliseconds(),
		Handoffs:                t.handoffs,
		HandoffLatencyMs:        t.handoff.milliseconds(),
		HandoffLoss:             t.handoffLoss,
	}
}

// Ratio is a ÷ b, and 0 when b is 0.
func Ratio[T int64 | float64](a, b T) float64 { return ratio(float64(a), float64(b)) }

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }

func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
