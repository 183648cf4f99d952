package clock

import (
	"math"
	"time"
)

const (
	// A box spans 17 ms, which is half the wheel, and the shelf 17 s.
	boxShift = 24
	boxes    = 1024
	// onShelf is the slot of a timer in box 0. Those of the other boxes count down from it.
	onShelf = -2
	never   = time.Duration(math.MaxInt64)
)

// shelf holds, unsorted, the timers that are too far off for the wheel. Most are stopped or put off before they are due.
// One that is put off stays in its box, and is shelved again when that is opened.
type shelf struct {
	count int
	// opensAt is the start of a box, and no box before it holds a timer.
	opensAt time.Duration
	first   [boxes]*Timer // each of a ring, in the order of shelving
}

func boxOf(at time.Duration) int { return int(uint(at>>boxShift) % boxes) }

// add reports false if the timer is due too late.
func (s *shelf) add(t *Timer, now time.Duration) bool {
	if t.at>>boxShift-now>>boxShift >= boxes {
		return false
	}
	box := boxOf(t.at)
	t.slot = onShelf - box
	if head := s.first[box]; head != nil {
		t.linkAfter(head.previous)
	} else {
		t.next, t.previous, s.first[box] = t, t, t
	}
	s.count++
	s.opensAt = min(s.opensAt, t.at>>boxShift<<boxShift)
	return true
}

func (s *shelf) remove(t *Timer) {
	first := &s.first[onShelf-t.slot]
	if t.next == t {
		*first = nil
	} else if *first == t {
		*first = t.next
	}
	t.unlink()
	s.count--
	if s.count == 0 {
		s.opensAt = never
	}
}

// openBox files the timers of the shelf's earliest box afresh.
func (q *Queue) openBox() {
	s := q.shelf
	first := &s.first[boxOf(s.opensAt)]
	s.opensAt += 1 << boxShift
	end := s.opensAt
	for *first != nil {
		t := *first
		s.remove(t)
		filed := q.wheel.add(t, q.now) || t.at >= end && s.add(t, q.now)
		if !filed {
			q.heap.add(t)
		}
	}
}
