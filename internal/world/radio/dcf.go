package radio

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

type phase uint8

const (
	resting phase = iota // nothing to send, though a backoff may still be running down
	contending
	transmitting
	awaitingAck // or a CTS
)

// access is a station's part in the distributed coordination function.
// Slots are not ticked off: those that have passed are worked out when the medium turns busy.
type access struct {
	phase  phase
	busy   bool
	window int32
	// slots of backoff are left at the time countFrom, which means nothing while the medium is busy.
	slots     int
	countFrom time.Duration
	busyFrom  time.Duration
	// The ends of the wait after a frame with errors, and of the time that another's frame reserved.
	eifsUntil, navUntil time.Duration
	// announcedUntil is what the last RTS asked for, which holds only if something follows it.
	announcedUntil time.Duration
	// timer ends the backoff or the wait for an ACK.
	timer clock.Timer

	// current has left the queue and is not yet done with. heardBy have received it.
	current *frames.Frame
	attempt int32 // an RTS that draws no CTS counts too
	sent    int32
	heardBy []packet.Node
}

func (a *access) backoffEnd() time.Duration { return a.countFrom + time.Duration(a.slots)*slot }

// freeze stops the backoff when the station notices a signal. One that ends sooner goes ahead, and collides.
func (a *access) freeze(noticed time.Duration) {
	a.busy, a.busyFrom = true, noticed
	if a.phase == contending && a.backoffEnd() >= noticed {
		a.timer.Stop()
	}
	passed := uint64(max(noticed-a.countFrom, 0)) / uint64(slot)
	a.slots = max(a.slots-int(passed), 0)
}

// isFreed reports whether the medium was busy for the station, and no longer is.
func (s *station) isFreed(sense float64) bool {
	return s.energy < sense && s.busy && s.sending == nil && s.locked == nil
}

func (a *access) resume(now time.Duration) {
	a.busy = false
	a.countFrom = max(max(now, a.navUntil)+difs, a.eifsUntil)
	if a.phase == contending {
		a.timer.ResetAt(a.backoffEnd())
	}
}

func (c *Channel) enqueue(s *station, f *frames.Frame) {
	c.queueChanging(s)
	if s.queue.len >= c.cfg.QueuePackets {
		c.dropStale(s)
		if s.down {
			c.discard(f, drop.TerminalDown)
			return
		}
	}
	now := c.clock.Now()
	switch full := s.queue.len >= c.cfg.QueuePackets; {
	case full && (!isControl(f) || isControl(s.queue.at(s.queue.len-1).frame)):
		c.discard(f, drop.QueueOverflow)
		return
	case full:
		displaced := s.queue.popLast()
		s.queue.pushAhead(f, now)
		c.discard(displaced, drop.QueueOverflow)
		return
	case isControl(f):
		s.queue.pushAhead(f, now)
	default:
		s.queue.push(f, now)
	}
	if s.phase != resting {
		return
	}
	if s.slots == 0 || !s.busy && s.backoffEnd() <= now {
		// With no backoff pending, a frame that finds the medium idle needs only a DIFS.
		if s.busy && s.busyFrom <= now || s.navUntil > now {
			s.slots = s.drawSlots()
		} else {
			s.slots, s.countFrom = 0, max(s.countFrom, now+difs)
		}
	}
	s.contend()
}

// drawSlots relies on the window being one less than a power of two.
func (s *station) drawSlots() int { return int(s.random.Uint64() & uint64(s.window)) }

func (s *station) contend() {
	s.phase = contending
	if !s.busy {
		s.timer.ResetAt(s.backoffEnd())
	}
}

func (c *Channel) dropStale(s *station) {
	for s.queue.len > 0 && c.clock.Now()-s.queue.firstAt() > c.cfg.QueueDelay {
		c.discard(s.queue.pop(), drop.QueueTimeout)
	}
}

// Purge fails at once the frames of a session that wait at a terminal for a neighbour.
func (c *Channel) Purge(at, neighbour packet.Node, session frames.SessionID) {
	s := c.station(at)
	if s == nil || c.cfg.Standard == Ideal || neighbour == packet.Broadcast { // On Ideal no frame waits.
		return
	}
	c.queueChanging(s)
	for _, f := range s.queue.extract(func(q queued) bool { return q.frame.To == neighbour && q.frame.Session == session }) {
		c.discard(f, drop.RetryLimit)
	}
}

// expire handles a station's timer.
func (c *Channel) expire(s *station) {
	switch {
	case s.phase == contending:
		c.takeTurn(s)
	case s.locked != nil && s.locked.answers == s:
		s.timer.ResetAt(s.locked.end) // the ACK has begun in time
	case int(s.attempt) < c.cfg.RetryLimit:
		s.window = min(2*s.window+1, cwMax)
		c.backOff(s)
	default:
		c.discard(c.finish(s), drop.RetryLimit)
	}
}

func (c *Channel) takeTurn(s *station) {
	s.slots = 0
	if s.current == nil {
		c.queueChanging(s)
		c.dropStale(s)
		if s.queue.len == 0 {
			s.phase = resting
			return
		}
		s.current, s.attempt, s.sent, s.heardBy = s.queue.pop(), 0, 0, s.heardBy[:0]
	}
	s.timer.Stop() // the listener may have restarted the station on hearing of a stale frame
	s.phase = transmitting
	s.attempt++
	if c.cfg.RTS && s.current.To != packet.Broadcast && bytesOnAir(s.current) > c.cfg.RTSThreshold {
		c.begin(c.newOwn(rts, s))
	} else {
		c.begin(c.newOwn(data, s))
	}
}

// finish is done with the current frame, and gives it to the caller.
func (c *Channel) finish(s *station) *frames.Frame {
	f := s.current
	s.current, s.window = nil, c.phy.cwMin
	s.timer.Stop()
	c.backOff(s)
	return f
}

// backOff follows every attempt, even with nothing more to send.
func (c *Channel) backOff(s *station) {
	s.slots, s.countFrom = s.drawSlots(), max(s.countFrom, c.clock.Now()+difs)
	if s.phase = resting; s.current != nil || s.queue.len > 0 {
		s.contend()
	}
}
