package medium

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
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

// received is arrived for one receiver, by a way that has no signal.
func (m *Medium) received(at packet.Node, f *frames.Frame) {
	m.arrived(f, []radio.Outcome{{At: at}})
}

// arrived hands a frame to those of its receivers that work, and counts the copies that were lost.
func (m *Medium) arrived(f *frames.Frame, outcomes []radio.Outcome) {
	s := m.Session(f.Session)
	measured := s != nil && f.Label.Kind == frames.Data && (s.meter.AnyLeft() || s.tree.MayFollow(f))
	watched := measured || len(m.observers) > 0 || m.cards.interfaces != nil
	// The copies of one frame are mostly lost for one reason, and are counted together.
	var why drop.Reason
	var lost uint32
	for _, o := range outcomes {
		if o.Lost {
			if o.Why != why {
				s.countLost(f, why, lost)
				why, lost = o.Why, 0
			}
			lost++
			m.tellOfLoss(o.At, f, why)
			continue
		}
		port := m.port(o.At)
		f.Signal = o.Signal
		if port != nil && (!watched || m.admit(o.At, f, s)) {
			port.Receive(f)
		}
	}
	s.countLost(f, why, lost)
}

// admit has a frame's arrival measured and observed, and reports whether the terminal is to have it. s may be nil.
func (m *Medium) admit(at packet.Node, f *frames.Frame, s *Session) bool {
	if s != nil && f.Label.Kind == frames.Data {
		if s.meter.AnyLeft() && (f.To == at || f.To == packet.Broadcast) {
			s.meter.Reached(at, s.Elapsed())
		}
		s.tree.Received(at, f)
	}
	for _, o := range m.observers {
		o.Received(at, f)
	}
	if m.cards.interfaces == nil {
		return true
	}
	if m.air.IsRepeat(at, f) {
		return false
	}
	f.Interface = m.cards.arrivalAt(at, f)
	return true
}

// Lose counts a frame, or one receiver's copy of it, as lost. The frame stays the caller's.
func (m *Medium) Lose(at packet.Node, f *frames.Frame, why drop.Reason) {
	m.Session(f.Session).countLost(f, why, 1)
	m.tellOfLoss(at, f, why)
}

func (m *Medium) tellOfLoss(at packet.Node, f *frames.Frame, why drop.Reason) {
	for _, o := range m.observers {
		o.Lost(at, f, why)
	}
}

// countLost does nothing for a frame of no session.
func (s *Session) countLost(f *frames.Frame, why drop.Reason, copies uint32) {
	if copies == 0 || s == nil || !s.Measuring() {
		return
	}
	s.meter.DroppedCopies(f.Channel, f.From, f.Label, why, copies)
	if channel := s.channelMeter(f.Channel); channel != nil {
		channel.Dropped(why, copies)
	}
}

// LoseUnread counts frames that programs sent faster than they could be read. Every running session counts them,
// since nobody saw which they were for.
func (m *Medium) LoseUnread(count uint32) {
	for _, s := range m.sessions {
		if s.Measuring() {
			s.meter.DroppedCopies(packet.AnyChannel, packet.NoNode, frames.Label{Kind: frames.Other}, drop.SlowTerminal, count)
		}
	}
}

// airListener keeps radio.Listener's methods out of the Medium's own.
type airListener Medium

func (l *airListener) Transmitting(f *frames.Frame, attempt int) {
	(*Medium)(l).transmitted(f, attempt)
}

func (l *airListener) Arrived(f *frames.Frame, outcomes []radio.Outcome) {
	(*Medium)(l).arrived(f, outcomes)
}

func (l *airListener) Discarded(f *frames.Frame, why drop.Reason) { (*Medium)(l).Lose(f.From, f, why) }

func (l *airListener) Failed(f *frames.Frame) {
	if port := (*Medium)(l).port(f.From); port != nil && f.Session != 0 {
		port.SendFailed(f)
	}
}
