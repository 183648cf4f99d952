//go:build linux

package mediumserver

import (
	"crypto/rand"
	"log/slog"
	runtimemetrics "runtime/metrics"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/realtime"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// longestStint is how long the loop runs events before it looks at its sockets again.
	longestStint = 2 * time.Millisecond
	// readSize is the most that one terminal is heard for before the others have their turn.
	readSize = 128 << 10
)

// loop is everything that the medium's one goroutine owns.
type loop struct {
	protocols   registry.Protocols
	log         *slog.Logger
	poller      *realtime.Poller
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

	peers    map[packet.Node]*peer
	bySocket map[int32]*peer
	unsent   []*peer
	buffer   []byte

	heapSample [1]runtimemetrics.Sample

	operator *operator
	runs     []*run
	running  []*run
	lastID   frames.SessionID
	// unsettled says that something has happened that may start or end a run.
	unsettled bool
	refusal   string
	reporter
}

func newLoop(protocols registry.Protocols, log *slog.Logger, poller *realtime.Poller, t tuning) *loop {
	l := &loop{
		protocols: protocols,
		log:       log, poller: poller, pace: pacer{tuning: t, started: time.Now()}, metrics: newMetrics(), incarnation: rand.Text(),
		peers: map[packet.Node]*peer{}, bySocket: map[int32]*peer{}, buffer: make([]byte, readSize),
	}
	l.restartClock()
	return l
}

// turn is one round of the loop: wait, listen, let time pass, and speak. serve runs other goroutines' calls.
func (l *loop) turn(serve func()) error {
	events, err := l.poller.Wait(l.timeout())
	called := false
	for _, event := range events {
		p := l.bySocket[event.Fd]
		if p == nil {
			called = true
			continue
		}
		if event.Events&unix.EPOLLOUT != 0 {
			p.list()
		}
		if event.Events&^unix.EPOLLOUT != 0 {
			p.read()
		}
	}
	l.pace.tick()
	if called {
		l.advance() // So that an edit takes effect now, and not when the loop last woke.
		l.poller.Silence()
		serve()
	}
	l.advance()
	l.flush()
	for l.unsettled {
		l.settle()
		l.flush()
	}
	l.report()
	return err
}

// timeout is how long the loop has nothing to do.
func (l *loop) timeout() time.Duration {
	l.pace.findHorizon()
	timeout := l.reportDue() - l.pace.uptime()
	if len(l.pace.owing) > 0 {
		timeout = min(timeout, waitStep)
	}
	switch next, ok := l.queue.Next(); {
	case ok && next == l.queue.Now():
		return 0
	case ok && next <= l.pace.horizon:
		return min(timeout, l.pace.until(next))
	default:
		return timeout
	}
}

// advance runs the events that are due, as far as the followers have answered.
func (l *loop) advance() {
	l.pace.findHorizon()
	start := l.pace.uptime()
	for now := start; now-start < longestStint; now = l.pace.uptime() {
		wall := l.pace.wallAt(now)
		limit := min(wall, l.pace.horizon)
		next, ok := l.queue.Next()
		if !ok || next > limit && next > l.queue.Now() {
			l.queue.RunUntil(limit)
			return
		}
		l.mediumWasLate(next, wall-next)
		l.queue.RunUntil(next)
	}
}

func (l *loop) flush() {
	for done := 0; done < len(l.unsent); { // Dropping one peer can add others.
		l.unsent[done].finishBatch()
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
		l.poller.Remove(p.fd)
	}
	if l.operator != nil {
		l.operator.hangUp()
	}
}

// alarm wakes a follower when its earliest timer is due.
type alarm struct {
	timer *clock.Timer
	// told is the time on the follower's clock once it has read all that it was sent.
	told, next time.Duration
}

func (a *alarm) restart(queue *clock.Queue, ring func()) {
	*a = alarm{timer: queue.NewTimer(ring), next: sidecarapi.Never}
}

// set takes the follower's word for its next timer. If what it has yet to read will fire that, it will speak again.
func (a *alarm) set(next time.Duration) {
	if a.next = next; next == sidecarapi.Never || next <= a.told {
		a.timer.Stop()
	} else {
		a.timer.ResetAt(next)
	}
}

// tell moves the follower's clock to now, and returns the earliest time that anything it then does can have.
func (a *alarm) tell(now time.Duration) (earliest time.Duration) {
	earliest = now
	if a.timer.Running() && a.next <= now {
		earliest = a.next
		a.timer.Stop()
	}
	a.told = now
	return earliest
}
