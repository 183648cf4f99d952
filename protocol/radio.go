package protocol

import (
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Radio is what a terminal knows of the radio that all on a channel have. Its own hardware may differ, unknown to it.
type Radio struct {
	// RatesMbps are those that Out.RateMbps can name, slowest first. It is empty for the Ideal radio, which has any.
	RatesMbps []float64
	// RateMbps and MulticastRateMbps are the rates of unicast and of broadcast frames that name none.
	RateMbps, MulticastRateMbps float64
	// Range is how far a frame reaches at RateMbps and full power, in metres.
	Range float64
	// HasSignal says that power falls with distance, so that In.Signal and Out.BelowFullPowerDB have a meaning.
	// It is false for Disk propagation and for the Ideal radio.
	HasSignal bool
	// SensitivityDBm is the signal at Range, if HasSignal.
	SensitivityDBm float64
	// Channel is for Out.Channel, and ChannelName is what the manifest calls it.
	Channel     packet.Channel
	ChannelName string
}

// Signal is a received power, in milliwatts.
type Signal float64

// DBm is the power in dBm, and minus infinity for no signal.
func (s Signal) DBm() float64 { return 10 * math.Log10(float64(s)) }

// Readings are what a terminal's own instruments show.
type Readings struct {
	// Position is in metres, and Velocity in metres a second. Both are exact.
	Position, Velocity geo.Point
	// Height is in metres.
	Height float64
	// BatteryJoules is what is left. It is infinite for a terminal with no battery.
	BatteryJoules float64
	// QueueLength is how many frames, of any session, waited for its radios just before this instant.
	// So it leaves out what the protocol has just sent.
	QueueLength int
}
