package radio

import (
	"math"
	"math/rand/v2"

	"github.com/hoplab/hoplab/protocol/drop"
)

// dice draws from a source whose state is set from outside.
type dice struct {
	source rand.PCG
	*rand.Rand
}

func newDice() *dice {
	d := new(dice)
	d.Rand = rand.New(&d.source)
	return d
}

// mix is the finaliser of Steele, Lea and Flood's SplitMix.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// of sets the dice for one step of a pair's process, so that the draw depends on nothing else and is the same both ways.
func (d *dice) of(pair uint64, step int64) *dice {
	d.source.Seed(pair, mix(pair+uint64(step)))
	return d
}

// phaseOf is in [0, 1). It keeps the processes of different pairs from all stepping at once.
func phaseOf(pair uint64) float64 { return float64(pair>>11) / (1 << 53) }

// nakagami is a gain in power with mean 1: a gamma variate, by Marsaglia and Tsang's method.
func (d *dice) nakagami(m float64) float64 {
	switch {
	case m == 1:
		return d.ExpFloat64()
	case m < 1:
		return d.nakagami(m+1) * (m + 1) / m * math.Pow(d.Float64(), 1/m)
	}
	shape := m - 1.0/3
	for {
		x, u := d.NormFloat64(), d.Float64()
		v := 1 + x/math.Sqrt(9*shape)
		if v *= v * v; v > 0 && (u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+shape*(1-v+math.Log(v))) {
			return shape * v / m
		}
	}
}

// fade applies a frame's fading to its arrivals, and leaves out those that then neither disturb nor count as lost.
// threshold is the least power at which the frame is received.
func (c *Channel) fade(arrivals []arrival, s *station, threshold float64) []arrival {
	c.dice.source = s.fading
	c.drawGains(arrivals, s)
	s.fading = c.dice.source
	kept := 0
	for i := range arrivals {
		from, a := &arrivals[i], &arrivals[kept]
		station, power, link, inRange, weakenedBy := from.station, from.power, from.link, oneIf(from.inRange), from.weakenedBy
		if link == nil {
			if weakenedBy == 0 {
				weakenedBy = drop.Fading
			}
			heard := oneIf(power >= threshold)
			power, inRange, weakenedBy = capped(power), inRange|heard, weakenedBy&drop.Reason(heard-1)
		}
		a.station, a.power, a.link, a.inRange, a.weakenedBy = station, power, link, inRange != 0, weakenedBy
		kept += inRange | oneIf(power >= faintest)
	}
	return arrivals[:kept]
}

// drawGains scales the power of each arrival that has no override.
func (c *Channel) drawGains(arrivals []arrival, s *station) {
	fading := c.cfg.Fading
	if random := c.dice.Rand; fading == (Fading{M: 1}) && len(s.links) == 0 {
		for i := range arrivals {
			arrivals[i].power *= random.ExpFloat64()
		}
		return
	}
	for i := range arrivals {
		a := &arrivals[i]
		if a.link != nil {
			continue
		}
		if fading.Coherence > 0 {
			pair := mix(s.key + a.station.key)
			c.dice.of(pair, int64(float64(c.clock.Now())/float64(fading.Coherence)+phaseOf(pair)))
		}
		a.power *= c.dice.nakagami(fading.M)
	}
}

// shadow is the gain between two stations now. It blends independent draws, one for each Distance that the two have moved.
func (c *Channel) shadow(a, b *station) float64 {
	now, pair := c.clock.Now(), mix(^(a.key + b.key))
	step, part := math.Modf((a.track.Travelled(now)+b.track.Travelled(now))/c.cfg.Shadowing.Distance + phaseOf(pair))
	behind := c.dice.of(pair, int64(step)).NormFloat64()
	ahead := c.dice.of(pair, int64(step)+1).NormFloat64()
	deviations := (float64(behind*(1-part)) + float64(ahead*part)) / math.Hypot(1-part, part)
	return fromDB(deviations * c.cfg.Shadowing.SigmaDB)
}

// leastQuality is the share of frames that a fading link must carry to count as a link.
const leastQuality = 0.1

// chanceOfGain is the chance that Nakagami fading gives at least a gain: the upper regularised gamma function.
func chanceOfGain(m, gain float64) float64 {
	x := m * gain
	if x > m+30*math.Sqrt(m) {
		return 0
	}
	logGamma, _ := math.Lgamma(m + 1)
	sum := 0.0
	for k, term := 1.0, math.Exp(m*math.Log(x)-x-logGamma); term > sum*1e-12; k++ {
		sum += term
		term *= x / (m + k)
	}
	return max(1-sum, 0)
}

// usableMean is the mean power, as a share of the threshold, at which a link has leastQuality.
func usableMean(m float64) float64 {
	low, high := 1.0, 4.0
	for range 40 {
		if gain := (low + high) / 2; chanceOfGain(m, gain) > leastQuality {
			low = gain
		} else {
			high = gain
		}
	}
	return 1 / low
}
