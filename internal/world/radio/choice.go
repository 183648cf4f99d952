package radio

import (
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Send transmits a frame from f.From on f.Channel, and returns it to the pool when done. With AnyChannel, a broadcast
// leaves by each of the terminal's radios, and a unicast by the best for its addressee.
func (a *Air) Send(f *frames.Frame) {
	if len(a.channels) == 1 {
		f.Channel = packet.MainChannel
		a.main.Send(f)
		return
	}
	radios := a.radiosOf(f.From)
	switch {
	case len(radios) == 0:
		a.main.discard(f, drop.TerminalDown)
	case f.Channel != packet.AnyChannel:
		a.Channel(f.Channel).Send(f)
	case len(radios) == 1:
		radios[0].adopt(f)
	case f.To == packet.Broadcast:
		a.sendOnEach(radios, f)
	default:
		bestFor(radios, f.From, f.To).adopt(f)
	}
}

func (a *Air) sendOnEach(radios []*Channel, f *frames.Frame) {
	life := a.longestDelay
	for _, c := range radios {
		life = max(life, a.longestDelay+c.cfg.QueueDelay)
	}
	f.Serial = a.copies.open(a.main.clock.Now(), life)
	last := len(radios) - 1
	for _, c := range radios[:last] {
		c.adopt(c.pool.Clone(f))
	}
	radios[last].adopt(f)
}

// adopt sends a frame whose rate and power may have been meant for another radio.
func (c *Channel) adopt(f *frames.Frame) {
	f.Channel = c.id
	if f.RateMbps != 0 && c.cfg.checkRate("", float64(f.RateMbps)) != nil {
		f.RateMbps = 0
	}
	if c.propagation.model == Disk {
		f.BelowFullPowerDB = 0
	}
	c.Send(f)
}

// bestFor is the radio on which a unicast can expect to take the least airtime, and the first among equals.
// If none works both ways, it is the best that works one way, or else the first on a channel that the addressee has.
func bestFor(radios []*Channel, from, to packet.Node) *Channel {
	const (
		unanswered = 1e-12
		unheard    = 1e-24
	)
	best := radios[0]
	var bestWorth float64
	for _, c := range radios {
		sender := c.station(from)
		addressee := c.station(to)
		if addressee == nil || addressee.down {
			continue
		}
		through := c.unicastShare(sender, addressee) * max(c.unicastShare(addressee, sender), unanswered)
		worth := max(c.cfg.RateMbps*through, unheard)
		if worth > bestWorth {
			best = c
			bestWorth = worth
		}
	}
	return best
}

// unicastShare is the share of one station's unicast frames that another would receive with no interference.
func (c *Channel) unicastShare(from, to *station) float64 {
	c.neighbours = c.audience(c.neighbours, from, c.propagation.decode, 1)
	for i := range c.neighbours {
		switch a := &c.neighbours[i]; {
		case a.station != to || !a.inRange || a.weakenedBy != 0:
		case a.link != nil:
			return 1 - a.link.Loss
		case c.fades:
			return chanceOfGain(c.cfg.Fading.M, c.propagation.decode/a.power)
		case c.cfg.ErrorLimited:
			return c.phy.data.survival(a.power, longFrameBits)
		default:
			return 1
		}
	}
	return 0
}
