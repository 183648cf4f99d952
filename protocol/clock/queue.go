// Package clock orders timers. The virtual engine jumps from each to the next;
// on a cluster a loop advances the same queue to the wall clock.
package clock

import "time"

// Queue is a clock and its pending timers. The zero value is at time 0. It is not safe for concurrent use.
type Queue struct {
	now   time.Duration
	order uint64
	heap  []entry
}

// entry keeps the sort key beside the pointer, so that sifting stays within the heap's memory.
type entry struct {
	at    time.Duration
	order uint64 // timers due at one instant fire in the order they were set
	timer *Timer
}

func (e entry) before(other entry) bool {
	return e.at < other.at || e.at == other.at && e.order < other.order
}

// Now is the time since the clock started.
func (q *Queue) Now() time.Duration { return q.now }

// Next is when the earliest timer is due.
func (q *Queue) Next() (at time.Duration, ok bool) {
	if len(q.heap) == 0 {
		return 0, false
	}
	return q.heap[0].at, true
}

// RunUntil fires, each at its own time, the timers due up to and including end, and leaves the clock there.
func (q *Queue) RunUntil(end time.Duration) {
	for len(q.heap) > 0 && q.heap[0].at <= end {
		first := q.heap[0]
		q.remove(0)
		q.now = first.at
		if scope := first.timer.scope; scope == nil || !scope.closed {
			first.timer.fire()
		}
	}
	q.now = max(q.now, end)
}

const arity = 4

func (q *Queue) remove(i int) {
	q.heap[i].timer.slot = 0
	last := len(q.heap) - 1
	moved := q.heap[last]
	q.heap[last].timer = nil
	q.heap = q.heap[:last]
	if i < last {
		q.settle(i, moved)
	}
}

// settle fills the hole at i with e, moving the hole up or down until the heap is in order.
func (q *Queue) settle(i int, e entry) {
	heap := q.heap
	start := i
	for i > 0 {
		parent := (i - 1) / arity
		if !e.before(heap[parent]) {
			break
		}
		heap[i] = heap[parent]
		heap[i].timer.slot = i + 1
		i = parent
	}
	for rose := i != start; !rose; {
		least := i*arity + 1
		if least >= len(heap) {
			break
		}
		for child, end := least+1, min(least+arity, len(heap)); child < end; child++ {
			if heap[child].before(heap[least]) {
				least = child
			}
		}
		if !heap[least].before(e) {
			break
		}
		heap[i] = heap[least]
		heap[i].timer.slot = i + 1
		i = least
	}
	heap[i] = e
	e.timer.slot = i + 1
}
