package medium

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// LoseUnseen counts a frame that was lost before any observer could see it. Every running session counts one that is in none.
func (m *Medium) LoseUnseen(id frames.SessionID, why drop.Reason) {
	for _, s := range m.sessions {
		if (id == 0 || id == s.setup.ID) && s.Measuring() {
			s.meter.Dropped(packet.NoNode, frames.Label{Kind: frames.Other}, why)
		}
	}
}

// TakeBack uncounts a delivery that a member's radio0 then refused.
func (m *Medium) TakeBack(at packet.Node, receipt terminal.Receipt) {
	s := m.Session(receipt.Session)
	if s == nil || !s.meter.TakeBack(at, receipt.Data, int(receipt.Bytes), receipt.At-s.start) {
		return
	}
	label := frames.Label{Kind: frames.Data, Data: receipt.Data}
	m.Report(terminal.Report{Kind: terminal.Dropped, Session: receipt.Session, Terminal: at, Reason: drop.RadioDown, Label: label})
}
