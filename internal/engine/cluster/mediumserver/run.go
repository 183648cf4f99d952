//go:build linux

package mediumserver

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// run is an operatorapi.Run and what has become of it. It implements life.Engine.
type run struct {
	operatorapi.Run
	loop *loop
	// life is nil until it starts. Until then message says what it waits for, or why it was refused.
	life    *life.Run
	refused bool
	message string
	// unproven is set from the session's end until the sidecars have borne out all that their twins reported in it.
	// It is the number of the last question that does so.
	unproven uint64
	// trail is nil unless it is Recorded and has started.
	trail *trail
}

const twinsAreOff = "a session has turned twins off"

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
	if !s.Group.IsMulticast() && !s.ChecksOnly() {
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
	if r.NoTwins {
		for _, p := range l.peers {
			p.wean(twinsAreOff)
		}
	}
	if r.Recorded {
		l.record(r)
	}
	l.lastID++
	started, err := life.Start(r, l.medium, l.lastID, r.Session, r.MaxLateness)
	if err != nil {
		r.refuse(err)
		return
	}
	r.life = started
	l.running = append(l.running, r)
	if started.Session().Cell() != nil {
		l.operator.begin(r, nil)
	}
	l.log.Info("run started", "run", r.ID, "session", r.Session.Name)
}

func (r *run) refuse(why error) {
	r.refused = true
	r.message = why.Error()
}

func (r *run) waiting() bool { return r.life == nil && !r.refused }

func (r *run) running() bool { return r.life != nil && r.life.Stage() == life.Running }

// underWay is true until the last check has ended and the figures are proven, which can be after the session has ended.
func (r *run) underWay() bool {
	return r.life != nil && (r.life.Stage() != life.Over || r.unproven != 0)
}

// restsOn reports whether the run's figures still depend on what a sidecar says.
func (r *run) restsOn(p *peer) bool { return r.running() || p.owesProof(r.unproven) }

func (l *loop) concludeProven() {
	for _, r := range l.runs {
		if r.unproven == 0 || r.awaitsProof() {
			continue
		}
		r.unproven = 0
		l.unsettled = true
	}
}

func (r *run) awaitsProof() bool {
	for _, p := range r.loop.peers {
		if p.owesProof(r.unproven) {
			return true
		}
	}
	return false
}

func (l *loop) runOf(id frames.SessionID) *run {
	for _, r := range l.running {
		if r.life.ID() == id {
			return r
		}
	}
	return nil
}

// nextEnd is when the duration of some running session is next over, which can be Never.
func (l *loop) nextEnd() lockstep.Moment {
	next := lockstep.Never
	for _, r := range l.running {
		if r.Session.Duration > 0 {
			left := r.Session.Duration - r.life.Session().Elapsed()
			next = lockstep.Earlier(next, lockstep.StartOf(l.queue.Now()+left))
		}
	}
	return next
}

func (r *run) HasPrograms() bool { return r.loop.pace.programs }

func (r *run) StartCheck(_ *life.Run, index int, check scenario.Check) {
	p := r.loop.peers[check.Node]
	if p == nil {
		r.life.AbandonChecks(check.Node, "its terminal was detached")
		return
	}
	p.down.RunCheck(sidecarapi.CheckID{Session: r.life.ID(), Index: index}, check)
	p.enqueue()
}

func (r *run) SessionEnding(*life.Run) {
	l, s := r.loop, r.life.Session()
	for _, p := range l.peers {
		if !l.pace.passesOver(&p.follower) {
			continue
		}
		for _, q := range p.questions { // It is at least this late, and would otherwise never count.
			l.sidecarHandled(q.due)
			r.life.HeldBack(q.holds.At, l.queue.Now())
		}
	}
	for _, t := range l.topology.Terminals {
		if p := l.peers[t.Node]; p != nil {
			p.wake()
		}
	}
	r.unproven = l.pace.asked
	if s.Cell() != nil && l.operator.inControl() {
		l.operator.signal(operatorapi.Signal{Kind: operatorapi.End, Session: s.ID()})
	}
	l.running = slices.DeleteFunc(l.running, func(other *run) bool { return other == r })
	l.unsettled = true
	l.log.Info("run ended", "run", r.ID, "elapsed", s.Elapsed())
}

// lose counts a frame that the core has not seen.
func (l *loop) lose(id frames.SessionID, why drop.Reason) {
	l.metrics.counts.lost[why]++
	l.medium.LoseUnseen(id, why)
}

func (r *run) status() operatorapi.RunStatus {
	switch {
	case r.refused:
		return operatorapi.RunStatus{ID: r.ID, Phase: operatorapi.Refused, Message: r.message}
	case r.waiting():
		return operatorapi.RunStatus{ID: r.ID, Phase: operatorapi.Waiting, Message: r.message}
	case r.underWay():
		return operatorapi.RunStatus{ID: r.ID, Phase: operatorapi.Running, Progress: r.life.Progress()}
	default:
		return operatorapi.RunStatus{ID: r.ID, Phase: operatorapi.Ended, Inputs: r.Inputs, Progress: r.life.Progress()}
	}
}
