package experiment

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

// Run runs the labs, and gives all the objects with their status.
func (e *Experiment) Run(ctx context.Context) (*manifest.Objects, error) {
	if err := RunSideBySide(ctx, e.Labs, nil, nil); err != nil {
		return nil, err
	}
	return e.Objects(), nil
}

// Objects gives all the objects, fleets' Terminals included. Those of a lab that has run have their status.
func (e *Experiment) Objects() *manifest.Objects {
	objects := &manifest.Objects{ConfigMaps: e.ConfigMaps}
	for _, lab := range e.Labs {
		objects.Topologies = append(objects.Topologies, lab.Topology)
		objects.Terminals = append(objects.Terminals, lab.Terminals...)
		objects.Sessions = append(objects.Sessions, lab.Sessions...)
	}
	return objects
}

// Duration is the virtual time that the lab's longest session takes.
func (l *Lab) Duration() time.Duration {
	var longest time.Duration
	for _, session := range l.Scenario.Sessions {
		longest = max(longest, session.Duration)
	}
	return longest
}

// Explain makes the lab's runs give the cause of each missed delivery.
func (l *Lab) Explain() {
	for i := range l.Scenario.Sessions {
		l.Scenario.Sessions[i].Explain = true
	}
}

// Run runs the lab's sessions together in virtual time, with one seed, and writes the status of its objects.
// If a protocol fails, the error is a *ProtocolError.
func (l *Lab) Run(ctx context.Context, options virtual.Options) error {
	options.Protocols = l.protocols
	outcome, err := virtual.Run(ctx, l.Scenario, options)
	if failure, failed := errors.AsType[*terminal.Failure](err); failed {
		l.concludeFailure(outcome, failure)
		return &ProtocolError{Lab: l, Failure: failure}
	}
	if err != nil {
		return fmt.Errorf("RadioTopology %s: %w", l.Topology.Name, err)
	}
	l.Conclude(outcome)
	return nil
}

// ProtocolError is a protocol's failure in a lab, whose objects have the status of that moment.
type ProtocolError struct {
	Lab     *Lab
	Failure *terminal.Failure
}

func (e *ProtocolError) Error() string { return e.Failure.Error() }
func (e *ProtocolError) Unwrap() error { return e.Failure }

func (l *Lab) concludeFailure(outcome *virtual.Outcome, failure *terminal.Failure) {
	l.ConcludeTopology(outcome.Terminals)
	for i, session := range l.Sessions {
		session.Status = v1alpha1.MulticastSessionStatus{Partial: true}
		if i < len(outcome.Sessions) { // It may have failed as it started.
			session.Status.Results = &outcome.Sessions[i].Results
		}
		Finish(session, verdict.Ending{Reason: v1alpha1.ReasonInterrupted, Message: failure.Summary()}, failure.At)
	}
}
