package record

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// World is a medium whose terminals are in the same process.
type World interface {
	Parts() (*medium.Medium, *clock.Queue)
	// State is a terminal's part in a session.
	State(frames.SessionID, packet.Node) protocol.State
}

// Attach records a run of the lab in virtual time. It must be called before any session starts.
func (r *Recording) Attach(w World, lab scenario.Scenario) { r.attach(w, IntervalFor(lab)) }

// AttachLive records, from now on, a world that follows the wall clock.
func (r *Recording) AttachLive(w World) { r.attach(w, liveInterval) }

func (r *Recording) attach(w World, interval time.Duration) {
	m, queue := w.Parts()
	m.Observe(NewSampler(m, queue, interval, func(u *Update) {
		for i := range u.Sample.Sessions {
			session := &u.Sample.Sessions[i]
			for _, t := range u.Layout.Terminals {
				session.SetState(t.Node, w.State(session.ID, t.Node))
			}
		}
		r.Add(u)
	}))
}
