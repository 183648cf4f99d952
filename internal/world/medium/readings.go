package medium

import (
	"slices"

	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Readings implements terminal.Medium. Reading them does not affect the run.
func (m *Medium) Readings(n packet.Node) protocol.Readings {
	return protocol.Readings{
		Position: m.air.Position(n), Velocity: m.air.Velocity(n), BatteryJoules: m.air.Battery(n), QueueLength: m.air.QueueLength(n),
		Height: m.air.Height(n),
	}
}

// ReadingsAreTaken reports whether the protocol of a running session may ask for Readings.
func (m *Medium) ReadingsAreTaken() bool {
	return slices.ContainsFunc(m.sessions, func(s *Session) bool { return s.Definition().TakesReadings })
}

// radioAsKnown is what protocols are told of a channel.
func (m *Medium) radioAsKnown(id packet.Channel) protocol.Radio {
	channel := m.topology.Channel(id)
	cfg := channel.Radio.WithDefaults()
	return protocol.Radio{
		RatesMbps: cfg.Rates(), RateMbps: cfg.RateMbps, MulticastRateMbps: cfg.MulticastRateMbps, Range: cfg.Range,
		HasSignal: cfg.HasPower(), SensitivityDBm: m.air.Channel(id).SensitivityDBm(), Channel: id, ChannelName: channel.Name,
	}
}

// setupAt is the session as one terminal is told of it. Those with one radio on the main channel share theirs.
func (s *Session) setupAt(n packet.Node) *terminal.Setup {
	channels := s.medium.stations[n].spec.Channels
	if len(channels) == 0 {
		return s.setup
	}
	own := *s.setup
	own.Radios = nil
	for _, id := range channels {
		own.Radios = append(own.Radios, s.medium.radioAsKnown(id))
	}
	own.Radio = own.Radios[0]
	return &own
}
