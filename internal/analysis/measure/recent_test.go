package measure

import (
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

func TestARefusedDeliveryLeavesNoTraceInJitterOrLatencies(t *testing.T) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		var refusing, missing Meter
		both := func(do func(m *Meter)) {
			do(&refusing)
			do(&missing)
		}
		both(func(m *Meter) {
			m.Sent(id(0), 0, 0, 0)
			m.SetMember(2, true, ms)
		})
		share := random.Float64()
		var refusals []func()
		for seq := 1; seq <= 60; seq++ {
			sent := time.Duration(seq) * 50 * ms
			arrives := sent + time.Duration(1+random.IntN(40))*ms
			both(func(m *Meter) { m.Sent(id(seq), 0, 0, sent) })
			if seq%24 == 1 && seq > 1 {
				both(func(m *Meter) { m.HandedOff(2, sent) })
			}
			refusing.Delivered(2, id(seq), 100, arrives)
			if random.Float64() < share {
				refusals = append(refusals, func() { refusing.TakeBack(2, id(seq), 100, arrives) })
			} else {
				missing.Delivered(2, id(seq), 100, arrives)
			}
			if seq%3 == 0 { // Refusals come in batches.
				for _, refuse := range refusals {
					refuse()
				}
				refusals = nil
			}
		}
		figures := func(m *Meter) [6]mean {
			a := m.account(2)
			return [6]mean{a.jitter, a.join, a.handoff, m.total.jitter, m.total.join, m.total.handoff}
		}
		if got, want := figures(&refusing), figures(&missing); !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestARefusalThatComesTooLateLeavesJitterAndLatenciesUnmeasured(t *testing.T) {
	for refused, wantMeasured := range map[int]bool{1: false, 60: true} {
		var m Meter
		m.Sent(id(0), 0, 0, 0)
		m.SetMember(2, true, ms)
		for seq := 1; seq <= 60; seq++ {
			sent := time.Duration(seq) * 50 * ms
			m.Sent(id(seq), 0, 0, sent)
			m.Delivered(2, id(seq), 100, sent+ms)
		}
		m.TakeBack(2, id(refused), 100, time.Duration(refused)*50*ms+ms)
		r := m.Results(4*time.Second, packet.Node.String)
		_, hasJitter := r.Value("jitterMs")
		hasJoin := r.Unmeasured["joinLatencyMs"] == ""
		if hasJitter != wantMeasured || hasJoin != wantMeasured || r.Delivered != 59 {
			t.Errorf("with packet %d refused, %d were delivered and %v is unmeasured", refused, r.Delivered, r.Unmeasured)
		}
	}
}
