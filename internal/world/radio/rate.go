package radio

import (
	"slices"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

// rate is how a data frame goes at one bit rate. Its ACK, RTS and CTS go by control.
type rate struct{ data, control coding }

// coding is a modulation, with the least power at which it counts as reaching a receiver.
type coding struct {
	modulation *modulation
	threshold  float64
}

// Rates lists the standard's rates in Mbit/s, slowest first. It is nil for Ideal, which has any.
func (c Config) Rates() []float64 {
	switch c.Standard {
	case Ideal:
		return nil
	case Dot11g:
		return slices.Clone(ofdmRates)
	default:
		return slices.Clone(dsssRates)
	}
}

// canSend reports whether the radio has the rate and the power that a frame asks for.
func (c *Channel) canSend(f *frames.Frame) bool {
	hasRate := f.RateMbps == 0 || c.cfg.checkRate("", float64(f.RateMbps)) == nil
	return hasRate && (f.BelowFullPowerDB == 0 || f.BelowFullPowerDB > 0 && c.propagation.model != Disk)
}

func (c *Channel) mbpsOf(f *frames.Frame) float64 {
	switch {
	case f.RateMbps != 0:
		return float64(f.RateMbps)
	case f.To == packet.Broadcast:
		return c.cfg.MulticastRateMbps
	default:
		return c.cfg.RateMbps
	}
}

// rateOf makes each rate when it is first used.
func (c *Channel) rateOf(f *frames.Frame) *rate {
	mbps := c.mbpsOf(f)
	for _, known := range c.rates {
		if known.data.modulation.mbps == mbps {
			return known
		}
	}
	data, control := c.phy.modulation(mbps), c.phy.modulation(c.phy.controlRate(mbps))
	fresh := &rate{data: coding{data, c.propagation.threshold(data)}, control: coding{control, c.propagation.sense}}
	if c.cfg.ErrorLimited {
		fresh.control.threshold = c.propagation.threshold(control)
	}
	c.rates = append(c.rates, fresh)
	return fresh
}

// gainOf is the share of its sender's full power that a frame goes at.
func gainOf(f *frames.Frame) float64 {
	if f.BelowFullPowerDB == 0 {
		return 1
	}
	return fromDB(-float64(f.BelowFullPowerDB))
}
