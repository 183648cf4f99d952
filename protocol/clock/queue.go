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
}

// wheelFrom is the size of heap at which a queue gains a wheel. A single terminal's queue is spared its 32 KB.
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
	var t *Timer
	if q.wheel != nil {
		t = q.wheel.first(q.now)
	}
	if len(q.heap) > 0 && (t == nil || q.heap[0].at <= t.at && q.heap[0].timer.before(t)) {
		return q.heap[0].timer
	}
	return t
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

// addToHeap is for a timer that no wheel has taken.
func (q *Queue) addToHeap(t *Timer) {
	if q.heap.add(t); q.wheel == nil && len(q.heap) >= wheelFrom {
		q.wheel = new(wheel)
	}
}

func (q *Queue) remove(t *Timer) {
	if t.slot != onWheel {
		q.heap.remove(t)
		return
	}
	q.wheel.remove(t)
}
