//go:build linux

package mediumserver

import (
	"crypto/rand"
	"log/slog"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// longestStint is how long the loop runs events before it listens again.
const longestStint = 2 * time.Millisecond

// loop is everything that the medium's one goroutine owns. It has no socket, and reads the time only from its pacer.
type loop struct {
	protocols   registry.Protocols
	log         *slog.Logger
	pace        pacer
	metrics     *metrics
	incarnation string

	// topology is the one that is wanted. medium and queue are made afresh each time that the clock goes back to 0.
	topology     scenario.Topology
	clockRunning bool
	queue        *clock.Queue
	medium       *medium.Medium
	pool         frames.Pool
	watchers     []*watcher
	// recorder is nil while no run needs one.
	recorder *recorder

	peers  map[packet.Node]*peer
	unsent []*peer
	scales scales

	operator *operator
	runs     []*run
	running  []*run
	lastID   frames.SessionID
	// unsettled says that something has happened that may start or end a run.
	unsettled bool
	refusal   string
	reporter
}

func newLoop(protocols registry.Protocols, log *slog.Logger, t tuning, uptime func() time.Duration) *loop {
	l := &loop{
		protocols: protocols, log: log, pace: pacer{tuning: t, uptime: uptime}, metrics: newMetrics(), incarnation: rand.Text(),
		peers: map[packet.Node]*peer{}, scales: scales{liveHeap: liveHeap},
	}
	l.restartClock()
	return l
}

// turn lets time pass and speaks, once the loop has waited and listened. serve, unless nil, runs other goroutines' calls.
func (l *loop) turn(serve func()) {
	l.pace.tick()
	if serve != nil {
		l.advance() // So that an edit takes effect now, and not when the loop last woke.
		serve()
	}
	l.advance()
	l.weighATwin()
	l.flush()
	l.concludeProven()
	for l.unsettled {
		l.settle()
		l.flush()
	}
	l.sealTrails()
	l.report()
}

// timeout is how long the loop has nothing to do.
func (l *loop) timeout() time.Duration {
	l.pace.findHorizon()
	timeout := l.reportDue() - l.pace.uptime()
	if len(l.pace.owing) > 0 {
		timeout = min(timeout, waitStep)
	}
	switch next := lockstep.Next(l.queue); {
	case !next.Before(l.pace.horizon):
		return timeout
	case next.At == l.queue.Now():
		return 0
	default:
		return min(timeout, l.pace.until(next.At))
	}
}

// advance runs the events that are due, as far as the followers have answered.
func (l *loop) advance() {
	l.pace.findHorizon()
	start := l.pace.uptime()
	for now := start; now-start < longestStint; now = l.pace.uptime() {
		wall := l.pace.wallAt(now)
		next := lockstep.Next(l.queue)
		if next.At > wall || !next.Before(l.pace.horizon) {
			l.queue.RunBefore(min(wall, l.pace.horizon.At))
			return
		}
		if !next.IsImmediate() { // That is part of an event that has been counted.
			l.mediumWasLate(next.At, wall-next.At)
		}
		l.queue.Step()
	}
}

func (l *loop) flush() {
	for done := 0; done < len(l.unsent); { // Dropping one peer can add others.
		l.unsent[done].flush()
		done++
	}
	clear(l.unsent)
	l.unsent = l.unsent[:0]
	if l.operator != nil {
		l.operator.finishBatch()
	}
}

func (l *loop) mediumWasLate(due, late time.Duration) {
	l.metrics.mediumLateness.Observe(late.Seconds())
	for _, r := range l.running {
		r.life.MediumHandled(due, late)
	}
}

func (l *loop) sidecarHandled(due time.Duration) {
	late := max(l.pace.wall()-due, 0)
	l.metrics.sidecarLateness.Observe(late.Seconds())
	for _, r := range l.running {
		r.life.TerminalHandled(due, late)
	}
}

func (l *loop) close() {
	for _, p := range l.peers {
		p.link.close()
	}
	if l.operator != nil {
		l.operator.hangUp()
	}
}

// alarm stands in the medium's queue for a follower's earliest timer.
type alarm struct {
	queue *clock.Queue
	timer *clock.Timer
	next  lockstep.Moment
}

func newAlarm(queue *clock.Queue, ring func()) alarm {
	return alarm{queue: queue, timer: queue.NewTimer(ring)}
}

func (a *alarm) set(next lockstep.Moment) {
	switch {
	case next == lockstep.Never:
		a.timer.Stop()
	case next != a.next || !a.timer.Running():
		a.next = next
		lockstep.Schedule(a.queue, a.timer, next)
	}
}
