package radio

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/drop"
)

// receiver follows the signals at one station, and decodes at most one of them.
type receiver struct {
	signals int32
	// overlapped says that another signal was present during the locked one.
	overlapped bool
	energy     float64 // of all the signals
	// locked is the signal being decoded. Its hazard has been summed up to the time settled.
	locked        *transmission
	power, hazard float64
	settled       time.Duration
	// sentUntil is the end of the station's own latest transmission.
	sentUntil time.Duration
	sending   *transmission
}

// signalStarts has each receiver lock on a signal whose preamble stands clear of the others. A receiver keeps the one that it has.
func (c *Channel) signalStarts(t *transmission) {
	noise, lockable := c.propagation.preambleNoise, c.propagation.lockable
	sense, arrivals := c.propagation.sense, t.arrivals
	for i := range arrivals {
		if !arrivals[i].isFelt() {
			continue
		}
		s, power := arrivals[i].station, arrivals[i].power
		if s.locked != nil {
			c.overlap(s, t, power)
		}
		if power >= lockable && s.locked == nil && s.sending == nil && power >= detectionSINR*(noise+s.energy) {
			s.locked, s.power, s.hazard, s.settled, s.overlapped = t, power, 0, t.start, s.signals > 0
			if t.start < s.navUntil { // The exchange that an RTS announced has gone ahead.
				s.navUntil = max(s.navUntil, s.announcedUntil)
			}
		}
		s.signals++
		s.energy += power
		if !s.busy && (s.energy >= sense || s.locked != nil) {
			s.freeze(t.start + detectionTime)
		}
	}
}

// overlap is a signal's start at a receiver that is locked on another.
func (c *Channel) overlap(s *station, t *transmission, power float64) {
	c.settle(s, t.start)
	s.overlapped = true
	if t.start < s.locked.start+detectionTime && s.power < detectionSINR*(c.propagation.preambleNoise+s.energy+power-s.power) {
		// Two that start in one slot garble each other. That counts as a frame with errors.
		s.locked, s.eifsUntil = nil, max(s.locked.end, t.end)+eifs
	}
}

// settle adds the stretch since the interference last changed to the locked signal's hazard.
func (c *Channel) settle(s *station, now time.Duration) {
	if unwanted := c.propagation.noise + s.energy - s.power; unwanted > 0 {
		ratio, t := unwanted/s.power, s.locked
		header, body := t.start+c.phy.preamble, t.start+c.phy.plcp
		if s.settled < body {
			s.hazard += c.phy.header.hazard(ratio, min(now, body)-max(s.settled, header))
		}
		s.hazard += t.modulation.hazard(ratio, now-max(s.settled, body))
	}
	s.settled = now
}

// signalEnds decides the fate of each arrival.
func (c *Channel) signalEnds(t *transmission) {
	sense, arrivals := c.propagation.sense, t.arrivals
	for i := range arrivals {
		a := &arrivals[i]
		if !a.isFelt() {
			continue
		}
		s, why := a.station, drop.Collision
		if s.sentUntil > t.start {
			why = drop.HalfDuplex
		}
		if a.why = why; s.locked != nil {
			c.settle(s, t.end)
			if s.locked == t {
				s.locked = nil
				c.decode(a, t)
			}
		}
		s.signals--
		// The last signal to end sheds the rounding errors.
		if s.energy = (s.energy - a.power) * float64(oneIf(s.signals != 0)); s.isFreed(sense) {
			s.resume(t.end)
		}
	}
}

func (c *Channel) decode(a *arrival, t *transmission) {
	s := a.station
	if c.meters != nil {
		c.chargeReceiving(s, t.end-t.start)
	}
	switch {
	case t.cut || a.power < t.threshold && !c.propagation.errorLimited || s.hazard > 0 && !survives(s.hazard, s.chance()):
		a.why = drop.Noise
		if s.overlapped {
			a.why = drop.Collision
		}
	case a.lostOnLink():
		a.why = drop.LinkLoss
	default:
		a.decoded, s.eifsUntil = true, 0
		if t.reservedUntil > 0 {
			c.reserve(s, t)
		}
		return
	}
	s.eifsUntil = t.end + eifs
}

// survives has the chance exp(-hazard). Two bounds on that spare most of the exponentials.
func survives(hazard, chance float64) bool {
	return chance < 1-hazard || chance*(1+hazard+float64(hazard*hazard)/2) < 1 && chance < math.Exp(-hazard)
}
