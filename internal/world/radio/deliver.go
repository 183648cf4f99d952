package radio

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// mostDelayed bounds the copies that a channel holds back for its links' delays.
const mostDelayed = 1 << 16

// arrival is a signal at one station.
type arrival struct {
	station *station
	power   float64
	link    *Link // the pair's override, if any
	fate
}

// fate is what becomes of an arrival.
type fate struct {
	// inRange says that the receiver is one that the frame could be expected to reach, walls apart.
	inRange bool
	// weakenedBy is Fading or Obstacle if that left too little power, and otherwise 0.
	weakenedBy drop.Reason
	// Once the signal has ended, it was either decoded or lost for a reason.
	decoded bool
	why     drop.Reason
}

// cause is why a copy was lost.
func (f *fate) cause() drop.Reason {
	if f.weakenedBy != 0 {
		return f.weakenedBy
	}
	return f.why
}

// deliver tells the listener what became of one copy, if that station has any interest in it.
func (c *Channel) deliver(a *arrival, f *frames.Frame) {
	s := a.station
	intended := f.To == packet.Broadcast || f.To == s.node
	switch {
	case s.down || !intended && !s.overhearer:
	case !a.decoded:
		if intended && a.inRange {
			c.listener.Lost(s.node, f, a.cause())
		}
	case a.link == nil || a.link.Delay <= 0:
		f.Signal = c.milliwatts(a)
		c.listener.Received(s.node, f)
	case len(c.spareDelays) > 0 || c.delays < mostDelayed:
		d := c.newDelayed()
		d.arrival, d.frame = arrival{station: s, power: a.power, fate: fate{decoded: true}}, c.pool.Clone(f)
		d.timer.Reset(a.link.Delay)
	case intended:
		c.listener.Lost(s.node, f, drop.QueueOverflow)
	}
}

// deliverToAll is deliver for a broadcast, with its usual cases written out.
func (c *Channel) deliverToAll(arrivals []arrival, f *frames.Frame) {
	for i := range arrivals {
		switch a := &arrivals[i]; {
		case !a.inRange && !a.decoded || a.station.down:
		case !a.decoded:
			c.listener.Lost(a.station.node, f, a.cause())
		case a.link == nil:
			f.Signal = c.milliwatts(a)
			c.listener.Received(a.station.node, f)
		default:
			c.deliver(a, f)
		}
	}
}

// delayed is a copy that is waiting out a link's delay.
type delayed struct {
	arrival arrival
	frame   *frames.Frame
	timer   *clock.Timer
}

func (c *Channel) newDelayed() *delayed {
	if d := reuse(&c.spareDelays); d != nil {
		return d
	}
	c.delays++
	d := new(delayed)
	d.timer = c.clock.NewTimer(func() {
		c.deliver(&d.arrival, d.frame)
		c.pool.Put(d.frame)
		c.spareDelays = append(c.spareDelays, d)
	})
	return d
}

// isFelt is false for a signal too faint to disturb anything.
func (a *arrival) isFelt() bool { return a.power >= faintest }
