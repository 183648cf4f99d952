package record

import (
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// Attach records a run of the lab on the virtual engine. It goes in virtual.Options.Prepare.
func (r *Recording) Attach(e *virtual.Engine, lab scenario.Scenario) {
	e.Medium.Observe(NewSampler(e.Medium, &e.Queue, IntervalFor(lab), func(u *Update) {
		for i := range u.Sample.Sessions {
			session := &u.Sample.Sessions[i]
			for _, t := range u.Layout.Terminals {
				session.SetState(t.Node, e.State(session.ID, t.Node))
			}
		}
		r.Add(u)
	}))
}
