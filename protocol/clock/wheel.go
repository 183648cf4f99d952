package clock

import (
	"math/bits"
	"time"
)

const (
	// A bucket spans 8 µs and the wheel 34 ms, which takes in backoffs, frames and most jitter.
	bucketShift = 13
	buckets     = 64 * 64
	// longestWalk bounds the search for a timer's place in a crowded bucket.
	longestWalk = 8
	// onWheel is the slot of a timer that the wheel holds.
	onWheel = -1
)

// wheel holds timers that are due soon, and adds and removes each in constant time.
// A bucket is a ring of timers in order of firing.
type wheel struct {
	// used has a bit for each bucket that holds a timer, and usedWords one for each word of used that is not 0.
	usedWords uint64
	used      [buckets / 64]uint64
	earliest  [buckets]*Timer
}

func bucketOf(at time.Duration) uint { return uint(at>>bucketShift) % buckets }

func (t *Timer) before(other *Timer) bool {
	return t.at < other.at || t.at == other.at && t.order < other.order
}

// add reports false if the timer is due too late, or would take too long to place.
func (w *wheel) add(t *Timer, now time.Duration) bool {
	if t.at>>bucketShift-now>>bucketShift >= buckets {
		return false
	}
	b := bucketOf(t.at)
	if w.used[b/64]&(1<<(b%64)) == 0 { // which, unlike the bucket, is in the processor's cache
		t.slot, t.next, t.previous, w.earliest[b] = onWheel, t, t, t
		w.used[b/64] |= 1 << (b % 64)
		w.usedWords |= 1 << (b / 64)
		return true
	}
	head := w.earliest[b]
	after := head.previous
	if t.before(head) {
		w.earliest[b] = t
	} else {
		for steps := 0; t.before(after); steps, after = steps+1, after.previous {
			if steps == longestWalk {
				return false
			}
		}
	}
	t.slot = onWheel
	t.linkAfter(after)
	return true
}

func (w *wheel) remove(t *Timer) {
	b := bucketOf(t.at)
	if t.next == t {
		w.earliest[b] = nil
		w.used[b/64] &^= 1 << (b % 64)
		var emptied uint64
		if w.used[b/64] == 0 {
			emptied = 1
		}
		w.usedWords &^= emptied << (b / 64)
	} else if w.earliest[b] == t {
		w.earliest[b] = t.next
	}
	t.unlink()
}

// first is the earliest timer, or nil. It goes round the wheel from the bucket of now.
func (w *wheel) first(now time.Duration) *Timer {
	b := bucketOf(now)
	if ahead := w.used[b/64] >> (b % 64); ahead != 0 {
		return w.earliest[(b+uint(bits.TrailingZeros64(ahead)))%buckets]
	}
	// On an empty wheel this comes to some empty bucket.
	word := b/64 + 1
	word = (word + uint(bits.TrailingZeros64(bits.RotateLeft64(w.usedWords, -int(word))))) % 64
	return w.earliest[(word*64+uint(bits.TrailingZeros64(w.used[word])))%buckets]
}
