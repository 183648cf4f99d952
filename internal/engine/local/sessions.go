//go:build linux

package local

import (
	"context"
	"net/netip"
	"os"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/timing"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
)

// run is one session's.
type run struct {
	medium.Unobservant
	lab       *lab
	loop      *loop
	session   *medium.Session
	book      *checks.Book
	stopwatch timing.Stopwatch
	crashes   []v1alpha1.Crash
}

// Ended implements medium.Observer.
func (r *run) Ended(s *medium.Session) {
	if s == r.session {
		r.loop.stopwatches = slices.DeleteFunc(r.loop.stopwatches, func(other *timing.Stopwatch) bool { return other == &r.stopwatch })
		r.crashes = r.lab.pods.crashedSince(r.loop.origin)
		r.book.SessionEnded()
	}
}

func (r *run) startCheck(index int, check scenario.Check) {
	h := r.lab.hosts[check.Node-1]
	go func() {
		result := checks.Run(check.Timeout, func(output *os.File) (checks.Process, error) {
			return h.start(h.programIn(check.Container, check.Command), [3]*os.File{r.lab.pods.nothing, output, output}, false)
		})
		r.loop.later(func() { r.book.Finish(index, check.Node, result) })
	}()
}

// runSessions starts them all at time 0, on a new medium, as the virtual engine does.
func (l *lab) runSessions(ctx context.Context, loop *loop, options Options, began time.Time) error {
	loop.replace(l.Scenario.Topology)
	e := loop.engine
	e.Medium.Protocols = l.Protocols()
	if options.Prepare != nil {
		options.Prepare(l.Lab, e, loop.later)
	}
	var runs []*run
	var sessions []*medium.Session
	var groups []netip.Addr
	for i, spec := range l.Scenario.Sessions {
		settings := l.Sessions[i].Spec.Cluster
		spec.Explain = spec.Explain || settings.ExplainOrDefault()
		session, err := e.Start(spec)
		if err != nil {
			return err
		}
		r := &run{lab: l, loop: loop, session: session, stopwatch: timing.Stopwatch{Limit: timing.DefaultMaxLateness}}
		if settings != nil && settings.MaxLateness != nil {
			r.stopwatch.Limit = settings.MaxLateness.Duration
		}
		r.book = checks.Open(e.Medium, session, r.startCheck)
		e.Medium.Observe(r)
		runs, sessions, groups = append(runs, r), append(sessions, session), append(groups, spec.Group)
		loop.stopwatches = append(loop.stopwatches, &r.stopwatch)
	}
	loop.follow(groups)
	if options.Started != nil {
		options.Started(l.Lab, time.Since(began))
	}
	started := time.Now()
	over := func() bool {
		return !slices.ContainsFunc(runs, func(r *run) bool { return !r.session.Ended() || !r.book.Done() })
	}
	if err := loop.run(ctx, over); err != nil {
		if ctx.Err() == nil || slices.ContainsFunc(sessions, func(s *medium.Session) bool { return !s.Ended() && s.Spec().Duration > 0 }) {
			return err
		}
		for _, s := range sessions {
			s.Stop()
		}
		if err := loop.run(context.WithoutCancel(ctx), over); err != nil {
			return err
		}
	}
	extras := make([]experiment.RealTime, len(runs))
	for i, r := range runs {
		programs := loop.heard || l.Scenario.Topology.HasPrograms()
		extras[i] = experiment.RealTime{
			Start: started, Elapsed: r.session.Elapsed(), Timing: r.stopwatch.Timing(true, programs), Checks: r.book.Results(), Crashes: r.crashes,
		}
	}
	l.Conclude(virtual.OutcomeOf(e.Medium, sessions), extras)
	return nil
}
