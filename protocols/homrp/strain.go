package homrp

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// A neighbour that is heard within heardAgainWithin of a failed frame had not moved away.
const heardAgainWithin = time.Second

// strain notices that the air is fading or full. The additions that send more then make things worse, so they pause.
type strain struct {
	failedTo        packet.Node
	failedAt, until time.Duration
}

func (n *node) noteFailure(to packet.Node) {
	n.strain.failedTo = to
	n.strain.failedAt = n.env.Now()
}

func (n *node) noteHeard(from packet.Node) {
	s := &n.strain
	if from != s.failedTo {
		return
	}
	s.failedTo = packet.NoNode
	if n.env.Now()-s.failedAt < heardAgainWithin {
		s.until = n.env.Now() + n.params.LongPeriod.Duration
	}
}

func (n *node) strained() bool { return n.env.Now() < n.strain.until }
