package radio

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// backlog is the length that a queue had just before the time of its latest change.
type backlog struct {
	changedAt time.Duration
	before    int
}

// WatchQueues makes QueueLength exact from now on, at a small cost for each frame.
func (c *Channel) WatchQueues() { c.watchesQueues = true }

// QueueLength is how many frames waited at a terminal just before this instant. What is queued within the instant is
// left out, because a sidecar's frames reach the radio only after its protocol has returned.
func (c *Channel) QueueLength(n packet.Node) int {
	s := c.station(n)
	switch {
	case s == nil:
		return 0
	case int(n) < len(c.backlogs) && c.backlogs[n].changedAt == c.clock.Now():
		return c.backlogs[n].before
	default:
		return s.queue.len
	}
}

// queueChanging precedes anything that may change a queue's length.
func (c *Channel) queueChanging(s *station) {
	if c.watchesQueues {
		c.noteBacklog(s)
	}
}

func (c *Channel) noteBacklog(s *station) {
	c.backlogs = including(c.backlogs, s.node)
	if now := c.clock.Now(); c.backlogs[s.node].changedAt != now {
		c.backlogs[s.node] = backlog{changedAt: now, before: s.queue.len}
	}
}
