package unicast

import (
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Floods remembers the last few floods of the most recent initiators. Unlike protocol.Seen it assumes
// no order among an initiator's numbers, so one that restarts with any number is heard at once.
type Floods struct {
	initiators, each int
	recent           []initiator // the least recently heard first
}

type initiator struct {
	node packet.Node
	ids  []uint32 // the oldest first
}

// NewFloods returns a table with room for so many initiators, and so many floods of each.
func NewFloods(initiators, each int) *Floods { return &Floods{initiators: initiators, each: each} }

// Add records a flood and reports whether it is new.
func (f *Floods) Add(from packet.Node, id uint32) bool {
	i := len(f.recent) - 1
	for i >= 0 && f.recent[i].node != from {
		i--
	}
	entry := initiator{node: from}
	switch {
	case i >= 0 && slices.Contains(f.recent[i].ids, id):
		return false
	case i >= 0:
		entry = f.recent[i]
		f.recent = slices.Delete(f.recent, i, i+1)
	case len(f.recent) >= f.initiators:
		entry.ids = f.recent[0].ids[:0]
		f.recent = slices.Delete(f.recent, 0, 1)
	}
	if len(entry.ids) >= f.each {
		entry.ids = slices.Delete(entry.ids, 0, 1)
	}
	entry.ids = append(entry.ids, id)
	f.recent = append(f.recent, entry)
	return true
}

// FirstNumber is where a terminal starts to number its messages. It mixes in the time, because a
// terminal that restarts draws the same random numbers again, and others remember what it sent.
func FirstNumber(env protocol.Env) uint16 {
	const goldenRatio = 0x9e3779b97f4a7c15
	return uint16((env.Rand().Uint64() + uint64(env.Now())*goldenRatio) >> 48)
}
