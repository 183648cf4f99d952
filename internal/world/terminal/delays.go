package terminal

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
)

// delays recycles the timers of frames that wait out a jitter, so that they allocate nothing.
// Thousands of terminals that share one keep reusing the few that are in the cache. The zero value is ready.
type delays struct{ idle []*delayedFrame }

type delayedFrame struct {
	timer   *clock.Timer
	frame   *frames.Frame
	session *session
}

func (s *session) transmitAfter(delay time.Duration, f *frames.Frame) {
	d := s.terminal.delays.take(s.terminal)
	d.frame, d.session = f, s
	d.timer.Reset(delay)
}

func (ds *delays) take(t *Terminal) *delayedFrame {
	if last := len(ds.idle) - 1; last >= 0 {
		d := ds.idle[last]
		ds.idle = ds.idle[:last]
		return d
	}
	d := new(delayedFrame)
	d.timer = t.config.Queue.NewTimer(func() {
		if config := &d.session.terminal.config; d.session.stopped {
			config.Pool.Put(d.frame)
		} else {
			config.Medium.Transmit(d.frame)
		}
		d.frame, d.session = nil, nil
		ds.idle = append(ds.idle, d)
	})
	return d
}
