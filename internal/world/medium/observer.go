package medium

import (
	"slices"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Observer watches a medium without changing what happens in it. Frames are only lent.
type Observer interface {
	// Transmitted is called as a frame starts on the air, the cell or a wire. attempt is 1, or more for a retry.
	Transmitted(f *frames.Frame, attempt int)
	Received(at packet.Node, f *frames.Frame)
	Lost(at packet.Node, f *frames.Frame, why drop.Reason)
	// Reported passes on a terminal's report, and the base station's of the packets that it sends.
	Reported(r terminal.Report)
	MembershipChanged(s *Session, n packet.Node, member bool)
	Planned(s *Session, plan cell.Plan)
	// Started comes before anything else of a session, and Ended while its terminals still hold their state.
	Started(s *Session)
	Ended(s *Session)
}

// Observe adds an observer until stop is called.
func (m *Medium) Observe(o Observer) (stop func()) {
	m.observers = append(slices.Clip(m.observers), o)
	return func() {
		m.observers = slices.DeleteFunc(slices.Clone(m.observers), func(other Observer) bool { return other == o })
	}
}

// Unobservant ignores everything. An Observer embeds it to leave out the methods that it has no use for.
type Unobservant struct{}

func (Unobservant) Transmitted(*frames.Frame, int)                {}
func (Unobservant) Received(packet.Node, *frames.Frame)           {}
func (Unobservant) Lost(packet.Node, *frames.Frame, drop.Reason)  {}
func (Unobservant) Reported(terminal.Report)                      {}
func (Unobservant) MembershipChanged(*Session, packet.Node, bool) {}
func (Unobservant) Planned(*Session, cell.Plan)                   {}
func (Unobservant) Started(*Session)                              {}
func (Unobservant) Ended(*Session)                                {}
