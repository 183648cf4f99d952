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

// propagation gives mean received powers, in units of the noise. A transmitter's power is whatever makes its
// signal fall to decode at its range.
type propagation struct {
	model    Propagation
	exponent float64
	noise    float64
	sense    float64 // the least power that makes the medium busy
	// unitMilliwatts is what a power of 1 stands for, and 0 if powers have no meaning.
	unitMilliwatts float64
	// A preamble is recognised if it has the power lockable, and stands clear of the other signals and of preambleNoise.
	lockable, preambleNoise float64
	errorLimited            bool
	// decode and decodeMulticast are the thresholds of a unicast and a broadcast frame.
	decode, decodeMulticast float64
	linked                  float64 // the least power between a pair with an override
	// followed is the least mean power at which a signal is followed.
	followed float64
	// usable is the share of a decoding threshold down to which a mean power counts as a link. Only fading makes it less than 1.
	usable float64
}

// transmitter is what a station's range comes to.
type transmitter struct{ rangeSquared, reach float64 }

// rareShadow is how many deviations of shadowing a signal is followed for. A larger gain comes once in 4,000.
const rareShadow = 3.5

// rareFade is a gain that Rayleigh fading passes as seldom.
const rareFade = 8.3

func newPropagation(cfg Config, phy *phy) propagation {
	p := propagation{model: Disk, sense: 1, lockable: 1, decode: 1, decodeMulticast: 1, linked: 1, usable: 1}
	if !cfg.HasPower() {
		return p
	}
	p.model, p.exponent, p.noise, p.sense = cfg.Propagation, cfg.PathLossExponent, 1, senseSNR
	p.unitMilliwatts = noiseMilliwatts
	p.errorLimited = cfg.ErrorLimited
	p.lockable, p.preambleNoise = senseSNR, 1
	rareGain := fromDB(rareShadow * cfg.Shadowing.SigmaDB)
	if cfg.ErrorLimited {
		p.lockable, p.preambleNoise = max(phy.header.evenSNR(phy.headerBits()), faintest), 0
		if cfg.Fading.M > 0 { // With a threshold, the 19 dB from it down to the faintest signal already allow for fading.
			rareGain *= rareFade
		}
	}
	p.decode, p.decodeMulticast = p.threshold(phy.data), p.threshold(phy.multicast)
	p.linked = linkMargin * max(p.decode, p.decodeMulticast, senseSNR)
	p.followed = min(faintest, p.lockable/rareGain)
	if cfg.Fading.M > 0 {
		p.usable = usableMean(cfg.Fading.M)
	}
	return p
}

// threshold is the least power at which a data frame is received. If errors alone limit reach, it is where
// half of the long frames are, and says only who counts as in range.
func (p *propagation) threshold(m *modulation) float64 {
	switch {
	case p.model == Disk:
		return 1
	case p.errorLimited:
		return m.evenSNR(longFrameBits)
	default:
		return m.leastSNR(senseSNR)
	}
}

func fromDB(db float64) float64 { return math.Exp(db * (math.Ln10 / 10)) }

// transmitter allows for a signal that hardware makes stronger by up to gain.
func (p *propagation) transmitter(metres, gain float64) transmitter {
	t := transmitter{rangeSquared: metres * metres, reach: metres}
	switch margin := gain * p.decode / p.followed; p.model {
	case LogDistance:
		t.reach *= math.Pow(margin, 1/p.exponent)
	case TwoRayGround:
		freeSpace := math.Sqrt(margin * twoRayLoss(t.rangeSquared))
		t.reach = min(freeSpace, math.Sqrt(freeSpace*crossover))
	case FreeSpace:
		t.reach *= math.Sqrt(margin)
	}
	return t
}

// power is for a distance within reach.
func (p *propagation) power(rangeSquared, distanceSquared float64) float64 {
	gain := rangeSquared / distanceSquared
	switch {
	case p.model == Disk:
		return 1
	case p.model == TwoRayGround:
		gain = twoRayLoss(rangeSquared) / twoRayLoss(distanceSquared)
	case p.model == FreeSpace:
	case p.isCubic():
		gain = cubed(gain)
	default:
		gain = math.Pow(gain, p.exponent/2)
	}
	return capped(p.decode * gain)
}

// isCubic is true of LogDistance's default exponent, for which a root is far quicker than a power.
func (p *propagation) isCubic() bool { return p.model == LogDistance && p.exponent == 3 }

// cubed takes the square of a ratio to its cube.
func cubed(square float64) float64 { return square * math.Sqrt(square) }

func capped(power float64) float64 {
	if power < strongest {
		return power
	}
	return strongest
}

func twoRayLoss(distanceSquared float64) float64 {
	return distanceSquared * max(1, distanceSquared/(crossover*crossover))
}
