package virtual

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

const (
	// steps is how many times a run reports its progress.
	steps = 1000
	// slice is the most virtual time that is worked through with no look for cancellation.
	slice = time.Millisecond
	// patience is how long a run that was cancelled is waited for, by the wall clock.
	patience = 200 * time.Millisecond
)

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

// Run starts all the lab's sessions at time 0, and runs until the last has ended. If a protocol fails, the error is
// a *terminal.Failure, and the outcome is what there was by then.
//
// It returns soon after ctx ends, even from one long step, such as a crowd's or a protocol's that never ends.
// That step then goes on in the background, and may still call the observers.
func Run(ctx context.Context, lab scenario.Scenario, opts Options) (*Outcome, error) {
	type ending struct {
		outcome *Outcome
		err     error
	}
	ended := make(chan ending, 1)
	go func() {
		outcome, err := run(ctx, lab, opts)
		ended <- ending{outcome, err}
	}()
	select {
	case e := <-ended:
		return e.outcome, e.err
	case <-ctx.Done():
	}
	select {
	case <-ended:
	case <-time.After(patience):
	}
	return nil, ctx.Err()
}

func run(ctx context.Context, lab scenario.Scenario, opts Options) (*Outcome, error) {
	e := New(lab.Topology)
	e.Medium.Protocols = opts.Protocols
	if opts.Prepare != nil {
		opts.Prepare(e)
	}
	var sessions []*medium.Session
	err := e.play(ctx, lab.Sessions, opts.Progress, func(s *medium.Session) { sessions = append(sessions, s) })
	if _, failed := errors.AsType[*terminal.Failure](err); failed {
		_ = e.stopAll() // Observers ask for the protocols' states, which may well fail again.
	} else if err != nil {
		return nil, err
	}
	return OutcomeOf(e.Medium, sessions), err
}

func (e *Engine) play(ctx context.Context, specs []scenario.Session, progress func(done, total time.Duration), started func(*medium.Session)) (err error) {
	defer terminal.Catch(&err)
	var total time.Duration
	for _, spec := range specs {
		if spec.Duration <= 0 {
			return fmt.Errorf("session %s has no duration, so it would never end", spec.Name)
		}
		s, err := e.Start(spec)
		if err != nil {
			return err
		}
		started(s)
		total = max(total, spec.Duration)
	}
	for step := min(total/steps+1, time.Second); e.Queue.Now() < total; {
		if err := e.runUntil(ctx, min(e.Queue.Now()+step, total)); err != nil {
			return err
		}
		if progress != nil {
			progress(e.Queue.Now(), total)
		}
	}
	return nil
}

func (e *Engine) runUntil(ctx context.Context, end time.Duration) error {
	for ctx.Err() == nil && e.Queue.Now() < end {
		next, pending := e.Queue.Next()
		if !pending {
			next = end
		}
		e.Queue.RunUntil(min(next, end-slice) + slice)
	}
	return ctx.Err()
}

func (e *Engine) stopAll() (err error) {
	defer terminal.Catch(&err)
	for _, s := range e.Medium.Sessions() {
		s.Stop()
	}
	return nil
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
