package radio

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
)

// queue is a ring of frames, in order of sending, that grows as needed.
type queue struct {
	ring      []queued // its length is a power of two
	head, len int
	small     [2]queued // the first ring, which is usually enough
}

// queued has the time at which the frame joined, or in Ideal the time at which it arrives.
type queued struct {
	frame *frames.Frame
	at    time.Duration
}

func (q *queue) push(f *frames.Frame, at time.Duration) {
	if q.len == len(q.ring) {
		ring := make([]queued, 2*q.len)
		copy(ring[copy(ring, q.ring[q.head:]):], q.ring[:q.head])
		q.ring, q.head = ring, 0
	}
	q.ring[(q.head+q.len)&(len(q.ring)-1)] = queued{f, at}
	q.len++
}

// pushAhead puts a control frame behind the other control frames, and ahead of all data.
func (q *queue) pushAhead(f *frames.Frame, at time.Duration) {
	q.push(f, at)
	for i := q.len - 1; i > 0 && !isControl(q.at(i-1).frame); i-- {
		*q.at(i), *q.at(i - 1) = *q.at(i - 1), *q.at(i)
	}
}

func isControl(f *frames.Frame) bool {
	return f.Label.Kind == frames.Control || f.Label.Kind == frames.Routing
}

func (q *queue) at(i int) *queued { return &q.ring[(q.head+i)&(len(q.ring)-1)] }

func (q *queue) popLast() *frames.Frame {
	q.len--
	return q.at(q.len).frame
}

// extract removes the frames that match, and returns them in order.
func (q *queue) extract(match func(queued) bool) (taken []*frames.Frame) {
	for i := range q.len {
		if entry := *q.at(i); match(entry) {
			taken = append(taken, entry.frame)
		} else {
			*q.at(i - len(taken)) = entry
		}
	}
	q.len -= len(taken)
	return taken
}

func (q *queue) firstAt() time.Duration { return q.ring[q.head].at }

func (q *queue) pop() *frames.Frame {
	f := q.ring[q.head].frame
	q.head = (q.head + 1) & (len(q.ring) - 1)
	q.len--
	return f
}

// reuse takes the spare that was last put by, which is the likeliest to be in the cache. It is nil if there is none.
func reuse[T any](spares *[]*T) *T {
	last := len(*spares) - 1
	if last < 0 {
		return nil
	}
	spare := (*spares)[last]
	*spares = (*spares)[:last]
	return spare
}
