package terminal

import (
	"fmt"
	"slices"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// An Ideal radio has any rate between these, as in a manifest.
const slowestMbps, fastestMbps = 0.0001, 100_000

func (s *session) Readings() protocol.Readings {
	if !s.setup.Definition.TakesReadings {
		panic(fmt.Sprintf("the protocol %s calls Readings, but does not set Traits.TakesReadings", s.setup.Protocol))
	}
	return s.terminal.config.Medium.Readings(s.Self())
}

func (s *session) Radios() []protocol.Radio {
	if !s.Wired().HasRadio(s.Self()) {
		return nil
	}
	return s.setup.Radios
}

func (s *session) radioOn(channel packet.Channel) *protocol.Radio {
	for i := range s.setup.Radios {
		if radio := &s.setup.Radios[i]; radio.Channel == channel {
			return radio
		}
	}
	panic(fmt.Sprintf("Out.Channel is %d, and none of the terminal's Radios is on that channel", channel))
}

// tune gives a frame the channel, the rate and the power that its protocol asks for.
func (s *session) tune(f *frames.Frame, out *protocol.Out) {
	radio := &s.setup.Radio
	if out.Channel != packet.AnyChannel && out.Via == packet.Air {
		radio = s.radioOn(out.Channel)
		f.Channel = out.Channel
	}
	isRate := out.RateMbps >= slowestMbps && out.RateMbps <= fastestMbps
	isPower := out.BelowFullPowerDB >= 0 // and so is a number
	switch {
	case out.RateMbps != 0 && len(radio.RatesMbps) > 0 && !slices.Contains(radio.RatesMbps, out.RateMbps):
		panic(fmt.Sprintf("Out.RateMbps is %v, and the radio has only the rates %v", out.RateMbps, radio.RatesMbps))
	case out.RateMbps != 0 && !isRate:
		panic(fmt.Sprintf("Out.RateMbps is %v, and must be from %v to %v", out.RateMbps, slowestMbps, fastestMbps))
	case !isPower:
		panic(fmt.Sprintf("Out.BelowFullPowerDB is %v, and must be at least 0", out.BelowFullPowerDB))
	case out.BelowFullPowerDB > 0 && !radio.HasSignal:
		panic("Out.BelowFullPowerDB means nothing with Disk propagation or on the Ideal radio; " +
			"write radio: {propagation: LogDistance}, or set it only if Session().Radio.HasSignal")
	}
	f.RateMbps = float32(out.RateMbps)
	f.BelowFullPowerDB = float32(out.BelowFullPowerDB)
}
