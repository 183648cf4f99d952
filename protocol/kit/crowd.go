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
	heard   []spans
	size    int
	spanEnd time.Duration
}

// spans has a bit for each of 64 terminals that was heard in this span of crowdMemory, and in the one before.
type spans struct{ now, before uint64 }

// Hear takes the sender of any frame.
func (c *Crowd) Hear(from packet.Node, now time.Duration) {
	if now >= c.spanEnd {
		c.forget(now)
	}
	word, bit := int(from/64), uint64(1)<<(from%64)
	if short := word + 1 - len(c.heard); short > 0 {
		c.heard = append(c.heard, make([]spans, short)...)
	}
	heard := &c.heard[word]
	if (heard.now|heard.before)&bit == 0 {
		c.size++
	}
	heard.now |= bit
}

func (c *Crowd) forget(now time.Duration) {
	if now >= c.spanEnd+crowdMemory {
		clear(c.heard)
	}
	c.size, c.spanEnd = 0, now+crowdMemory
	for i, heard := range c.heard {
		c.heard[i] = spans{before: heard.now}
		c.size += bits.OnesCount64(heard.now)
	}
}

// Size is how many neighbours there were when the last was heard.
func (c *Crowd) Size() int { return c.size }
