package virtual

import (
	"context"
	"fmt"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// steps is how many times a run pauses to report progress and look for cancellation.
const steps = 1000

// Options are the optional parts of a run.
type Options struct {
	// Protocols are those that the sessions can use.
	Protocols registry.Protocols
	// Progress is told, now and then, how much virtual time has passed.
	Progress func(done, total time.Duration)
	// Prepare is called before any session starts, to add observers.
	Prepare func(*Engine)
}

// Outcome is the end of a run, in the lab's order.
type Outcome struct {
	Sessions  []SessionOutcome
	Terminals []TerminalOutcome
}

// SessionOutcome is what a session measured.
type SessionOutcome struct {
	Name    string
	Results results.Results
	// Plan is the cellular network's last, if the protocol has one.
	Plan *cell.Plan
}

// TerminalOutcome is where a terminal was when the last session ended.
type TerminalOutcome struct {
	Name     string
	Node     packet.Node
	Position geo.Point
}

// Run starts all the lab's sessions at time 0, and runs until the last has ended.
func Run(ctx context.Context, lab scenario.Scenario, opts Options) (*Outcome, error) {
	e := New(lab.Topology)
	e.Medium.Protocols = opts.Protocols
	if opts.Prepare != nil {
		opts.Prepare(e)
	}
	var total time.Duration
	var sessions []*medium.Session
	for _, spec := range lab.Sessions {
		if spec.Duration <= 0 {
			return nil, fmt.Errorf("session %s has no duration, so it would never end", spec.Name)
		}
		s, err := e.Start(spec)
		if err != nil {
			return nil, err
		}
		sessions, total = append(sessions, s), max(total, spec.Duration)
	}
	for step := min(total/steps+1, time.Second); e.Queue.Now() < total; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		e.Queue.RunUntil(min(e.Queue.Now()+step, total))
		if opts.Progress != nil {
			opts.Progress(e.Queue.Now(), total)
		}
	}
	return OutcomeOf(e.Medium, sessions), nil
}

// OutcomeOf reads sessions that have ended.
func OutcomeOf(m *medium.Medium, sessions []*medium.Session) *Outcome {
	var out Outcome
	for _, s := range sessions {
		finished := SessionOutcome{Name: s.Spec().Name, Results: s.Results()}
		if s.Cell() != nil {
			finished.Plan = new(s.Cell().Plan())
		}
		out.Sessions = append(out.Sessions, finished)
	}
	for _, t := range m.Topology().Terminals {
		out.Terminals = append(out.Terminals, TerminalOutcome{Name: t.Name, Node: t.Node, Position: m.Position(t.Node)})
	}
	return &out
}
