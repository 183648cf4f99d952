// Package lockstep has the timers of several processes fire in the order that they would have in one queue, ties included.
//
// The medium leads, and sidecars and the operator follow. With each call on a follower the leader lends it a span of
// ranks, which are those that its timers and actions would have taken had it been called directly. The follower gives
// each action's rank back with it, and the moment of its earliest timer. The leader puts each at its place in its own queue.
package lockstep

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

// Rank orders what is due at one instant.
type Rank uint64

const (
	// queued is set in the rank of every timer. What lacks it comes before them all.
	queued Rank = 1 << 63
	// A call can take callSpan ranks, and each of its actions actionSpan. More would only change the order of ties.
	callSpan, actionSpan = 1 << 18, 1 << 5
)

// Moment is a place in the order of events.
type Moment struct {
	At   time.Duration
	Rank Rank `json:",omitempty"`
}

// Never is the moment of a timer that is not set.
var Never = Moment{At: math.MaxInt64}

// StartOf comes before all that is due at a time.
func StartOf(at time.Duration) Moment { return Moment{At: at} }

// Before reports whether m comes first.
func (m Moment) Before(other Moment) bool {
	return m.At < other.At || m.At == other.At && m.Rank < other.Rank
}

// Earlier is whichever comes first.
func Earlier(a, b Moment) Moment {
	if b.Before(a) {
		return b
	}
	return a
}

// IsImmediate reports whether an action is part of the call that caused it, and so comes before any timer of its instant.
func (m Moment) IsImmediate() bool { return m.Rank&queued == 0 }

// TakenBefore reports whether the rank was taken before another, whether or not either is immediate.
func (r Rank) TakenBefore(other Rank) bool { return r|queued < other|queued }

// Next is the moment of a queue's earliest timer.
func Next(q *clock.Queue) Moment {
	at, rank, ok := q.NextRank()
	if !ok {
		return Never
	}
	return Moment{at, Rank(rank)}
}

// NewLeader returns a leader's queue, at time 0.
func NewLeader() *clock.Queue {
	q := new(clock.Queue)
	q.SetRank(uint64(queued))
	return q
}

// Lend gives the moment of a call that the leader is making on a follower.
func Lend(q *clock.Queue) Moment { return Moment{q.Now(), take(q, callSpan)} }

// Schedule sets one of the leader's timers for a moment that a follower gave.
func Schedule(q *clock.Queue, timer *clock.Timer, m Moment) {
	resume := q.Rank()
	q.SetRank(uint64(m.Rank) - 1)
	timer.ResetAt(m.At)
	q.SetRank(resume)
}

// Perform carries out a follower's immediate action. The timers that it sets take the ranks that were kept for them.
func Perform(q *clock.Queue, rank Rank, action func()) {
	resume := q.Rank()
	q.SetRank(uint64(rank | queued))
	action()
	q.SetRank(resume)
}

// Follow brings a follower to the moment of a call. Only one that the leader has not waited for has timers that are overdue.
func Follow(q *clock.Queue, call Moment) {
	q.SetRank(uint64(call.Rank))
	q.RunBefore(call.At)
}

// Fire fires a follower's earliest timer, if it is due.
func Fire(q *clock.Queue) {
	if Next(q).At <= q.Now() {
		q.Step()
	}
}

// Act gives the moment of an action that a follower takes, and that is to have its effect at a time.
func Act(q *clock.Queue, at time.Duration) Moment {
	rank := take(q, actionSpan)
	if at <= q.Now() {
		rank &^= queued
	}
	return Moment{at, rank}
}

// take sets a span of ranks aside, and gives the first.
func take(q *clock.Queue, span uint64) Rank {
	first := q.Rank() + 1
	q.SetRank(first + span)
	return Rank(first)
}
