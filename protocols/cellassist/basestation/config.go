package basestation

import (
	"net/netip"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/cell"
)

// frameOverhead is roughly the airtime of a frame's preamble, headers and backoff, in bytes.
const frameOverhead = 128

// Config is what the network is told of a session and its topology.
type Config struct {
	Group  netip.Addr
	Site   cell.Site
	Params params.CellularAssisted
	// Seed fixes the errors in the positions that the network sees.
	Seed int64
	// RadioRange is the nominal reach of the ad hoc radio, from which the network guesses who hears whom.
	RadioRange float64
	// Load is the share of the air's time that one terminal needs to forward the declared sources at their peak.
	Load float64
}

// ConfigFor describes a session on a topology that has a cell.
func ConfigFor(topology *scenario.Topology, session *scenario.Session) Config {
	air := topology.Radio.WithDefaults()
	cfg := Config{
		Group:      session.Group,
		Params:     params.Or(session.Params.CellularAssisted, params.DefaultCellularAssisted),
		Seed:       topology.Seed,
		RadioRange: air.Range,
	}
	if topology.Cell != nil {
		cfg.Site = *topology.Cell
	}
	if air.Standard != radio.Ideal {
		cfg.Load = peakBitRate(session.Sources) / (air.RateMbps * 1e6)
	}
	return cfg
}

func peakBitRate(sources []scenario.Source) (peak float64) {
	for _, starting := range sources {
		var sum float64
		for _, s := range sources {
			if s.Start <= starting.Start && (s.Stop == 0 || s.Stop > starting.Start) {
				sum += s.PacketsPerSecond * float64(s.PayloadBytes+frameOverhead) * 8
			}
		}
		peak = max(peak, sum)
	}
	return peak
}
