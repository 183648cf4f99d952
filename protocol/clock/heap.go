package clock

import (
	"math/bits"
	"time"
)

// heap holds the timers that neither the wheel nor the shelf does, with the earliest first.
type heap []entry

// entry keeps the sort key beside the pointer, so that sifting stays within the heap's memory.
type entry struct {
	at    time.Duration
	order uint64
	timer *Timer
}

func (e entry) before(other entry) bool { return e.oneIfBefore(other) != 0 }

// oneIfBefore has no branch, which the processor could not predict. It subtracts time and order as one number.
func (e entry) oneIfBefore(other entry) int {
	_, borrow := bits.Sub64(e.order, other.order, 0)
	_, borrow = bits.Sub64(uint64(e.at), uint64(other.at), borrow)
	return int(borrow)
}

const arity = 4

func (h *heap) add(t *Timer) {
	*h = append(*h, entry{})
	h.settle(len(*h)-1, entry{t.at, t.order, t})
}

// firstOr is the earlier of the heap's first timer and another. Either may be lacking.
func (h heap) firstOr(t *Timer) *Timer {
	if len(h) > 0 && (t == nil || h[0].at <= t.at && h[0].timer.before(t)) {
		return h[0].timer
	}
	return t
}

func (h *heap) remove(t *Timer) {
	i, last := t.slot-1, len(*h)-1
	moved := (*h)[last]
	t.slot, (*h)[last].timer, *h = 0, nil, (*h)[:last]
	if i < last {
		h.settle(i, moved)
	}
}

// settle fills the hole at i with e, moving the hole up or down until the heap is in order.
func (h heap) settle(i int, e entry) {
	start := i
	for i > 0 {
		parent := (i - 1) / arity
		if !e.before(h[parent]) {
			break
		}
		h[i] = h[parent]
		h[i].timer.slot = i + 1
		i = parent
	}
	for rose := i != start; !rose; {
		least := i*arity + 1
		if least >= len(h) {
			break
		}
		for child, end := least+1, min(least+arity, len(h)); child < end; child++ {
			least += (child - least) * h[child].oneIfBefore(h[least])
		}
		if !h[least].before(e) {
			break
		}
		h[i] = h[least]
		h[i].timer.slot = i + 1
		i = least
	}
	h[i] = e
	e.timer.slot = i + 1
}
