package medium

import (
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Readings implements terminal.Medium. Reading them does not affect the run.
func (m *Medium) Readings(n packet.Node) protocol.Readings {
	return protocol.Readings{
		Position: m.air.Position(n), Velocity: m.air.Velocity(n), BatteryJoules: m.air.Battery(n), QueueLength: m.air.QueueLength(n),
	}
}

// ReadingsAreTaken reports whether the protocol of a running session may ask for Readings.
func (m *Medium) ReadingsAreTaken() bool {
	return slices.ContainsFunc(m.sessions, func(s *Session) bool { return s.Definition().TakesReadings })
}

// radioAsKnown is what protocols are told of the radio.
func (m *Medium) radioAsKnown() protocol.Radio {
	cfg := m.topology.Radio.WithDefaults()
	return protocol.Radio{
		RatesMbps: cfg.Rates(), RateMbps: cfg.RateMbps, MulticastRateMbps: cfg.MulticastRateMbps, Range: cfg.Range,
		HasSignal: cfg.HasPower(), SensitivityDBm: m.air.SensitivityDBm(),
	}
}
