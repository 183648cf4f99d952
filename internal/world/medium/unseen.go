package medium

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// LoseUnseen counts a session's frame that was lost before it reached the medium.
func (m *Medium) LoseUnseen(id frames.SessionID, why drop.Reason) {
	if s := m.Session(id); s != nil && s.Measuring() {
		s.meter.Dropped(packet.NoNode, frames.Label{Kind: frames.Other}, why)
	}
}
