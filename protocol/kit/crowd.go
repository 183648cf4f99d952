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
	// These have a bit for each terminal that was heard in this span of crowdMemory, and in the one before.
	now, before []uint64
	size        int
	spanEnd     time.Duration
}

// Hear takes the sender of any frame.
func (c *Crowd) Hear(from packet.Node, now time.Duration) {
	if now >= c.spanEnd {
		c.forget(now)
	}
	word, bit := int(from/64), uint64(1)<<(from%64)
	for word >= len(c.now) {
		c.now, c.before = append(c.now, 0), append(c.before, 0)
	}
	if (c.now[word]|c.before[word])&bit == 0 {
		c.size++
	}
	c.now[word] |= bit
}

func (c *Crowd) forget(now time.Duration) {
	if now >= c.spanEnd+crowdMemory {
		clear(c.now)
	}
	c.now, c.before, c.size, c.spanEnd = c.before, c.now, 0, now+crowdMemory
	clear(c.now)
	for _, word := range c.before {
		c.size += bits.OnesCount64(word)
	}
}

// Size is how many neighbours there were when the last was heard.
func (c *Crowd) Size() int { return c.size }
