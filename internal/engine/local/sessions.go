//go:build linux

package local

import (
	"context"
	"net/netip"
	"path/filepath"
	"slices"
	"sync"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/conclude"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
)

// newsGap gathers what happens close together into one Change, since reading a large run's figures holds the loop up.
const newsGap = 100 * time.Millisecond

// dyingTime lets a program that the last check brought down be seen to crash, before the verdict.
const dyingTime = 100 * time.Millisecond

// sessions are a lab's, while they run. It implements life.Engine, and belongs to the loop's goroutine.
type sessions struct {
	lab  *lab
	loop *loop
	// runs are in the order of the lab's Sessions.
	runs    []*life.Run
	started time.Time
	// overflowed says that the runs have been told of a full table of neighbours.
	overflowed bool
	// inBackground runs a check on a goroutine of its own, with a context that ends with the sessions.
	inBackground func(func(context.Context))

	// news holds the one Change that has yet to be taken. The next is made when gather fires.
	news   chan Change
	gather *clock.Timer
}

// runSessions starts them all at time 0, on a new medium, as the virtual engine does. The terminals' programs end with programs.
func (l *lab) runSessions(ctx, programs context.Context, loop *loop, options Options, began time.Time) (err error) {
	defer terminal.Catch(&err)
	loop.replace(l.Scenario.Topology)
	loop.engine.Medium.Protocols = l.Protocols()
	if options.Prepare != nil {
		options.Prepare(l.Lab, loop.engine, loop.later)
	}
	s := &sessions{lab: l, loop: loop, news: make(chan Change, 1)}
	// No check may outlive the hosts that start its command.
	checking := tasks{clock: l.clock}
	lasting, endChecks := context.WithCancel(context.WithoutCancel(ctx))
	defer checking.Wait()
	defer endChecks()
	s.inBackground = func(check func(context.Context)) { checking.Go(func() { check(lasting) }) }
	s.gather = loop.engine.Queue.NewTimer(s.offerNews)
	if err := s.start(); err != nil {
		return err
	}
	s.followPower(programs)
	if options.Started != nil {
		options.Started(l.Lab, time.Since(began), l.logFolder())
	}
	var telling sync.WaitGroup
	defer telling.Wait()
	defer close(s.news)
	telling.Go(func() {
		for change := range s.news {
			if options.Changed != nil {
				options.Changed(l.Lab, change)
			}
		}
	})
	l.pods.watch(func() { loop.later(s.changed) })
	s.offerNews()
	return s.finish(ctx)
}

func (l *lab) hasChecks() bool {
	return slices.ContainsFunc(l.Scenario.Sessions, func(s scenario.Session) bool { return len(s.Checks) > 0 })
}

// logFolder is where the lab's logs are, or will be.
func (l *lab) logFolder() string {
	if !l.hasChecks() && !l.Scenario.Topology.HasPrograms() {
		return ""
	}
	folder, err := l.pods.logs.open()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, l.pods.subfolder)
}

func (s *sessions) start() error {
	e := s.loop.engine
	s.started = time.Now()
	if s.lab.clock != nil {
		s.lab.clock.ForgetPacing()
	}
	var groups []netip.Addr
	for i, session := range s.lab.Sessions {
		spec, maxLateness := conclude.Settings(session, s.lab.Scenario.Sessions[i])
		r, err := life.Start(s, e.Medium, frames.SessionID(i+1), spec, maxLateness)
		if err != nil {
			return err
		}
		e.ServeCell(r.Session())
		s.runs = append(s.runs, r)
		if spec.Group.IsValid() {
			groups = append(groups, spec.Group)
		}
		start := metav1.NewTime(s.started)
		session.Status = v1alpha1.MulticastSessionStatus{
			Phase: v1alpha1.PhaseRunning,
			Run:   &v1alpha1.CurrentRun{QueueTime: start, Run: v1alpha1.Run{Number: 1, StartTime: &start}},
		}
	}
	s.loop.running = slices.Clone(s.runs)
	s.loop.follow(groups)
	return nil
}

