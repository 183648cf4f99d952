package radio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

var (
	dsssRates = []float64{1, 2, 5.5, 11}
	ofdmRates = []float64{6, 9, 12, 18, 24, 36, 48, 54}
)

// slowestIdealRate, one bit a second, keeps any airtime within a Duration.
const slowestIdealRate = 1e-6

// WithDefaults fills in the fields that are zero.
func (c Config) WithDefaults() Config {
	c.Standard = cmp.Or(c.Standard, Dot11b)
	c.RateMbps = cmp.Or(c.RateMbps, map[Standard]float64{Dot11b: 2, Dot11g: 6, Ideal: 54}[c.Standard])
	c.MulticastRateMbps = cmp.Or(c.MulticastRateMbps, c.RateMbps)
	c.Propagation = cmp.Or(c.Propagation, Disk)
	c.Range = cmp.Or(c.Range, 250)
	c.PathLossExponent = cmp.Or(c.PathLossExponent, 3)
	c.QueuePackets = cmp.Or(c.QueuePackets, 500)
	c.QueueDelay = cmp.Or(c.QueueDelay, 500*time.Millisecond)
	c.RetryLimit = cmp.Or(c.RetryLimit, 7)
	return c
}

// Validate names the first field that cannot work. Zero fields are valid.
func (c Config) Validate() error {
	c = c.WithDefaults()
	switch {
	case !slices.Contains([]Standard{Dot11b, Dot11g, Ideal}, c.Standard):
		return fmt.Errorf("standard %q is not one of %s, %s and %s", c.Standard, Dot11b, Dot11g, Ideal)
	case !slices.Contains([]Propagation{Disk, FreeSpace, TwoRayGround, LogDistance}, c.Propagation):
		return fmt.Errorf("propagation %q is not one of %s, %s, %s and %s", c.Propagation, Disk, FreeSpace, TwoRayGround, LogDistance)
	case !within(c.Range, 0):
		return fmt.Errorf("range %v must be finite and above 0", c.Range)
	case !within(c.PathLossExponent, 1):
		return fmt.Errorf("pathLossExponent %v must be finite and at least 1", c.PathLossExponent)
	case c.QueuePackets < 0:
		return fmt.Errorf("queuePackets %d must be above 0", c.QueuePackets)
	case c.QueueDelay < 0:
		return fmt.Errorf("queueDelay %v must be above 0", c.QueueDelay)
	case c.RetryLimit < 0:
		return fmt.Errorf("retryLimit %d must be above 0", c.RetryLimit)
	case c.Fading != Fading{} && (!within(c.Fading.M, 0.5) || c.Fading.Coherence < 0):
		return fmt.Errorf("fading needs an m of at least 0.5, not %v", c.Fading.M)
	case c.Shadowing != Shadowing{} && (!within(c.Shadowing.SigmaDB, 0) || !within(c.Shadowing.Distance, 1e-3)):
		return fmt.Errorf("shadowing needs a sigmaDB and a distance above 0, not %v", c.Shadowing)
	case !within(c.HardwareSpreadDB, 0) || c.HardwareSpreadDB > 0 && !c.HasPower():
		return fmt.Errorf("hardwareSpreadDB %v must be at least 0, and needs a propagation other than Disk", c.HardwareSpreadDB)
	}
	return cmp.Or(c.checkRate("rateMbps", c.RateMbps), c.checkRate("multicastRateMbps", c.MulticastRateMbps))
}

func within(value, least float64) bool { return value >= least && !math.IsInf(value, 1) }

func (c Config) checkRate(field string, rate float64) error {
	if rates := c.Rates(); rates != nil && !slices.Contains(rates, rate) {
		return fmt.Errorf("%s %v is not one of %s's rates, %v", field, rate, c.Standard, rates)
	}
	if !within(rate, slowestIdealRate) {
		return fmt.Errorf("%s %v must be finite and at least %f", field, rate, slowestIdealRate)
	}
	return nil
}

// HasPower reports whether a signal's power falls with distance, as fading, shadowing and a wall's loss need.
func (c Config) HasPower() bool {
	c = c.WithDefaults()
	return c.Standard != Ideal && c.Propagation != Disk
}
