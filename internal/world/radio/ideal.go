package radio

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// sendIdeally starts a frame at once. The queue holds those in flight, so that a short one cannot overtake a long one.
func (c *Channel) sendIdeally(s *station, f *frames.Frame) {
	if s.queue.len >= c.cfg.QueuePackets {
		c.discard(f, drop.QueueOverflow)
		return
	}
	airtime := c.idealAirtime(f)
	c.queueChanging(s)
	s.queue.push(f, c.clock.Now()+airtime)
	if !s.timer.Running() {
		s.timer.ResetAt(s.queue.firstAt())
	}
	c.listener.OnAir(s.node, c.id, f.Session, airtime)
	c.listener.Transmitting(f, 1)
}

func (c *Channel) idealAirtime(f *frames.Frame) time.Duration {
	return time.Duration(math.Ceil(float64(8*bytesOnAir(f)) * 1e3 / c.mbpsOf(f)))
}

// chargeIdeally charges for a frame as it arrives. All in range receive it, whoever it is for.
func (c *Channel) chargeIdeally(s *station, f *frames.Frame) {
	airtime := c.idealAirtime(f)
	c.chargeSending(s, airtime, 1)
	for i := range c.idealAudience {
		if a := &c.idealAudience[i]; a.power > 0 {
			c.chargeReceiving(a.station, airtime)
		}
	}
}

func (c *Channel) arriveIdeally(s *station) {
	c.queueChanging(s)
	f := s.queue.pop()
	if s.queue.len > 0 {
		s.timer.ResetAt(s.queue.firstAt())
	}
	addressed := f.To == packet.Broadcast
	c.idealAudience = c.audience(c.idealAudience, s, 1, 1)
	if c.meters != nil {
		c.chargeIdeally(s, f)
	}
	for i := range c.idealAudience {
		a := &c.idealAudience[i]
		if a.power > 0 {
			addressed = addressed || a.station.node == f.To
			a.decoded, a.why = !a.lostOnLink(), drop.LinkLoss
		}
		c.deliver(a, f)
	}
	c.announce(f)
	if addressed {
		c.pool.Put(f)
	} else {
		c.discard(f, drop.RetryLimit)
	}
}
