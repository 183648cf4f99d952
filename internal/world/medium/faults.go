package medium

import (
	"math"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// faults is the effect of the topology's scripted faults at this moment.
type faults struct {
	timer   *clock.Timer
	cellOut bool
	cut     []pair
	// links are all the radio's overrides, and set those of them that came from SetLink.
	links, set []radio.Link
}

// applyFaults works out afresh what is out of service, so that overlapping faults and edits need no care.
func (m *Medium) applyFaults() {
	now := m.queue.Now()
	links, next := m.listedLinks(now)
	failed := map[packet.Node]bool{}
	off := map[packet.Node]bool{}
	cellOut := false
	var cut []pair
	for _, f := range m.topology.Faults {
		if now < f.At {
			next = min(next, f.At)
			continue
		}
		if f.Until != 0 {
			if now >= f.Until {
				continue
			}
			next = min(next, f.Until)
		}
		switch a, b := f.Between[0], f.Between[1]; {
		case f.Cell:
			cellOut = true
		case m.isOverruled(f):
		case f.PowerOff:
			off[f.Terminal] = true
		case f.Terminal != packet.NoNode:
			failed[f.Terminal] = true
		default:
			if !f.SparesRadio {
				links = append(links, radio.Link{A: a, B: b, Down: true})
			}
			if !f.SparesWire {
				cut = append(cut, f.Between)
			}
		}
	}
	for _, link := range m.faults.set {
		if link.Down {
			cut = append(cut, pair{link.A, link.B})
		}
	}
	m.faults.timer.ResetAt(next)
	if next == math.MaxInt64 {
		m.faults.timer.Stop()
	}

	for _, s := range m.sessions {
		s.cell.charge()
	}
	m.faults.cellOut, m.faults.cut = cellOut, cut
	m.revision++
	m.faults.links = append(links, m.faults.set...)
	m.air.SetLinks(m.faults.links)
	m.switchPower(off)
	for _, t := range m.topology.Terminals {
		if m.IsOff(t.Node) {
			failed[t.Node] = true
		}
		m.stations[t.Node].failed = failed[t.Node] || m.stations[t.Node].depleted
	}
	for _, t := range m.topology.Terminals {
		if failed[t.Node] { // first, so that it does not hear of its own wires going down
			m.updateStation(t.Node)
		}
	}
	m.updateWires()
	for _, t := range m.topology.Terminals {
		m.updateStation(t.Node)
	}
}

// CellWorks reports whether the topology has a cell, and it is not out.
func (m *Medium) CellWorks() bool { return m.topology.Cell != nil && !m.faults.cellOut }
