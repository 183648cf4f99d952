//go:build linux && amd64

package labclock

import (
	"context"
	"errors"
	"os"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

var errClosed = errors.New("the lab's clock has been closed")

func (c *tracer) Hold() (release func()) {
	c.busy.Add(1)
	return func() { c.post(func() { c.busy.Add(-1) }) }
}

// waiter is a goroutine in Await. It belongs to the clock's owner.
type waiter struct {
	clock  *tracer
	ctx    context.Context
	ready  func() bool
	timer  *clock.Timer
	result chan error
}

func (c *tracer) Await(ctx context.Context, ready func() bool, timeout time.Duration) error {
	w := &waiter{clock: c, ctx: ctx, ready: ready, result: make(chan error, 1)}
	if !c.post(func() { w.begin(timeout) }) {
		return errClosed
	}
	defer context.AfterFunc(ctx, func() { c.post(func() {}) })()
	return <-w.result
}

func (w *waiter) begin(timeout time.Duration) {
	c := w.clock
	c.busy.Add(-1)
	c.waiters[w] = struct{}{}
	w.timer = clock.After(&c.queue, min(timeout, forever), func() { w.end(os.ErrDeadlineExceeded) })
}

// end gives the goroutine its hold back.
func (w *waiter) end(err error) {
	w.timer.Stop()
	delete(w.clock.waiters, w)
	w.clock.busy.Add(1)
	w.result <- err
}

func (c *tracer) pollWaiters() {
	if !c.news {
		return
	}
	c.news = false
	for w := range c.waiters {
		if w.ready() {
			w.end(nil)
		} else if w.ctx.Err() != nil {
			w.end(context.Cause(w.ctx))
		}
	}
}

func (c *tracer) Signal(group int, signal syscall.Signal) {
	c.post(func() {
		if syscall.Kill(-group, 0) != nil {
			return
		}
		if leader := c.threads[group]; leader != nil {
			leader.machine.Wake()
		} else {
			c.wakeAll()
		}
		_ = syscall.Kill(-group, signal) // It fails only once they have all ended.
	})
}
