package medium

import (
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Absent reports whether a terminal of the topology has yet to enter the scene, or has left it.
func (m *Medium) Absent(n packet.Node) bool { return int(n) < len(m.stations) && m.stations[n].absent }

// followPresence takes a terminal into or out of the scene, and waits for the next change.
func (m *Medium) followPresence(n packet.Node) {
	s := &m.stations[n]
	present, until := s.spec.Mobility.Presence(m.queue.Now())
	if until != mobility.Forever {
		if s.presence == nil {
			s.presence = m.queue.NewTimer(func() { m.followPresence(n) })
		}
		s.presence.ResetAt(until)
	}
	if s.absent != present {
		return
	}
	s.absent = !present
	if present && m.wired.HasWire(n) {
		m.updateWires()
	}
	m.updateStation(n)
	if !present && m.wired.HasWire(n) {
		m.updateWires()
	}
	for _, session := range m.sessions {
		session.updateMembership(n)
	}
}
