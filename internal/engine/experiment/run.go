package experiment

import (
	"context"
	"fmt"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/input/manifest"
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

// Run runs the lab's sessions together in virtual time, and writes the status of its objects.
func (l *Lab) Run(ctx context.Context, options virtual.Options) error {
	options.Protocols = l.protocols
	outcome, err := virtual.Run(ctx, l.Scenario, options)
	if err != nil {
		return fmt.Errorf("RadioTopology %s: %w", l.Topology.Name, err)
	}
	l.Conclude(outcome)
	return nil
}
