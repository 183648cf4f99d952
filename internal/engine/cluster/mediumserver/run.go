//go:build linux

package mediumserver

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/analysis/explain"
	"github.com/hoplab/hoplab/internal/analysis/timing"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// run is an operatorapi.Run and what has become of it.
type run struct {
	operatorapi.Run
	phase   operatorapi.Phase
	message string
	// session is set while it is Running, and final once it has Ended.
	session   *medium.Session
	final     operatorapi.RunStatus
	stopwatch timing.Stopwatch
	// sessionID and checks are set once it has started.
	sessionID frames.SessionID
	checks    *checks.Book
	abandoned bool
	// explainer is nil unless the session is explained and Running.
	explainer *explain.Explainer
	// drops are those of frames that never reached the core.
	drops            [drop.Reasons]int64
	disturbances     []operatorapi.Disturbance
	disturbanceCount int
}

func (l *loop) usesCell(s *scenario.Session) bool {
	definition, _ := l.protocols.Lookup(s.Protocol)
	return definition.UsesCell
}

func (l *loop) checkSession(s *scenario.Session) error {
	if _, err := l.protocols.Tuned(s.Protocol, s.Tuning()); err != nil {
		return err
	}
	if l.usesCell(s) && l.topology.Cell == nil {
		return fmt.Errorf("%s needs a topology with a cell", s.Protocol)
	}
	if !s.Group.IsMulticast() {
		return fmt.Errorf("the group %v is not a multicast address", s.Group)
	}
	for _, stay := range s.Members {
		if !l.medium.Has(stay.Node) {
			return fmt.Errorf("the member %v is not in the topology", stay.Node)
		}
	}
	for _, source := range s.Sources {
		if source.Node != packet.BaseStation && !l.medium.Has(source.Node) {
			return fmt.Errorf("the source %v is not in the topology", source.Node)
		}
		if source.PacketsPerSecond <= 0 {
			return fmt.Errorf("the source %s sends %v packets a second", l.medium.Name(source.Node), source.PacketsPerSecond)
		}
	}
	return nil
}

func (l *loop) missingOperator(r *run) string {
	if l.usesCell(&r.Session) && !l.operator.inControl() {
		return "waiting for the operator, which is the cellular network"
	}
	return ""
}

func (l *loop) start(r *run) {
	l.lastID++
	session, err := l.medium.Start(l.lastID, r.Session)
	if err != nil {
		r.phase, r.message = operatorapi.Refused, err.Error()
		return
	}
	r.phase, r.session, r.stopwatch.Limit = operatorapi.Running, session, cmp.Or(r.MaxLateness, timing.DefaultMaxLateness)
	r.explainer = explain.Attach(l.medium, session)
	r.sessionID, r.checks = l.lastID, checks.Open(l.medium, session, func(index int, check scenario.Check) { l.startCheck(r, index, check) })
	l.running = append(l.running, r)
	if session.Cell() != nil {
		l.operator.begin(r, nil)
	}
	l.log.Info("run started", "run", r.ID, "session", r.Session.Name)
}

func (l *loop) startCheck(r *run, index int, check scenario.Check) {
	switch p := l.peers[check.Node]; {
	case r.abandoned:
	case p == nil:
		r.checks.Finish(index, check.Node, checks.NotRun("its terminal was detached"))
	default:
		p.down.RunCheck(sidecarapi.CheckID{Session: r.sessionID, Index: index}, check)
		p.list()
	}
}

// stop ends a run whose results nobody wants.
func (r *run) stop() {
	r.abandoned = true
	r.session.Stop()
}

// underWay is true until the last check has ended, which can be after the session has.
func (r *run) underWay() bool {
	return r.phase == operatorapi.Running || r.phase == operatorapi.Ended && !r.checks.Done()
}

func (l *loop) runOf(id frames.SessionID) *run {
	for _, r := range l.running {
		if r.session.ID() == id {
			return r
		}
	}
	return nil
}

// ended keeps a run's status, and lets go of the medium that it ran on.
func (l *loop) ended(s *medium.Session) {
	r := l.runOf(s.ID())
	if r == nil {
		return
	}
	for _, p := range l.peers {
		if !l.pace.passesOver(&p.follower) {
			continue
		}
		for _, q := range p.questions { // It is at least this late, and would otherwise never count.
			l.sidecarHandled(q.due)
			r.heldBack(q.holds, l.queue.Now())
		}
	}
	if s.Cell() != nil && l.operator.inControl() {
		l.operator.signal(operatorapi.Signal{Kind: operatorapi.End, Session: s.ID()})
	}
	r.phase = operatorapi.Ended
	r.final, r.session, r.explainer = r.measured(l.pace.programs), nil, nil
	r.checks.SessionEnded()
	l.running = slices.DeleteFunc(l.running, func(other *run) bool { return other == r })
	l.unsettled = true
	l.log.Info("run ended", "run", r.ID, "elapsed", r.final.Elapsed, "overloaded", r.final.Timing.Overloaded)
}

// heldBack notes that the emulation went on without what a terminal was to do at the time due.
func (r *run) heldBack(due, until time.Duration) {
	if until-due > r.stopwatch.Limit {
		r.explainer.Late(due)
	}
}

// lose counts frames that the core has not seen.
func (l *loop) lose(id frames.SessionID, why drop.Reason, frames int64) {
	l.metrics.counts.lost[why] += frames
	if r := l.runOf(id); r != nil {
		r.drops[why] += frames
	}
}

func (r *run) disturb(kind operatorapi.DisturbanceKind, terminal string) {
	if r.disturbanceCount++; len(r.disturbances) < operatorapi.MaxDisturbances {
		r.disturbances = append(r.disturbances, operatorapi.Disturbance{Kind: kind, Terminal: terminal, At: r.session.Elapsed()})
	}
}

func (r *run) calm(kind operatorapi.DisturbanceKind, terminal string) {
	for i, d := range r.disturbances {
		if d.Kind == kind && d.Terminal == terminal && d.Until == 0 {
			r.disturbances[i].Until = max(r.session.Elapsed(), 1)
		}
	}
}

func (r *run) status(programs bool) (status operatorapi.RunStatus) {
	switch r.phase {
	case operatorapi.Ended:
		status = r.final
	case operatorapi.Running:
		status = r.measured(programs)
	default:
		return operatorapi.RunStatus{ID: r.ID, Phase: r.phase, Message: r.message}
	}
	if status.Checks = r.checks.Results(); r.underWay() {
		status.Phase = operatorapi.Running
	}
	return status
}

func (r *run) measured(programs bool) operatorapi.RunStatus {
	status := operatorapi.RunStatus{
		ID: r.ID, Phase: r.phase, Elapsed: r.session.Elapsed(), Results: r.session.Results(),
		Disturbances: slices.Clone(r.disturbances), DisturbanceCount: r.disturbanceCount,
		Timing: r.stopwatch.Timing(r.phase == operatorapi.Ended, programs),
	}
	for why, frames := range r.drops {
		if frames > 0 {
			status.Results.Drops[drop.Reason(why).String()] += frames
		}
	}
	if channel := r.session.Cell(); channel != nil {
		status.Plan = new(channel.Plan())
	}
	return status
}
