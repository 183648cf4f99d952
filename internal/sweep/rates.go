package sweep

import (
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// rangedRadios gives, by the name of its topology, each 802.11 radio whose range is set and does not follow from its power.
func rangedRadios(prepared *experiment.Experiment) map[string]radio.Config {
	radios := map[string]radio.Config{}
	for _, lab := range prepared.Labs {
		topology := &lab.Scenario.Topology
		if air := topology.Radio.WithDefaults(); air.Standard != radio.Ideal && !air.ErrorLimited {
			radios[topology.Name] = air
		}
	}
	return radios
}

// ratesAtOneRange warns of an experiment that changes a rate and keeps the range, since a faster rate then costs no reach.
// radios has the rangedRadios of each variant.
func (p *Plan) ratesAtOneRange(radios []map[string]radio.Config) problem.List {
	type setting struct {
		experiment int
		topology   string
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
