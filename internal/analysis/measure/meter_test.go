package measure

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

const ms = time.Millisecond

func id(seq int) packet.DataID { return packet.DataID{Source: 1, Seq: uint16(seq)} }

func TestOnlyMembersAtSendingTimeAreExpected(t *testing.T) {
	var m Meter
	for _, n := range []packet.Node{1, 2, 3} {
		m.SetMember(n, true, 0)
	}
	m.Sent(id(0), 0, 0, 0)
	m.SetMember(4, true, ms)
	m.SetMember(3, false, ms)
	m.Delivered(2, id(0), 100, 10*ms)
	m.Delivered(2, id(0), 100, 20*ms)
	m.Delivered(4, id(0), 100, 30*ms)
	r := m.Results(time.Second, packet.Node.String)
	if r.Expected != 2 || r.Delivered != 1 || r.DeliveryRatio != 0.5 || r.Duplicates != 1 || r.MeanDelayMs != 10 {
		t.Errorf("totals %+v", r.Totals)
	}
	if len(r.Members) != 4 || r.Members[0].PacketsSent != 1 || r.Members[0].Expected != 0 ||
		r.Members[1].DeliveryRatio != 1 || r.Members[2].Expected != 1 || r.Members[3].Expected != 0 {
		t.Errorf("members %+v", r.Members)
	}
}

func TestLongRunsWrapSequenceNumbersInBoundedMemory(t *testing.T) {
	var m Meter
	m.SetMember(2, true, 0)
	const packets, lag = 200_000, 40
	for i := range packets {
		now := time.Duration(i) * 100 * ms
		m.Sent(id(i), 0, 0, now)
		if i >= lag {
			m.Delivered(2, id(i-lag), 100, now)
		}
	}
	got, kept := m.Totals(time.Hour), len(m.account(1).packets.ring)
	if got.Delivered != packets-lag || got.Duplicates != 0 || got.MeanDelayMs != lag*100 || kept > 1024 {
		t.Errorf("%d records kept; totals %+v", kept, got)
	}
}

func TestQuantilesAreWithinOnePercent(t *testing.T) {
	r := rng.Stream(1)
	for _, scale := range []time.Duration{time.Microsecond, ms, time.Second} {
		var h Histogram
		values := make([]time.Duration, 1000)
		for i := range values {
			values[i] = time.Duration(r.ExpFloat64() * float64(scale))
			h.Add(values[i])
		}
		slices.Sort(values)
		for q, want := range map[float64]time.Duration{0.5: values[499], 0.95: values[949], 1: values[999]} {
			if got := h.Quantile(q); math.Abs(float64(got-want)) > 0.01*float64(want) {
				t.Errorf("quantile %v is %v, want %v", q, got, want)
			}
		}
	}
}

// stream sends every 100 ms for 10 s, and calls step 5 ms after each packet.
func stream(m *Meter, step func(seq int, now time.Duration)) {
	for seq := range 100 {
		now := time.Duration(seq) * 100 * ms
		m.Sent(id(seq), 0, 0, now)
		step(seq, now+5*ms)
	}
}

func TestJoinAndLeaveLatency(t *testing.T) {
	var m Meter
	stream(&m, func(seq int, now time.Duration) {
		for n, lastFrame := range map[packet.Node]int{2: 52, 3: 99} { // 3 hears the stream to the end
			if seq == 10 || seq == 50 {
				m.SetMember(n, seq == 10, now)
			}
			if seq >= 13 && (seq <= lastFrame || seq > 80) {
				m.Reached(n, now)
			}
			if seq >= 13 && seq < 50 {
				m.Delivered(n, id(seq), 100, now)
			}
		}
	})
	if got := m.Totals(10 * time.Second); got.JoinLatencyMs != 300 || got.LeaveLatencyMs != 200 {
		t.Errorf("join %v ms, leave %v ms", got.JoinLatencyMs, got.LeaveLatencyMs)
	}
}

func TestHandoffLossLeavesOutOtherLossesAndLateCopies(t *testing.T) {
	var m Meter
	m.SetMember(2, true, 0)
	stream(&m, func(seq int, now time.Duration) {
		switch seq {
		case 10, 40, 41, 43, 80:
		case 42:
			m.HandedOff(2, now)
		case 45:
			m.Delivered(2, id(43), 100, now)
			fallthrough
		default:
			m.Delivered(2, id(seq), 100, now)
		}
	})
	if got := m.Totals(10 * time.Second); got.Handoffs != 1 || got.HandoffLoss != 3 || got.HandoffLatencyMs != 500 {
		t.Errorf("%d hand-offs lost %d in %v ms", got.Handoffs, got.HandoffLoss, got.HandoffLatencyMs)
	}
}

func TestStateAndCellPowerAreMeansOverTime(t *testing.T) {
	var m Meter
	m.SetMember(1, true, 0)
	m.SetMember(2, true, 0)
	m.SetHoldsState(1, true, 0)
	m.SetHoldsState(1, false, 2*time.Second)
	m.SetHoldsState(3, true, 5*time.Second)
	m.ChargeMulticast(0.5, 4*time.Second)
	m.ChargeUnicast(2, 0.1, 10*time.Second)
	r := m.Results(10*time.Second, packet.Node.String)
	Round(&r, nil)
	if r.RoutersWithState != 0.7 || r.CellularCost != 0.3 || r.Members[0].CellularCost != 0.1 || r.Members[1].CellularCost != 0.2 {
		t.Errorf("%+v", r)
	}
}
