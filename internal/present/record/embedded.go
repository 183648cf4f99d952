package record

import (
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Attach records a run of the lab on the virtual engine. It goes in virtual.Options.Prepare.
func (r *Recording) Attach(e *virtual.Engine, lab scenario.Scenario) { r.attach(e, IntervalFor(lab)) }

// AttachLive records, from now on, an engine that follows the wall clock.
func (r *Recording) AttachLive(e *virtual.Engine) { r.attach(e, liveInterval) }

func (r *Recording) attach(e *virtual.Engine, interval time.Duration) {
	e.Medium.Observe(NewSampler(e.Medium, &e.Queue, interval, func(u *Update) {
		for i := range u.Sample.Sessions {
			session := &u.Sample.Sessions[i]
			for _, t := range u.Layout.Terminals {
				session.SetState(t.Node, e.State(session.ID, t.Node))
			}
		}
		r.Add(u)
	}))
}
