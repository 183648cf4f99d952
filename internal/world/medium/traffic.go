package medium

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Transmit implements terminal.Medium.
func (m *Medium) Transmit(f *frames.Frame) {
	s := m.Session(f.Session)
	if f.Channel != packet.AnyChannel && !m.canChoose(f) {
		f.Channel = packet.AnyChannel
		m.discard(f, drop.Malformed)
		return
	}
	f.Bundle = s != nil && f.Label.Kind == frames.Data && f.HoldsOthers(s.spec.Group)
	switch {
	case !m.Works(f.From):
		m.discard(f, drop.TerminalDown)
	case f.Session == frames.Unicast:
		m.sendUnicast(f)
	case isBridged(f, s):
		m.sendBridged(f)
	case f.Via == packet.Wire && s != nil:
		m.sendByWire(f)
	case f.Via == packet.Air && !m.wired.HasRadio(f.From):
		m.discard(f, drop.NoRoute)
	case f.Via == packet.Air:
		m.air.Send(f)
	case f.Via == packet.Cell && s != nil && s.cell != nil:
		s.cell.uplink(f)
	default:
		m.discard(f, drop.NoRoute)
	}
}

func (m *Medium) discard(f *frames.Frame, why drop.Reason) {
	m.Lose(f.From, f, why)
	m.pool.Put(f)
}

func (m *Medium) transmitted(f *frames.Frame, attempt int) {
	if s := m.Session(f.Session); s != nil && attempt == 1 {
		if s.Measuring() {
			s.meter.Transmitted(f)
			if channel := s.channelMeter(f.Channel); channel != nil {
				channel.Transmitted(f.Label.Kind)
			}
		}
		s.tree.Transmitted(f)
	}
	for _, o := range m.observers {
		o.Transmitted(f, attempt)
	}
}

func (m *Medium) received(at packet.Node, f *frames.Frame) {
	if port := m.port(at); port != nil {
		if s := m.Session(f.Session); s != nil && f.Label.Kind == frames.Data {
			if s.meter.AnyLeft() && (f.To == at || f.To == packet.Broadcast) {
				s.meter.Reached(at, s.Elapsed())
			}
			s.tree.Received(at, f)
		}
		for _, o := range m.observers {
			o.Received(at, f)
		}
		if m.cards.interfaces != nil {
			if m.air.IsRepeat(at, f) {
				return
			}
			f.Interface = m.cards.arrivalAt(at, f)
		}
		port.Receive(f)
	}
}

// Lose counts a frame, or one receiver's copy of it, as lost. The frame stays the caller's.
func (m *Medium) Lose(at packet.Node, f *frames.Frame, why drop.Reason) {
	if s := m.Session(f.Session); s != nil && s.Measuring() {
		s.meter.DroppedOn(f.Channel, f.From, f.Label, why)
		if channel := s.channelMeter(f.Channel); channel != nil {
			channel.Dropped(why)
		}
	}
	for _, o := range m.observers {
		o.Lost(at, f, why)
	}
}

// LoseUnread counts frames that programs sent faster than they could be read. Every running session counts them,
// since nobody saw which they were for.
func (m *Medium) LoseUnread(count uint32) {
	for _, s := range m.sessions {
		if s.Measuring() {
			s.meter.DroppedUnread(count)
		}
	}
}

// airListener keeps radio.Listener's methods out of the Medium's own.
type airListener Medium

func (l *airListener) Transmitting(f *frames.Frame, attempt int) {
	(*Medium)(l).transmitted(f, attempt)
}

func (l *airListener) Received(at packet.Node, f *frames.Frame) { (*Medium)(l).received(at, f) }

func (l *airListener) Lost(at packet.Node, f *frames.Frame, why drop.Reason) {
	(*Medium)(l).Lose(at, f, why)
}

func (l *airListener) Failed(f *frames.Frame) {
	if port := (*Medium)(l).port(f.From); port != nil && f.Session != 0 {
		port.SendFailed(f)
	}
}
