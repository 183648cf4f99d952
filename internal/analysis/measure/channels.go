package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
)

// ChannelMeter counts a session's use of one radio channel.
type ChannelMeter struct {
	data, control int64
	airtime       time.Duration
	drops         [drop.Reasons]int64
}

// Transmitted records a frame's first attempt.
func (c *ChannelMeter) Transmitted(kind frames.Kind) {
	switch kind {
	case frames.Data:
		c.data++
	case frames.Control, frames.Routing:
		c.control++
	}
}

// OnAir records a transmission of any kind.
func (c *ChannelMeter) OnAir(length time.Duration) { c.airtime += length }

// Dropped records lost copies of a frame.
func (c *ChannelMeter) Dropped(why drop.Reason, copies uint32) { c.drops[why] += int64(copies) }

// Results has all but the energy and the causes of loss.
func (c *ChannelMeter) Results(hasGroup bool) results.Channel {
	r := results.Channel{AirtimeSeconds: new(c.airtime.Seconds())}
	if hasGroup {
		r.DataTransmissions = new(c.data)
		r.ControlTransmissions = new(c.control)
	}
	for reason, count := range c.drops {
		if count == 0 {
			continue
		}
		if r.Drops == nil {
			r.Drops = map[string]int64{}
		}
		r.Drops[drop.Reason(reason).String()] = count
	}
	return r
}

func roundChannels(channels map[string]results.Channel, bounds map[results.Metric][]float64) {
	for name, channel := range channels {
		for figure, value := range map[results.Metric]*float64{"airtimeSeconds": channel.AirtimeSeconds, "energyJoules": channel.EnergyJoules} {
			if value != nil {
				*value = RoundFigure(figure, *value, bounds[results.ChannelMetric(name, figure)])
			}
		}
	}
}
