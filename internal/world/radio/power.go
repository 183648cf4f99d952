package radio

import (
	"math"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// These are ns-3's defaults.
const (
	noiseFigureDB = 7
	// referenceLossDB is what LogDistance loses in the first metre.
	referenceLossDB = 46.6777
)

const (
	// thermalMilliwatts is the noise in 20 MHz at 290 K.
	thermalMilliwatts = 1.3803e-23 * 290 * 20e6 * 1e3
	// longFrameBits is the size of frame for which reach is stated.
	longFrameBits = 8 * (1500 + overheadBytes)
	// widestSpread is the most deviations by which one radio differs from the mean.
	widestSpread = 3
)

// noiseMilliwatts is the noise floor of a mean radio, -94 dBm. It is the unit of all other powers.
var noiseMilliwatts = thermalMilliwatts * fromDB(noiseFigureDB)

// WithTxPower is the radio whose range follows from a transmit power. c must be valid, and HasPower.
func (c Config) WithTxPower(dbm float64) Config {
	full := c.WithDefaults()
	phy := newPHY(full)
	margin := fromDB(dbm) / noiseMilliwatts / phy.data.evenSNR(longFrameBits)
	freeSpace := math.Sqrt(margin) * wavelength / (4 * math.Pi)
	switch full.Propagation {
	case LogDistance:
		c.Range = math.Pow(margin/fromDB(referenceLossDB), 1/full.PathLossExponent)
	case TwoRayGround:
		c.Range = min(freeSpace, math.Sqrt(freeSpace*crossover))
	default:
		c.Range = freeSpace
	}
	c.ErrorLimited = true
	return c
}

// SensitivityDBm is the signal of a frame at the end of its range, and 0 on a radio that has no powers.
func (c *Channel) SensitivityDBm() float64 {
	if c.propagation.model == Disk {
		return 0
	}
	return 10 * math.Log10(c.propagation.decode*noiseMilliwatts)
}

// hardware is how one radio differs from the mean: the gain of what it sends, and of what it hears over its own noise.
type hardware struct{ sends, hears float64 }

// drawHardware gives a new station its hardware, if radios differ.
func (c *Channel) drawHardware(n packet.Node, name string) {
	if c.cfg.HardwareSpreadDB == 0 {
		return
	}
	random := rng.Stream(c.seed, "hardware", name)
	draw := func() float64 {
		deviations := min(max(random.NormFloat64(), -widestSpread), widestSpread)
		return fromDB(deviations * c.cfg.HardwareSpreadDB)
	}
	c.hardware = including(c.hardware, n)
	c.hardware[n] = hardware{sends: draw(), hears: draw()}
}

// transmitterOf is what a range comes to with a station's hardware, heard by the keenest of receivers.
func (c *Channel) transmitterOf(n packet.Node, metres float64) transmitter {
	if c.hardware == nil {
		return c.propagation.transmitter(metres, 1)
	}
	return c.propagation.transmitter(metres, c.hardware[n].sends*fromDB(widestSpread*c.cfg.HardwareSpreadDB))
}

// amplify scales the arrivals from s by a frame's own gain, and by the hardware at both ends.
func (c *Channel) amplify(arrivals []arrival, s *station, gain, usable float64) {
	for i := range arrivals {
		a := &arrivals[i]
		a.power *= gain
		if c.hardware != nil {
			a.power = capped(a.power * c.hardware[s.node].sends * c.hardware[a.station.node].hears)
		}
		a.inRange = a.power >= usable
	}
}

// milliwatts is an arrival's power at the antenna, or 0 on a radio that has no powers.
func (c *Channel) milliwatts(a *arrival) float32 {
	power := a.power * c.propagation.unitMilliwatts
	if c.hardware != nil {
		power /= c.hardware[a.station.node].hears
	}
	return float32(power)
}

// including lengthens a list that is indexed by number, so that it has a place for n.
func including[T any](list []T, n packet.Node) []T {
	if short := int(n) + 1 - len(list); short > 0 {
		return append(list, make([]T, short)...)
	}
	return list
}
