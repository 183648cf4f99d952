package medium

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
)

// delayLine holds frames until they are due, in order, with one timer for all.
type delayLine struct {
	clock   clock.Clock
	timer   *clock.Timer
	waiting []delayed
	head    int
}

type delayed struct {
	frame *frames.Frame
	due   time.Duration
}

// newDelayLine lends each frame to arrive, and then returns it to the pool.
func newDelayLine(c clock.Clock, pool *frames.Pool, arrive func(*frames.Frame)) *delayLine {
	l := &delayLine{clock: c}
	l.timer = c.NewTimer(func() {
		f := l.waiting[l.head].frame
		if l.head++; 2*l.head >= len(l.waiting) {
			l.waiting, l.head = l.waiting[:copy(l.waiting, l.waiting[l.head:])], 0
		}
		if l.len() > 0 {
			l.timer.ResetAt(l.waiting[l.head].due)
		}
		arrive(f)
		pool.Put(f)
	})
	return l
}

func (l *delayLine) len() int { return len(l.waiting) - l.head }

func (l *delayLine) push(f *frames.Frame, delay time.Duration) {
	l.waiting = append(l.waiting, delayed{f, l.clock.Now() + delay})
	if l.len() == 1 {
		l.timer.Reset(delay)
	}
}
