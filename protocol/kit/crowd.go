package kit

import (
	"math/bits"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// crowdMemory is the least time for which a Crowd remembers a neighbour. The most is twice that.
const crowdMemory = 8 * time.Second

// Crowd counts the neighbours that a terminal has lately heard, so that a protocol can hold back
// where an answer from each would jam the air. The zero value is ready.
type Crowd struct {
	size    int
	spanEnd time.Duration
	// few has the terminals with the lowest numbers in place, which spares a cache miss for each frame. more has the rest.
	more []spans
	few  [8]spans
}

// spans has a bit for each of 64 terminals that was heard in this span of time, and in the one before.
type spans struct{ now, before uint64 }

// Hear takes the sender of any frame.
func (c *Crowd) Hear(from packet.Node, now time.Duration) { c.hear(from, now, crowdMemory) }

func (c *Crowd) hear(from packet.Node, now, memory time.Duration) {
	if now >= c.spanEnd {
		c.forget(now, memory)
	}
	heard, bit := c.spansOf(from), uint64(1)<<(from%64)
	if (heard.now|heard.before)&bit == 0 {
		c.size++
	}
	heard.now |= bit
}

func (c *Crowd) spansOf(n packet.Node) *spans {
	word := int(n / 64)
	if word < len(c.few) {
		return &c.few[word]
	}
	word -= len(c.few)
	if short := word + 1 - len(c.more); short > 0 {
		c.more = append(c.more, make([]spans, short)...)
	}
	return &c.more[word]
}

func (c *Crowd) forget(now, memory time.Duration) {
	forgetsBoth := now >= c.spanEnd+memory
	c.size, c.spanEnd = 0, now+memory
	for _, part := range [...][]spans{c.few[:], c.more} {
		if forgetsBoth {
			clear(part)
		}
		for i, heard := range part {
			part[i] = spans{before: heard.now}
			c.size += bits.OnesCount64(heard.now)
		}
	}
}

// Size is how many neighbours there were when the last was heard.
func (c *Crowd) Size() int { return c.size }

// momentMemory is long enough for every neighbour to pass on a flood, and too short for many to come and go.
const momentMemory = 500 * time.Millisecond

// PeakCrowd is the most neighbours that a terminal has lately heard within one second. Unlike a Crowd, it does not grow
// with speed. It suits a protocol that has every neighbour send at once now and then, as in a flood. The zero value is ready.
type PeakCrowd struct {
	// peak is that of this span of crowdMemory, and lastPeak that of the one before.
	peak, lastPeak int
	spanEnd        time.Duration
	moment         Crowd
}

// Hear takes the sender of any frame.
func (c *PeakCrowd) Hear(from packet.Node, now time.Duration) {
	if now >= c.spanEnd {
		c.lastPeak = c.peak
		if now >= c.spanEnd+crowdMemory {
			c.lastPeak = 0
		}
		c.peak = 0
		c.spanEnd = now + crowdMemory
	}
	c.moment.hear(from, now, momentMemory)
	c.peak = max(c.peak, c.moment.Size())
}

// Size is the peak as it stood when the last neighbour was heard.
func (c *PeakCrowd) Size() int { return max(c.peak, c.lastPeak) }
