package scenario

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
)

// frameOverhead is roughly the airtime of a frame's preamble, headers and backoff, in bytes.
const frameOverhead = 128

// BaseStationConfig is what the cellular network is told of a session, on a topology that has a cell.
func BaseStationConfig(topology *Topology, session *Session, budget *basestation.Budget) basestation.Config {
	air := topology.UsualRadio()
	cfg := basestation.Config{
		Group:      session.Group,
		Params:     params.Or(session.Params.CellularAssisted, params.DefaultCellularAssisted),
		Budget:     budget,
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

func peakBitRate(sources []Source) (peak float64) {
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
