package radio

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// transmission is one signal on the air: a station's current frame, or an ACK.
// It costs one timer however many hear it, because the microsecond that it travels is left out.
type transmission struct {
	start, end time.Duration
	// reservedUntil is what the duration field asks of those who decode it.
	reservedUntil time.Duration
	modulation    *modulation
	from, ackFor  *station
	// cut says that the sender failed part way.
	cut      bool
	arrivals []arrival
	timer    *clock.Timer
}

func (c *Channel) newTransmission(from, ackFor *station) *transmission {
	t := reuse(&c.spareTransmissions)
	if t == nil {
		fresh := new(transmission)
		fresh.timer = c.clock.NewTimer(func() { c.advance(fresh) })
		t = fresh
	}
	t.from, t.ackFor, t.cut, t.reservedUntil = from, ackFor, false, 0
	return t
}

// advance handles a transmission's timer, which ends it, or starts an ACK.
func (c *Channel) advance(t *transmission) {
	switch s := t.from; {
	case s.sending == t:
		c.end(t)
	case !s.down:
		c.begin(t, c.phy.ack, ackBytes)
		return
	}
	c.spareTransmissions = append(c.spareTransmissions, t)
}

func (c *Channel) transmitData(s *station) {
	t := c.newTransmission(s, nil)
	c.begin(t, c.phy.data, bytesOnAir(s.current))
	if s.current.To != packet.Broadcast {
		t.reservedUntil = t.end + sifs + c.phy.airtime(c.phy.ack, ackBytes)
	}
}

func (c *Channel) begin(t *transmission, m *modulation, bytes int) {
	s, now := t.from, c.clock.Now()
	t.modulation, t.start, t.end = m, now, now+c.phy.airtime(m, bytes)
	t.timer.ResetAt(t.end)
	s.sending, s.sentUntil, s.locked, s.eifsUntil = t, t.end, nil, 0
	if !s.busy {
		s.freeze(now)
	}
	t.arrivals = c.audience(t.arrivals, s)
	for i := range t.arrivals {
		c.signalStarts(t.arrivals[i].station, t, t.arrivals[i].power)
	}
}

// end brings every station up to date before the listener hears anything, since it may send at once.
func (c *Channel) end(t *transmission) {
	s := t.from
	s.sending = nil
	c.resumeIfIdle(s)
	for i := range t.arrivals {
		c.signalEnds(&t.arrivals[i], t)
	}
	switch {
	case t.cut:
	case t.ackFor != nil:
		heard := slices.ContainsFunc(t.arrivals, func(a arrival) bool { return a.station == t.ackFor && a.decoded })
		if heard && t.ackFor.phase == awaitingAck {
			c.pool.Put(c.finish(t.ackFor))
		}
	case s.current.To == packet.Broadcast:
		f := c.finish(s)
		for i := range t.arrivals {
			c.deliver(&t.arrivals[i], f)
		}
		c.pool.Put(f)
	default:
		c.endUnicast(t)
	}
}

func (c *Channel) endUnicast(t *transmission) {
	s := t.from
	s.phase = awaitingAck
	s.timer.Reset(c.phy.ackTimeout())
	// The frame is held here meanwhile, so that it outlasts a listener that fails the sender.
	f := s.current
	s.current = nil
	for i := range t.arrivals {
		a := &t.arrivals[i]
		addressee := a.station.node == f.To
		if addressee && a.decoded {
			c.newTransmission(a.station, s).timer.Reset(sifs)
		}
		if !addressee && !a.station.overhearer || slices.Contains(s.heardBy, a.station.node) {
			continue
		}
		if a.decoded {
			s.heardBy = append(s.heardBy, a.station.node)
		}
		c.deliver(a, f)
	}
	if s.phase == awaitingAck {
		s.current = f
	} else {
		c.discard(f, drop.TerminalDown)
	}
}
