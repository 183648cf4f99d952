// Package life is the life of a session's run in real time, from its start until its last check has ended: its
// lateness, its checks, and what disturbed it. The local engine and a cluster's medium share it. It has no I/O, and
// belongs to the medium's goroutine. Package conclude turns its Progress into a status and a verdict.
package life

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/explain"
	"github.com/hoplab/hoplab/internal/analysis/timing"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Stage is how far a run has come.
type Stage int

// The stages, in order.
const (
	Running  Stage = iota // its session is on the medium
	Checking              // its figures are final, and some check has yet to end
	Over                  // its Progress is final
)

// Engine is what a run needs of the engine that it is on.
type Engine interface {
	// StartCheck must lead to a call of the run's FinishCheck or AbandonChecks.
	StartCheck(r *Run, index int, check scenario.Check)
	// SessionEnding is the last moment to add to the run's figures.
	SessionEnding(r *Run)
	// HasPrograms reports whether the lab has any. Lateness harms nothing else.
	HasPrograms() bool
}

// Progress is what a run has come to. It travels as JSON from a medium to the operator.
type Progress struct {
	Elapsed time.Duration
	Results results.Results
	// Plan is the one in force, if the protocol uses the cell.
	Plan *cell.Plan
	// Disturbances holds the first MaxDisturbances of DisturbanceCount.
	Disturbances     []Disturbance
	DisturbanceCount int
	Timing           timing.Timing
	// Checks are those that have ended.
	Checks []results.Check
	// Programs says that the lab has some.
	Programs bool `json:",omitempty"`
	// Interrupted says that the run was cut short, so that all this is partial.
	Interrupted bool `json:",omitempty"`
}

// Run is one run of a session.
type Run struct {
	engine Engine
	id     frames.SessionID
	// session is set while the run is Running, and final from then on. So a run that has ended does not keep its medium alive.
	session *medium.Session
	final   Progress
	// explainer is nil unless the run is explained and Running.
	explainer *explain.Explainer
	book      *checks.Book
	stopwatch timing.Stopwatch
	// steering is the medium's count, which goes on. steered follows it until the run is Over, since steering bears on checks too.
	steering *results.Steering
	steered  results.Steering

	disturbances     []Disturbance
	disturbanceCount int
	interrupted      bool
	void             bool
}

// Start begins a session on a medium now. id must be new to it. A maxLateness of 0 means timing.DefaultMaxLateness.
func Start(engine Engine, m *medium.Medium, id frames.SessionID, spec scenario.Session, maxLateness time.Duration) (*Run, error) {
	session, err := m.Start(id, spec)
	if err != nil {
		return nil, err
	}
	r := &Run{engine: engine, id: id, session: session, steering: m.Steering()}
	r.stopwatch.Limit = cmp.Or(maxLateness, timing.DefaultMaxLateness)
	watch := &endWatch{run: r}
	watch.stop = m.Observe(watch)
	r.explainer = explain.Attach(m, session)
	r.book = checks.Open(m, session, r.startCheck)
	return r, nil
}

type endWatch struct {
	medium.Unobservant
	run  *Run
	stop func()
}

func (w *endWatch) Ended(s *medium.Session) {
	r := w.run
	if s != r.session {
		return
	}
	w.stop()
	r.noteSteering()
	r.engine.SessionEnding(r)
	r.final = r.measure(true)
	r.session = nil
	r.explainer = nil
	r.book.SessionEnded()
}

// ID is that of the run's session.
func (r *Run) ID() frames.SessionID { return r.id }

// Session is nil unless the run is Running.
func (r *Run) Session() *medium.Session { return r.session }

// Stage is how far the run has come.
func (r *Run) Stage() Stage {
	switch {
	case r.session != nil:
		return Running
	case r.book.Done():
		return Over
	default:
		return Checking
	}
}

// End ends the session now, as is due for one that has no duration. The checks that are under way go on.
func (r *Run) End() {
	if r.session != nil {
		r.session.Stop()
	}
}

// Interrupt cuts a run short, unless it is Over. It waits for no check, and starts none.
func (r *Run) Interrupt() {
	if r.Stage() == Over {
		return
	}
	r.interrupted = true
	r.book.Close("the run was interrupted")
	r.End()
}

func (r *Run) startCheck(index int, check scenario.Check) { r.engine.StartCheck(r, index, check) }

// FinishCheck takes a terminal's word for how a check ended, if that check is running there.
func (r *Run) FinishCheck(index int, at packet.Node, result results.Check) {
	r.noteSteering()
	r.book.Finish(index, at, result)
}

func (r *Run) noteSteering() {
	if r.Stage() != Over {
		r.steered = *r.steering
	}
}

// AbandonChecks gives up on those that are running on a terminal.
func (r *Run) AbandonChecks(at packet.Node, why string) { r.book.Abandon(at, why) }

// MediumHandled says how late one of the medium's own events was. Times are those of the topology's clock.
func (r *Run) MediumHandled(due, late time.Duration) { r.stopwatch.MediumHandled(due, late) }

// TerminalHandled says how late an event at a terminal was, or a frame to or from its programs.
func (r *Run) TerminalHandled(due, late time.Duration) { r.stopwatch.SidecarHandled(due, late) }

// HeldBack says that the emulation went on, until a time, without what a terminal was to do at the time due.
func (r *Run) HeldBack(due, until time.Duration) {
	if until-due > r.stopwatch.Limit {
		r.explainer.Late(due)
	}
}

// Progress is the run so far. Reading it does not affect the run.
func (r *Run) Progress() Progress {
	progress := r.final
	if r.session != nil {
		progress = r.measure(false)
	}
	r.book.AddNumbers(&progress.Results)
	r.noteSteering()
	progress.Results.Steering = r.steered
	if r.void {
		progress.Results = results.Results{}
	}
	progress.Disturbances = slices.Clone(r.disturbances)
	progress.DisturbanceCount = r.disturbanceCount
	progress.Checks = r.book.Results()
	progress.Interrupted = r.interrupted
	return progress
}

func (r *Run) measure(ended bool) Progress {
	progress := Progress{
		Elapsed:  r.session.Elapsed(),
		Results:  r.session.Results(),
		Timing:   r.stopwatch.Timing(ended, r.engine.HasPrograms()),
		Programs: r.engine.HasPrograms(),
	}
	if channel := r.session.Cell(); channel != nil {
		progress.Plan = new(channel.Plan())
	}
	return progress
}
