package clock

import "time"

// Clock is what a state machine may know of time. Queue and Scope implement it.
type Clock interface {
	Now() time.Duration
	// NewTimer returns a stopped timer that calls fire each time it expires.
	NewTimer(fire func()) *Timer
}

// Timer calls a function at a set time. Setting it again allocates nothing.
type Timer struct {
	queue *Queue
	slot  int // 1 + its index in the heap, onWheel, or its box on the shelf; 0 when stopped
	at    time.Duration
	order uint64 // timers due at one instant fire in the order they were set
	// next and previous are its neighbours in a bucket of the wheel, or a box of the shelf.
	next, previous *Timer
	scope          *Scope
	fire           func()
}

// NewTimer implements Clock.
func (q *Queue) NewTimer(fire func()) *Timer { return &Timer{queue: q, fire: fire} }

// After calls fire once, after delay.
func After(c Clock, delay time.Duration, fire func()) *Timer {
	timer := c.NewTimer(fire)
	timer.Reset(delay)
	return timer
}

// Reset sets the timer to expire after delay, whether or not it was running.
func (t *Timer) Reset(delay time.Duration) { t.ResetAt(t.queue.now + delay) }

// ResetAt sets the timer to expire at a time. One in the past means now.
func (t *Timer) ResetAt(at time.Duration) {
	q := t.queue
	q.order++
	if t.slot <= onShelf && at >= t.at {
		t.at, t.order = at, q.order
		return
	}
	t.Stop()
	t.at, t.order = max(at, q.now), q.order
	if q.wheel == nil || !q.wheel.add(t, q.now) {
		q.addBeyondWheel(t)
	}
}

// linkAfter puts the timer into another's ring.
func (t *Timer) linkAfter(other *Timer) {
	t.previous, t.next = other, other.next
	t.next.previous, other.next = t, t
}

// unlink takes the timer out of its ring, and leaves it stopped.
func (t *Timer) unlink() {
	t.previous.next, t.next.previous = t.next, t.previous
	t.slot, t.next, t.previous = 0, nil, nil
}

// Stop cancels the timer if it is running.
func (t *Timer) Stop() {
	if t.slot != 0 {
		t.queue.remove(t)
	}
}

// Running reports whether the timer is set and has not yet expired.
func (t *Timer) Running() bool { return t.slot != 0 }

// Due is when a running timer expires.
func (t *Timer) Due() time.Duration { return t.at }

// Scope is a view of a Queue whose timers all end together, so that a state machine
// needs no shutdown code of its own.
type Scope struct {
	queue  *Queue
	closed bool
}

// NewScope returns an open scope.
func (q *Queue) NewScope() *Scope { return &Scope{queue: q} }

// Now implements Clock.
func (s *Scope) Now() time.Duration { return s.queue.now }

// NewTimer implements Clock.
func (s *Scope) NewTimer(fire func()) *Timer { return &Timer{queue: s.queue, scope: s, fire: fire} }

// Close silences the scope's timers for good.
func (s *Scope) Close() { s.closed = true }
