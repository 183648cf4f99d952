package medium

import (
	"time"

	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// energyBook is a session's share of the radios' meters, which run for as long as the medium does.
type energyBook struct {
	// opening is each radio's use when measuring began, by channel and Node, and nil until then.
	opening [][]radio.Use
	// depletedAt is when each battery was first seen empty, on the session's clock.
	depletedAt map[packet.Node]time.Duration
	// closing, by Node, and closingJoules, by channel, are set when the session ends.
	closing       []measure.Drawn
	closingJoules []float64
}

// openEnergyBook is for a session that starts now.
func (s *Session) openEnergyBook() {
	m := s.medium
	if !m.topology.Radio.Energy.Metered {
		return
	}
	for n := range packet.Node(len(m.stations)) {
		if m.stations[n].depleted {
			s.noteDepleted(n)
		}
	}
	if s.Measuring() {
		s.readMeters()
	} else {
		clock.After(s.clock, s.spec.MeasureFrom, s.readMeters)
	}
}

func (s *Session) readMeters() {
	for _, channel := range s.medium.air.Channels() {
		uses := make([]radio.Use, len(s.medium.stations))
		for n := range uses {
			uses[n] = channel.Use(packet.Node(n))
		}
		s.energy.opening = append(s.energy.opening, uses)
	}
}

// drawnOn is what a terminal's radio on one of the air's Channels has drawn since measuring began.
func (s *Session) drawnOn(channel int, n packet.Node) measure.Drawn {
	if s.energy.opening == nil {
		return measure.Drawn{}
	}
	var opening radio.Use
	if uses := s.energy.opening[channel]; int(n) < len(uses) {
		opening = uses[n]
	}
	use := s.medium.air.Channels()[channel].Use(n)
	return measure.Drawn{Sending: use.Sending - opening.Sending, Receiving: use.Receiving - opening.Receiving, Joules: use.Joules - opening.Joules}
}

func (s *Session) noteDepleted(n packet.Node) {
	if s.energy.depletedAt == nil {
		s.energy.depletedAt = map[packet.Node]time.Duration{}
	}
	if _, known := s.energy.depletedAt[n]; !known {
		s.energy.depletedAt[n] = s.Elapsed()
	}
}

// drawn is what each terminal's radios have drawn since measuring began, by Node, or nil if energy is not metered.
func (s *Session) drawn() []measure.Drawn {
	m := s.medium
	if s.energy.closing != nil || !m.topology.Radio.Energy.Metered {
		return s.energy.closing
	}
	all := make([]measure.Drawn, len(m.stations))
	for n := range packet.Node(len(all)) {
		for channel := range m.air.Channels() {
			all[n].Add(s.drawnOn(channel, n))
		}
		at, depleted := s.energy.depletedAt[n]
		if depleted {
			all[n].Depleted = 1
			all[n].DepletedAt = at
		}
		if depleted || m.Has(n) && m.stations[n].spec.BatteryJoules > 0 {
			all[n].Batteries = 1
		}
	}
	return all
}

// fitBattery gives a terminal a full battery if it is new, or if its size was edited.
func (m *Medium) fitBattery(t *scenario.Terminal) {
	s := &m.stations[t.Node]
	if s.spec == nil || s.spec.BatteryJoules != t.BatteryJoules {
		s.depleted = false
		m.air.SetBattery(t.Node, t.BatteryJoules)
	}
}

// OnAir counts airtime for the frame's session. One with no group has no frames of its own, and counts them all.
func (l *airListener) OnAir(from packet.Node, on packet.Channel, id frames.SessionID, length time.Duration) {
	for _, s := range l.sessions {
		if (s.setup.ID == id || s.spec.ChecksOnly()) && s.Measuring() {
			s.meter.OnAir(from, length)
			if channel := s.channelMeter(on); channel != nil {
				channel.OnAir(length)
			}
		}
	}
}

// Drained fails a terminal for good, as a fault with no end would.
func (l *airListener) Drained(n packet.Node) {
	m := (*Medium)(l)
	m.stations[n].depleted = true
	m.stations[n].failed = true
	for _, s := range m.sessions {
		s.cell.charge()
		s.noteDepleted(n)
	}
	m.updateStation(n)
	if m.wired.HasWire(n) {
		m.updateWires()
	}
}
