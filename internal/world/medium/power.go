package medium

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// power is a terminal's supply. One that is off has failed, and its engine also ends its programs.
type power struct {
	// off is the outcome of the faults and of SetPower.
	off bool
	// heldOff says that SetPower has it off. Faults that began before overruledBefore were ended by SetPower.
	heldOff         bool
	overruledBefore time.Duration
}

// SetPower switches a terminal off until it is switched on again. Switching it on also ends the powerOff faults
// that have begun, and leaves later ones as they are.
func (m *Medium) SetPower(n packet.Node, on bool) {
	if !m.Has(n) {
		return
	}
	supply := &m.stations[n].power
	supply.heldOff = !on
	if on {
		supply.overruledBefore = m.queue.Now() + 1
	}
	m.applyFaults()
}

// IsOff reports whether a terminal of the topology has no power. An empty battery stops only the radio, and does not count.
func (m *Medium) IsOff(n packet.Node) bool { return m.Has(n) && m.stations[n].power.off }

// StaysOff is IsOff, once any fault that ends at this very instant has ended.
func (m *Medium) StaysOff(n packet.Node) bool {
	endsNow := func(f scenario.Fault) bool { return f.PowerOff && f.Terminal == n && f.Until == m.queue.Now() }
	if m.IsOff(n) && slices.ContainsFunc(m.topology.Faults, endsNow) {
		m.applyFaults()
	}
	return m.IsOff(n)
}

func (m *Medium) isOverruled(f scenario.Fault) bool {
	return f.PowerOff && m.Has(f.Terminal) && f.At < m.stations[f.Terminal].power.overruledBefore
}

// switchPower takes the terminals that faults have off.
func (m *Medium) switchPower(off map[packet.Node]bool) {
	for _, t := range m.topology.Terminals {
		supply := &m.stations[t.Node].power
		was := supply.off
		supply.off = supply.heldOff || off[t.Node]
		if supply.off != was && m.Switched != nil {
			m.Switched(t.Node, !supply.off)
		}
	}
}
