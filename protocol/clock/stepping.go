package clock

import "time"

// These methods are for an engine whose timers lie in the queues of several processes, and must fire as if they lay in one.
// A protocol has no use for them.

// Rank is that of the timer that was set last. Each timer takes the next rank, and those of one instant fire in order of rank.
func (q *Queue) Rank() uint64 { return q.order }

// SetRank has the timers that are set from here on take the ranks after this one.
func (q *Queue) SetRank(rank uint64) { q.order = rank }

// NextRank is Next, with the rank of that timer.
func (q *Queue) NextRank() (at time.Duration, rank uint64, ok bool) {
	if t := q.first(); t != nil {
		return t.at, t.order, true
	}
	return 0, 0, false
}

// Step fires the earliest timer, if there is one, and leaves the clock at its time.
func (q *Queue) Step() {
	t := q.first()
	if t == nil {
		return
	}
	q.remove(t)
	q.now = t.at
	if t.scope == nil || !t.scope.closed {
		t.fire()
	}
}

// RunBefore is RunUntil, but leaves the timers that are due at end itself.
func (q *Queue) RunBefore(end time.Duration) {
	q.RunUntil(end - 1)
	q.now = max(q.now, end)
}
