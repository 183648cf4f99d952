package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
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

// Add includes another radio.
func (d *Drawn) Add(other Drawn) {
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

// AddRadios completes what Results gave with the use of the radios, and with the relays.
// drawn is indexed by Node, and is nil if energy is not metered.
func (m *Meter) AddRadios(r *results.Results, drawn []Drawn, name func(packet.Node) string) {
	var total Drawn
	members := r.Members
	for n := range max(len(m.traffic), len(m.accounts), len(drawn)) {
		var sent traffic
		if n < len(m.traffic) {
			sent = m.traffic[n]
		}
		var own Drawn
		if n < len(drawn) {
			own = drawn[n]
		}
		total.Add(own)
		var use *results.RadioUse
		var delivered int64
		switch {
		case n < len(m.accounts) && m.accounts[n] != nil && m.accounts[n].slot >= 0:
			use = &members[0].RadioUse
			delivered = members[0].Delivered
			members = members[1:]
		case sent != traffic{} || own != Drawn{}:
			r.Relays = append(r.Relays, results.Relay{
				Name:                 name(packet.Node(n)),
				DataTransmissions:    sent.onAir[frames.Data],
				ControlTransmissions: sent.onAir[frames.Control] + sent.onAir[frames.Routing],
				WiredTransmissions:   sent.wired,
			})
			use = &r.Relays[len(r.Relays)-1].RadioUse
		default:
			continue
		}
		use.AirtimeSeconds = new(sent.airtime.Seconds())
		if drawn != nil {
			own.writeTo(use, delivered)
		}
	}
	r.AirtimeSeconds = new(m.totalTraffic.airtime.Seconds())
	if drawn != nil {
		total.writeTo(&r.RadioUse, r.Delivered)
	}
}
