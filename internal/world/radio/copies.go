package radio

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// longestTurn allows for a frame that has left its queue, and has yet to win the air and cross it.
const longestTurn = 5 * time.Second

// copies remembers who has heard the broadcasts that left by several radios, for as long as a copy can be under way.
type copies struct {
	ring   []broadcast // by serial; its length is a power of two
	latest uint32
}

type broadcast struct {
	serial  uint32
	expires time.Duration
	heardBy []packet.Node // in order
}

func (c *copies) slot(serial uint32) *broadcast { return &c.ring[int(serial)&(len(c.ring)-1)] }

// open gives the serial of a new broadcast, whose copies can wait for so long.
func (c *copies) open(now, wait time.Duration) uint32 {
	c.latest = max(c.latest+1, 1)
	if len(c.ring) == 0 || c.slot(c.latest).expires > now {
		c.grow()
	}
	b := c.slot(c.latest)
	*b = broadcast{serial: c.latest, expires: now + wait + longestTurn, heardBy: b.heardBy[:0]}
	return c.latest
}

func (c *copies) grow() {
	old := c.ring
	c.ring = make([]broadcast, max(2*len(old), 1))
	for _, b := range old {
		*c.slot(b.serial) = b
	}
}

// IsRepeat notes that a terminal has received a frame, and reports whether another of its radios has had the same broadcast.
func (a *Air) IsRepeat(at packet.Node, f *frames.Frame) bool {
	if f.Serial == 0 || len(a.radiosOf(at)) < 2 {
		return false
	}
	b := a.copies.slot(f.Serial)
	if b.serial != f.Serial {
		return false
	}
	i, heard := slices.BinarySearch(b.heardBy, at)
	if !heard {
		b.heardBy = slices.Insert(b.heardBy, i, at)
	}
	return heard
}
