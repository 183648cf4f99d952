// Package clock orders timers. The virtual engine jumps from each to the next;
// on a cluster a loop advances the same queue to the wall clock.
package clock

import "time"

// Queue is a clock and its pending timers. The zero value is at time 0. It is not safe for concurrent use.
type Queue struct {
	now   time.Duration
	order uint64
	heap  heap
	wheel *wheel
	shelf *shelf
}

// wheelFrom is the size of heap at which a queue gains a wheel and a shelf. A single terminal's queue is spared their 40 KB.
const wheelFrom = 16

// Now is the time since the clock started.
func (q *Queue) Now() time.Duration { return q.now }

// Next is when the earliest timer is due.
func (q *Queue) Next() (at time.Duration, ok bool) {
	if t := q.first(); t != nil {
		return t.at, true
	}
	return 0, false
}

func (q *Queue) first() *Timer {
	if q.wheel == nil {
		return q.heap.firstOr(nil)
	}
	for {
		t := q.heap.firstOr(q.wheel.first(q.now))
		if t != nil && t.at < q.shelf.opensAt || q.shelf.count == 0 {
			return t
		}
		q.openBox()
	}
}

// RunUntil fires, each at its own time, the timers due up to and including end, and leaves the clock there.
func (q *Queue) RunUntil(end time.Duration) {
	for t := q.first(); t != nil && t.at <= end; t = q.first() {
		q.remove(t)
		q.now = t.at
		if t.scope == nil || !t.scope.closed {
			t.fire()
		}
	}
	q.now = max(q.now, end)
}

// addBeyondWheel is for a timer that no wheel has taken.
func (q *Queue) addBeyondWheel(t *Timer) {
	if q.shelf != nil && t.at-q.now >= 1<<boxShift && q.shelf.add(t, q.now) {
		return
	}
	q.heap.add(t)
	if q.wheel == nil && len(q.heap) >= wheelFrom {
		q.wheel = new(wheel)
		q.shelf = &shelf{opensAt: never}
	}
}

func (q *Queue) remove(t *Timer) {
	switch {
	case t.slot == onWheel:
		q.wheel.remove(t)
	case t.slot > 0:
		q.heap.remove(t)
	default:
		q.shelf.remove(t)
	}
}
