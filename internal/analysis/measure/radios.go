package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Drawn is what one terminal's radio did, for anyone, while a session was measured.
type Drawn struct {
	Sending, Receiving time.Duration
	Joules             float64
	// Batteries and Depleted count batteries, and those that were empty. The first was so at DepletedAt.
	Batteries, Depleted int
	DepletedAt          time.Duration
}

func (d *Drawn) add(other Drawn) {
	if other.Depleted > 0 && (d.Depleted == 0 || other.DepletedAt < d.DepletedAt) {
		d.DepletedAt = other.DepletedAt
	}
	d.Sending += other.Sending
	d.Receiving += other.Receiving
	d.Joules += other.Joules
	d.Batteries += other.Batteries
	d.Depleted += other.Depleted
}

func (d *Drawn) writeTo(use *results.RadioUse, delivered int64) {
	use.TransmitSeconds = new(d.Sending.Seconds())
	use.ReceiveSeconds = new(d.Receiving.Seconds())
	use.EnergyJoules = new(d.Joules)
	if delivered > 0 {
		use.EnergyPerDelivered = new(d.Joules / float64(delivered))
	}
	if d.Batteries > 0 {
		use.DepletedTerminals = new(float64(d.Depleted))
	}
	if d.Depleted > 0 {
		use.FirstDepletionSeconds = new(d.DepletedAt.Seconds())
	}
}

// OnAir records a transmission of any kind on the ad hoc air.
func (m *Meter) OnAir(from packet.Node, length time.Duration) {
	m.trafficOf(from).airtime += length
	m.totalTraffic.airtime += length
}
