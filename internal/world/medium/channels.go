package medium

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// canChoose reports whether a frame's sender has the radio that it names. Only a broken sidecar would name another.
func (m *Medium) canChoose(f *frames.Frame) bool {
	return f.Via == packet.Air && m.Has(f.From) && slices.Contains(m.stations[f.From].spec.Radios(), f.Channel)
}

// channelMeter is nil unless the topology has several channels, and this is one.
func (s *Session) channelMeter(id packet.Channel) *measure.ChannelMeter {
	if i := int(id) - int(packet.MainChannel); i >= 0 && i < len(s.channels) {
		return &s.channels[i]
	}
	return nil
}

// channelResults is nil unless the topology has several channels.
func (s *Session) channelResults() map[string]results.Channel {
	if len(s.channels) == 0 || !s.Measuring() {
		return nil
	}
	joules := s.joulesByChannel()
	all := map[string]results.Channel{}
	for i, channel := range s.medium.topology.AllChannels() {
		r := s.channels[i].Results(!s.spec.ChecksOnly())
		if joules != nil {
			r.EnergyJoules = new(joules[i])
		}
		all[channel.Name] = r
	}
	return all
}

// joulesByChannel is nil unless energy is metered, on several channels.
func (s *Session) joulesByChannel() []float64 {
	if s.ended || len(s.channels) == 0 || !s.medium.topology.Radio.Energy.Metered {
		return s.energy.closingJoules
	}
	joules := make([]float64, len(s.channels))
	for i := range joules {
		for n := range packet.Node(len(s.medium.stations)) {
			joules[i] += s.drawnOn(i, n).Joules
		}
	}
	return joules
}
