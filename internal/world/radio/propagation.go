package radio

import "math"

const (
	wavelength    = 0.1243 // metres, on channel 1
	antennaHeight = 1.5    // metres
	// crossover is where the ray off the ground starts to cancel the direct one.
	crossover = 4 * math.Pi * antennaHeight * antennaHeight / wavelength

	// strongest caps a power, so that adding and removing it leaves the weak ones intact.
	strongest = 1e10
	// linkMargin puts a pair with an override clear of the noise.
	linkMargin = 10
)

// propagation gives received powers. The transmit power is whatever makes a signal fall to decode at the range.
type propagation struct {
	model    Propagation
	exponent float64
	noise    float64
	sense    float64 // the least power that makes the medium busy
	decode   float64 // the least power that is received
	linked   float64 // the least power between a pair with an override
	// Signals are followed as far as reach, where they sink below the noise.
	rangeSquared, reach float64
}

func newPropagation(cfg Config, data *modulation) propagation {
	p := propagation{model: cfg.Propagation, exponent: cfg.PathLossExponent, rangeSquared: cfg.Range * cfg.Range}
	if cfg.Propagation == Disk || cfg.Standard == Ideal {
		p.model, p.sense, p.decode, p.linked, p.reach = Disk, 1, 1, 1, cfg.Range
		return p
	}
	p.noise, p.sense, p.decode = 1, senseSNR, data.leastSNR(senseSNR)
	p.linked = linkMargin * p.decode
	switch p.model {
	case LogDistance:
		p.reach = cfg.Range * math.Pow(p.decode, 1/p.exponent)
	case TwoRayGround:
		freeSpace := math.Sqrt(p.decode * twoRayLoss(p.rangeSquared))
		p.reach = min(freeSpace, math.Sqrt(freeSpace*crossover))
	default:
		p.reach = cfg.Range * math.Sqrt(p.decode)
	}
	return p
}

// power is for a distance within reach.
func (p *propagation) power(distanceSquared float64) float64 {
	if distanceSquared == 0 && p.model != Disk {
		return strongest
	}
	gain := p.rangeSquared / distanceSquared
	switch p.model {
	case Disk:
		return 1
	case TwoRayGround:
		gain = twoRayLoss(p.rangeSquared) / twoRayLoss(distanceSquared)
	case LogDistance:
		gain = math.Pow(gain, p.exponent/2)
	}
	return min(p.decode*gain, strongest)
}

func twoRayLoss(distanceSquared float64) float64 {
	return distanceSquared * max(1, distanceSquared/(crossover*crossover))
}
