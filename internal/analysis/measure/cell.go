package measure

import (
	"math/bits"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// ChargeUnicast records the power of one member's own cell channel over a span of time.
func (m *Meter) ChargeUnicast(n packet.Node, power float64, span time.Duration) {
	m.share(n, func(t *tally, sharers float64) { t.cellEnergy += power * span.Seconds() / sharers })
}

// ChargeMulticast records the power of the cell's multicast channel, which present members share equally.
func (m *Meter) ChargeMulticast(power float64, span time.Duration) {
	m.ChargeUnicast(packet.Broadcast, power, span)
}

// ChargeData records a data packet sent down the cell at a power, to one member or to Broadcast.
func (m *Meter) ChargeData(to packet.Node, power float64, bytes int) {
	m.share(to, func(t *tally, sharers float64) { t.cellBits += power * 8 * float64(bytes) / sharers })
}

func (m *Meter) share(to packet.Node, charge func(t *tally, sharers float64)) {
	charge(&m.total, 1)
	if to != packet.Broadcast {
		charge(&m.account(to).tally, 1)
		return
	}
	sharers := 0
	for _, word := range m.present {
		sharers += bits.OnesCount64(word)
	}
	for slot, member := range m.members {
		if m.present.has(slot) {
			charge(&member.tally, float64(sharers))
		}
	}
}
