package radio

import (
	"slices"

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

// Outcome is what became of one station's copy of a frame.
type Outcome struct {
	At packet.Node
	// Lost says that the copy was lost, for the reason Why.
	Lost bool
	Why  drop.Reason
	// Signal is what frames.Frame.Signal is to be at this receiver.
	Signal float32
}

// deliver notes what became of one copy, if that station has any interest in it. The caller must then announce it.
func (c *Channel) deliver(a *arrival, f *frames.Frame) {
	s := a.station
	intended := f.To == packet.Broadcast || f.To == s.node
	switch {
	case s.down || !intended && !s.overhearer:
	case !a.decoded:
		if intended && a.inRange {
			c.outcomes = append(c.outcomes, Outcome{At: s.node, Lost: true, Why: a.cause()})
		}
	case a.link == nil || a.link.Delay <= 0:
		c.outcomes = append(c.outcomes, Outcome{At: s.node, Signal: c.milliwatts(a)})
	case len(c.spareDelays) > 0 || c.delays < mostDelayed:
		c.announce(f) // Timers of one instant fire in the order set.
		d := c.newDelayed()
		d.arrival, d.frame = arrival{station: s, power: a.power, fate: fate{decoded: true}}, c.pool.Clone(f)
		d.timer.Reset(a.link.Delay)
	case intended:
		c.outcomes = append(c.outcomes, Outcome{At: s.node, Lost: true, Why: drop.QueueOverflow})
	}
}

// announce gives the listener the outcomes that have been noted.
func (c *Channel) announce(f *frames.Frame) {
	if outcomes := c.outcomes; len(outcomes) > 0 {
		c.outcomes = outcomes[:0]
		c.listener.Arrived(f, outcomes)
	}
}

// deliverToAll is deliver for each arrival of a broadcast. Those with no link come first, and take no branch on their luck.
func (c *Channel) deliverToAll(arrivals []arrival, f *frames.Frame) {
	outcomes := slices.Grow(c.outcomes, len(arrivals))[:len(arrivals)]
	i, kept := 0, 0
	for ; i < len(arrivals) && arrivals[i].link == nil; i++ {
		a, o := &arrivals[i], &outcomes[kept]
		o.At = a.station.node
		o.Lost = !a.decoded
		o.Why = a.cause()
		o.Signal = c.milliwatts(a)
		kept += (oneIf(a.inRange) | oneIf(a.decoded)) &^ oneIf(a.station.down)
	}
	c.outcomes = outcomes[:kept]
	for ; i < len(arrivals); i++ {
		c.deliver(&arrivals[i], f)
	}
	c.announce(f)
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
		c.announce(d.frame)
		c.pool.Put(d.frame)
		c.spareDelays = append(c.spareDelays, d)
	})
	return d
}

// isFelt is false for a signal too faint to disturb anything.
func (a *arrival) isFelt() bool { return a.power >= faintest }
