package radio

import (
	"cmp"
	"math"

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

// bestFor is the radio for a unicast, and the first among equals. It is on a channel that the addressee has, if any is.
func bestFor(radios []*Channel, from, to packet.Node) *Channel {
	best := radios[0]
	bestProspect := prospect{success: -1}
	for _, c := range radios {
		addressee := c.station(to)
		if addressee == nil || addressee.down {
			continue
		}
		p := c.prospectOf(c.station(from), addressee)
		if p.beats(bestProspect) {
			best = c
			bestProspect = p
		}
	}
	return best
}

const (
	// reliable is the chance of success beyond which only speed counts.
	reliable = 0.999
	// unanswered stands for the share of a way back that does not work, so that a link that works one way beats none.
	unanswered = 1e-12
)

// prospect is what a unicast can expect of a link, with no interference.
type prospect struct {
	// success is the chance that its sender need not give up, and at most reliable.
	success float64
	// mbps is the rate times the share of attempts that succeed.
	mbps float64
}

// beats puts success first, since no speed makes up for frames that are lost and routes that are torn down.
func (p prospect) beats(other prospect) bool {
	return cmp.Or(cmp.Compare(p.success, other.success), cmp.Compare(p.mbps, other.mbps)) > 0
}

func (c *Channel) prospectOf(sender, addressee *station) prospect {
	through := c.unicastShare(sender, addressee)
	chances := 1
	if c.cfg.Standard != Ideal {
		through = float64(through * max(c.unicastShare(addressee, sender), unanswered))
		if !c.fades || c.cfg.Fading.Coherence == 0 { // A fade that lasts takes the retries too.
			chances = c.cfg.RetryLimit
		}
	}
	failure := math.Pow(1-through, float64(chances))
	return prospect{success: min(1-failure, reliable), mbps: c.cfg.RateMbps * through}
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
