package radio

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

type frameKind uint8

const (
	data frameKind = iota
	ack
	rts
	cts
)

// transmission is one signal on the air: a station's current frame, or a control frame of the MAC.
// It costs one timer however many hear it, because the microsecond that it travels is left out.
type transmission struct {
	kind       frameKind
	start, end time.Duration
	// reservedUntil is what the duration field asks of those who decode it.
	reservedUntil time.Duration
	// coding is its own. A control frame's slower modulation may carry beyond the range.
	coding
	// rate and session are those of the data frame of its exchange.
	rate    *rate
	session frames.SessionID
	// answers is the station that an ACK or a CTS is for.
	from, answers *station
	// cut says that the sender failed part way.
	cut      bool
	arrivals []arrival
	timer    *clock.Timer
}

func (c *Channel) newTransmission(kind frameKind, from, answers *station) *transmission {
	t := reuse(&c.spareTransmissions)
	if t == nil {
		fresh := new(transmission)
		fresh.timer = c.clock.NewTimer(func() { c.advance(fresh) })
		t = fresh
	}
	t.kind, t.from, t.answers, t.cut, t.reservedUntil = kind, from, answers, false, 0
	return t
}

// newOwn is a station's current frame, or the RTS for it.
func (c *Channel) newOwn(kind frameKind, s *station) *transmission {
	t := c.newTransmission(kind, s, nil)
	t.rate = c.rateOf(s.current)
	t.session = s.current.Session
	return t
}

// newAnswer is the ACK or the CTS for another's transmission.
func (c *Channel) newAnswer(kind frameKind, s *station, to *transmission) *transmission {
	t := c.newTransmission(kind, s, to.from)
	t.rate = to.rate
	t.session = to.session
	return t
}

// advance handles a transmission's timer, which ends it, or starts one that follows another after a SIFS.
func (c *Channel) advance(t *transmission) {
	switch s := t.from; {
	case s.sending == t:
		c.end(t)
	case !s.down && (t.kind != data || s.phase == transmitting):
		c.begin(t)
		return
	}
	c.spareTransmissions = append(c.spareTransmissions, t)
}

// shape sets a transmission's coding and times, and gives its share of full power. Control frames go at full power.
func (c *Channel) shape(t *transmission) (gain float64) {
	f, bytes := t.from.current, ackBytes
	answer := func() time.Duration { return sifs + c.phy.airtime(t.rate.control.modulation, ackBytes) }
	var reserved time.Duration
	t.coding = t.rate.control
	gain = 1
	switch t.kind {
	case rts:
		bytes = rtsBytes
		reserved = 2*answer() + sifs + c.phy.airtime(t.rate.data.modulation, bytesOnAir(f))
	case data:
		t.coding = t.rate.data
		bytes = bytesOnAir(f)
		gain = gainOf(f)
		if f.To != packet.Broadcast {
			reserved = answer()
		}
	}
	t.start = c.clock.Now()
	t.end = t.start + c.phy.airtime(t.modulation, bytes)
	if reserved > 0 {
		t.reservedUntil = t.end + reserved
	}
	return gain
}

func (c *Channel) begin(t *transmission) {
	s, now := t.from, c.clock.Now()
	gain := c.shape(t)
	t.timer.ResetAt(t.end)
	if c.meters != nil {
		if s.locked != nil {
			c.chargeReceiving(s, now-s.locked.start)
		}
		c.chargeSending(s, t.end-now, gain)
	}
	s.sending, s.sentUntil, s.locked, s.eifsUntil = t, t.end, nil, 0
	if !s.busy {
		s.freeze(now)
	}
	t.arrivals = c.audience(t.arrivals, s, t.threshold, gain)
	if c.fades {
		t.arrivals = c.fade(t.arrivals, s, t.threshold)
	}
	c.signalStarts(t)
	c.listener.OnAir(s.node, c.id, t.session, t.end-now)
	if t.kind == data {
		s.sent++
		c.listener.Transmitting(s.current, int(s.sent))
	}
}

// end brings every station up to date before the listener hears anything, since it may send at once.
func (c *Channel) end(t *transmission) {
	s := t.from
	if s.sending = nil; s.isFreed(c.propagation.sense) {
		s.resume(t.end)
	}
	c.signalEnds(t)
	switch {
	case t.cut:
	case t.answers != nil:
		c.endAnswer(t)
	case t.kind == rts:
		c.endRTS(t)
	case s.current.To == packet.Broadcast:
		f := c.finish(s)
		c.deliverToAll(t.arrivals, f)
		c.pool.Put(f)
	default:
		c.endUnicast(t)
	}
}

func (c *Channel) endAnswer(t *transmission) {
	switch s := t.answers; {
	case s.phase != awaitingAck || !slices.ContainsFunc(t.arrivals, func(a arrival) bool { return a.station == s && a.decoded }):
	case t.kind == ack:
		c.pool.Put(c.finish(s))
	default:
		s.timer.Stop()
		s.phase = transmitting
		c.newOwn(data, s).timer.Reset(sifs)
	}
}

func (c *Channel) endUnicast(t *transmission) {
	s := t.from
	s.phase = awaitingAck
	s.timer.Reset(c.phy.ackTimeout())
	// The frame is held here meanwhile, so that it outlasts a listener that fails the sender.
	f := s.current
	s.current = nil
	heardBefore := s.heardBy
	for i := range t.arrivals {
		a := &t.arrivals[i]
		addressee := a.station.node == f.To
		if addressee && a.decoded {
			c.announce(f) // Timers of one instant fire in the order set.
			c.newAnswer(ack, a.station, t).timer.Reset(sifs)
		}
		if !addressee && !a.station.overhearer || slices.Contains(heardBefore, a.station.node) {
			continue
		}
		if a.decoded {
			s.heardBy = append(s.heardBy, a.station.node)
		}
		c.deliver(a, f)
	}
	c.announce(f)
	if s.phase == awaitingAck {
		s.current = f
	} else {
		c.discard(f, drop.TerminalDown)
	}
}