// finish runs the loop until every session has its verdict. The end of ctx is the due end of those that have no duration.
func (s *sessions) finish(ctx context.Context) error {
	err := s.loop.run(ctx, s.over)
	if err != nil && ctx.Err() == nil {
		return err
	}
	cutShort := false
	for i, r := range s.runs {
		if s.lab.Scenario.Sessions[i].Duration > 0 && r.Stage() != life.Over {
			r.Interrupt()
			cutShort = true
		} else {
			r.End()
		}
	}
	for _, r := range s.runs {
		if cutShort {
			r.Interrupt()
		}
	}
	if err := s.loop.run(context.WithoutCancel(ctx), s.over); err != nil {
		return err
	}
	if s.lab.hasChecks() && s.lab.Scenario.Topology.HasPrograms() {
		s.loop.pause(dyingTime)
	}
	s.lab.ConcludeTopology(virtual.OutcomeOf(s.loop.engine.Medium, nil).Terminals)
	s.news <- s.update()
	if cutShort {
		return ErrInterrupted
	}
	return nil
}

func (s *sessions) over() bool {
	return !slices.ContainsFunc(s.runs, func(r *life.Run) bool { return r.Stage() != life.Over })
}

func (s *sessions) HasPrograms() bool { return s.loop.heard || s.lab.Scenario.Topology.HasPrograms() }

func (s *sessions) SessionEnding(r *life.Run) {
	s.loop.flush() // A delivery can be taken back only until now.
	s.loop.running = slices.DeleteFunc(s.loop.running, func(other *life.Run) bool { return other == r })
	s.changed()
}

func (s *sessions) StartCheck(r *life.Run, index int, check scenario.Check) {
	h := s.lab.host(check.Node)
	b := h.boot
	session := s.lab.Sessions[slices.Index(s.runs, r)].Name
	s.inBackground(func(ctx context.Context) {
		result, up := awaitBoot(ctx, h.clock, b, check)
		if up {
			result = s.lab.pods.check(ctx, h, session, check)
		}
		s.loop.later(func() {
			r.FinishCheck(index, check.Node, result)
			s.changed()
		})
	})
}

func (s *sessions) changed() {
	if !s.gather.Running() {
		s.gather.Reset(newsGap)
	}
}

// offerNews never waits for the reader, who may be held up by a full pipe.
func (s *sessions) offerNews() {
	if len(s.news) > 0 {
		s.changed()
		return
	}
	s.news <- s.update()
}

// update brings each session's status up to date, with a verdict once its run is over.
func (s *sessions) update() (change Change) {
	s.noteOverflow()
	crashes := s.lab.pods.crashedSince(s.started)
	for i, session := range s.lab.Sessions {
		status := &session.Status
		if !status.Phase.Finished() {
			progress := s.runs[i].Progress()
			change.Checks = append(change.Checks, newChecks(status.Checks, progress.Checks)...)
			for _, crash := range conclude.Record(status, &progress, crashes, s.lab.Names()) {
				if !slices.Contains(change.Crashes, crash) {
					change.Crashes = append(change.Crashes, crash)
				}
			}
			status.Run.VirtualTime = s.loop.virtualTime()
			if s.runs[i].Stage() == life.Over {
				status.Run.EndTime = new(metav1.Now())
				ending := conclude.Verdict(session, &progress, len(s.lab.Scenario.Sessions[i].Checks))
				ending = s.lab.JudgeBaseline(i, ending).InVirtualTime(status.Run.VirtualTime)
				experiment.Finish(session, ending.Without(s.lab.LeftOut), progress.Elapsed)
			} else {
				status.Conditions = []metav1.Condition{{
					Type: v1alpha1.ConditionReady, Status: metav1.ConditionUnknown, Reason: string(v1alpha1.PhaseRunning),
					Message: "running on this machine" + conclude.Troubles(status),
				}}
			}
		}
		change.Sessions = append(change.Sessions, session.DeepCopy())
	}
	return change
}

// newChecks takes two lists in the same order, of which the second has all that the first has.
func newChecks(before, after []results.Check) (added []results.Check) {
	for _, check := range after {
		if len(before) > 0 && before[0].Name == check.Name && before[0].Terminal == check.Terminal {
			before = before[1:]
		} else {
			added = append(added, check)
		}
	}
	return added
}
