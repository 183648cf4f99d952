package sweep

import (
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// channelOf names a channel of a topology.
type channelOf struct{ topology, channel string }

// rangedRadios gives each 802.11 radio whose range is set and does not follow from its power.
func rangedRadios(prepared *experiment.Experiment) map[channelOf]radio.Config {
	radios := map[channelOf]radio.Config{}
	for _, lab := range prepared.Labs {
		topology := &lab.Scenario.Topology
		for _, channel := range topology.AllChannels() {
			air := channel.Radio.WithDefaults()
			if air.Standard != radio.Ideal && !air.ErrorLimited {
				radios[channelOf{topology.Name, channel.Name}] = air
			}
		}
	}
	return radios
}

// ratesAtOneRange warns of an experiment that changes a rate and keeps the range, since a faster rate then costs no reach.
// radios has the rangedRadios of each variant.
func (p *Plan) ratesAtOneRange(radios []map[channelOf]radio.Config) problem.List {
	type setting struct {
		experiment int
		channel    channelOf
		metres     float64
	}
	seen := map[setting]radio.Config{}
	for i, c := range p.cells {
		for name, air := range radios[i] {
			key := setting{c.experiment, name, air.Range}
			other, found := seen[key]
			if found && (other.RateMbps != air.RateMbps || other.MulticastRateMbps != air.MulticastRateMbps) {
				return problem.List{{Cause: "the sweep varies the rate with a fixed range, so a faster rate costs no reach, as it would on a real radio; " +
					"set radio.txPowerDBm in place of range, with a propagation other than Disk"}}
			}
			seen[key] = air
		}
	}
	return nil
}
