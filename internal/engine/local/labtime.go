//go:build linux

package local

import (
	"cmp"
	"context"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/labclock"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// With --virtual-time a lab has a labclock.Clock, which its programs and its engine both follow. Without, that is nil.

const (
	// mostSteps is how many of the engine's events run before the loop looks for calls, if none of them wakes a program.
	mostSteps = 256
	// mostBatches bounds how often the loop goes back for more frames at one instant, since a program that never sleeps may never run out.
	mostBatches = 64
	// idleStep is how far the clock moves at a time when the engine has nothing to do.
	idleStep = time.Second
)

// openClock must come before the lab's hosts are opened.
func (l *lab) openClock(options Options, spareFiles int) (err error) {
	l.clock, err = labclock.New(labclock.Config{
		Seed: l.Topology.Spec.Seed, Warn: options.Warn, SpareFiles: spareFiles,
		FollowsGroups: slices.ContainsFunc(l.Scenario.Sessions, func(s scenario.Session) bool { return s.Group.IsValid() }),
		Ring: func() {
			if loop := l.loop.Load(); loop != nil {
				loop.later(func() {})
			}
		},
	})
	l.pods.running.clock = l.clock
	return err
}

// tasks are goroutines that act in a lab's time. Its clock stands still unless each is in checks.Receive.
type tasks struct {
	clock labclock.Clock
	all   sync.WaitGroup
	left  atomic.Int64
}

func (t *tasks) Go(f func()) {
	release := func() {}
	if t.clock != nil {
		release = t.clock.Hold()
	}
	t.left.Add(1)
	t.all.Go(func() {
		defer release()
		defer t.left.Add(-1)
		f()
	})
}

// Wait is for the loop's goroutine, once the loop has stopped. Programs go on meanwhile, with no radio.
func (t *tasks) Wait() {
	if t.clock != nil {
		release := t.clock.Hold()
		release() // The clock then notices the contexts that have ended.
		runAlone(t.clock, func() bool { return t.left.Load() == 0 })
	}
	t.all.Wait()
}

// runAlone moves a lab's clock without its engine.
func runAlone(clock labclock.Clock, done func() bool) {
	for {
		asleep := clock.Settle()
		if asleep && done() {
			return
		}
		if asleep {
			time.Sleep(clock.Advance(clock.Now() + dyingTime))
		}
	}
}

// pause lets the programs go on for a while, once the loop has stopped.
func (l *loop) pause(span time.Duration) {
	if l.clock == nil {
		time.Sleep(span)
		return
	}
	until := l.clock.Now() + span
	runAlone(l.clock, func() bool { return l.clock.Now() >= until })
}

// startOnClock is reaper.start for a host with a lab's clock.
func (h *host) startOnClock(p program, files [3]*os.File, console bool) (checks.Process, error) {
	process := checks.Process{Clock: h.clock}
	err := p.start(files, console, func(path string, attr *syscall.ProcAttr) (err error) {
		process.ID, process.Exited, err = h.machine.Start(path, p.args, attr, p.visitor)
		return err
	})
	return process, err
}

// runOnClock is run for a loop with a lab's clock. All that programs do at one instant is over before the next.
func (l *loop) runOnClock(ctx context.Context, done func() bool) error {
	// The engine may have been replaced by one at time 0.
	start := l.clock.Now() - l.engine.Queue.Now()
	l.origin = l.clock.Date().Add(-l.engine.Queue.Now())
	for {
		asleep := l.clock.Settle()
		if err := l.takeAll(); err != nil {
			return err
		}
		if err := cmp.Or(l.failure, l.clock.Err()); err != nil {
			return err
		}
		settled := asleep && !l.clock.Stirred()
		if settled && done() {
			return nil
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if settled {
			l.jump(start, done)
		}
	}
}

// takeAll hands the engine what programs have sent, and serves the calls.
func (l *loop) takeAll() error {
	more := true
	for batch := 0; more && batch < mostBatches; batch++ {
		events, err := l.poller.Wait(0)
		if err != nil {
			return err
		}
		more = len(events) == cap(events)
		called := false
		for _, event := range events {
			if r := l.radios[event.Fd]; r != nil {
				more = r.take(event) || more
			} else {
				called = true
			}
		}
		l.gps.serve(events)
		if called {
			l.serve()
		}
	}
	l.flush()
	return nil
}

// take reports whether there may be more.
func (r *radio) take(event unix.EpollEvent) (more bool) {
	if event.Events&unix.EPOLLERR != 0 {
		r.air.WentDown()
	}
	sent, overrun, more := r.air.Peek(time.Time{})
	r.loop.engine.Medium.LoseUnread(overrun)
	r.loop.overran = r.loop.overran || overrun > 0
	for _, f := range sent {
		on := f.On
		resend := func(frame []byte) { r.loop.again = append(r.loop.again, sentFrame{from: r, on: on, bytes: frame}) }
		if r.members.Notice(f.Bytes) && r.machine.Sent(f.Bytes, resend) {
			r.send(on, f.Bytes)
		}
	}
	r.air.Release()
	if r.members.Doubted() {
		r.checkMembers()
	}
	return more
}

func (r *radio) send(on frames.Interface, frame []byte) {
	r.loop.heard = true
	r.loop.engine.Terminal(r.node).ProgramSend(on, frame)
}

// jump goes from one event to the next, until one wakes a program. start is the clock's time at the engine's time 0.
func (l *loop) jump(start time.Duration, done func() bool) {
	queue := &l.engine.Queue
	for step := 0; step < mostSteps && !l.clock.Stirred() && !done(); step++ {
		next, ok := queue.Next()
		if !ok {
			next = queue.Now() + idleStep
		}
		wait := l.clock.Advance(start + next)
		queue.RunUntil(l.clock.Now() - start)
		for _, f := range l.again {
			f.from.send(f.on, f.bytes)
		}
		l.again = l.again[:0]
		l.flush()
		if late, matters := l.clock.Lateness(); matters {
			for _, r := range l.running {
				r.MediumHandled(queue.Now(), late)
			}
		}
		if wait > 0 {
			_, _ = l.poller.Wait(wait) // takeAll will find the same.
			return
		}
	}
}

// wake must come before the loop writes to a terminal's programs other than by their radio.
func (l *loop) wake(n packet.Node) {
	if machine := l.byNode[n].machine; machine != nil {
		machine.Wake()
	}
}

// virtualTime is the account of the run so far, and nil in real time.
func (l *loop) virtualTime() *v1alpha1.VirtualTime {
	if l.clock == nil {
		return nil
	}
	report := l.clock.Report()
	account := &v1alpha1.VirtualTime{Notes: report.Notes}
	for cause, span := range report.Paced {
		verdict.AddPacing(account, string(cause), max(span.Round(time.Millisecond), time.Millisecond))
	}
	if l.overran {
		account.Notes = append(account.Notes, "a program sent more frames at once than its terminal could hold, and the rest were dropped as unread")
	}
	return account
}
