//go:build linux && amd64

package labclock

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

var errClosed = errors.New("the lab's clock has been closed")

// Hold keeps the clock still until release is called. It is for a goroutine that acts in the lab's time, such as one that
// restarts a program: take the hold before starting it, and let it wait only by Await. Any goroutine may use it.
func (c *Clock) Hold() (release func()) {
	c.busy.Add(1)
	return func() {
		c.busy.Add(-1)
		c.post(func() {})
	}
}

// waiter is a goroutine in Await. It belongs to the clock's owner.
type waiter struct {
	clock  *Clock
	ctx    context.Context
	exited <-chan int
	timer  *clock.Timer
	ended  bool
	result chan outcome
}

type outcome struct {
	code int
	err  error
}

// Await lets go of the calling goroutine's hold until a program from Start has exited, ctx ends, or the lab's clock has moved
// by timeout, which gives os.ErrDeadlineExceeded. exited may be nil. Call Cancelled after ending ctx.
func (c *Clock) Await(ctx context.Context, exited <-chan int, timeout time.Duration) (code int, err error) {
	w := &waiter{clock: c, ctx: ctx, exited: exited, result: make(chan outcome, 1)}
	if !c.post(func() { w.begin(timeout) }) {
		return 0, errClosed
	}
	defer context.AfterFunc(ctx, func() { c.post(w.poll) })()
	result := <-w.result
	return result.code, result.err
}

func (w *waiter) begin(timeout time.Duration) {
	c := w.clock
	c.busy.Add(-1)
	c.waiters[w] = struct{}{}
	w.timer = clock.After(&c.queue, min(timeout, forever), func() { w.end(outcome{err: os.ErrDeadlineExceeded}) })
	w.poll()
}

// poll ends the wait if what it waits for has happened.
func (w *waiter) poll() {
	if w.ended {
		return
	}
	select {
	case code := <-w.exited:
		w.end(outcome{code: code})
	default:
		if w.ctx.Err() != nil {
			w.end(outcome{err: context.Cause(w.ctx)})
		}
	}
}

func (w *waiter) end(result outcome) {
	w.ended = true
	w.timer.Stop()
	delete(w.clock.waiters, w)
	w.clock.busy.Add(1)
	w.result <- result
}

// Cancelled ends, at this very time, each Await whose context has ended. Any goroutine may use it.
func (c *Clock) Cancelled() {
	c.post(func() {
		for w := range c.waiters {
			w.poll()
		}
	})
}

func (c *Clock) tellExit(exited chan int, code int) {
	exited <- code
	for w := range c.waiters {
		if w.exited == exited {
			w.poll()
		}
	}
}
