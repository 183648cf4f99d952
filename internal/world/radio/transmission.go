package radio

import (
	"slices"
	"time"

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
	modulation    *modulation
	// threshold is the least power at which it is received. A control frame's slower modulation may carry beyond the range.
	threshold float64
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

// shape sets a transmission's modulation and times.
func (c *Channel) shape(t *transmission) {
	f, bytes, answer := t.from.current, ackBytes, func() time.Duration { return sifs + c.phy.airtime(c.phy.ack, ackBytes) }
	var reserved time.Duration
	t.modulation, t.threshold = c.phy.ack, c.propagation.sense
	switch {
	case t.kind == rts:
		bytes, reserved = rtsBytes, 2*answer()+sifs+c.phy.airtime(c.phy.data, bytesOnAir(f))
	case t.kind != data:
	case f.To == packet.Broadcast:
		t.modulation, t.threshold, bytes = c.phy.multicast, c.propagation.decodeMulticast, bytesOnAir(f)
	default:
		t.modulation, t.threshold, bytes, reserved = c.phy.data, c.propagation.decode, bytesOnAir(f), answer()
	}
	t.start = c.clock.Now()
	if t.end = t.start + c.phy.airtime(t.modulation, bytes); reserved > 0 {
		t.reservedUntil = t.end + reserved
	}
}

func (c *Channel) begin(t *transmission) {
	s, now := t.from, c.clock.Now()
	c.shape(t)
	t.timer.ResetAt(t.end)
	s.sending, s.sentUntil, s.locked, s.eifsUntil = t, t.end, nil, 0
	if !s.busy {
		s.freeze(now)
	}
	if t.arrivals = c.audience(t.arrivals, s, t.threshold); c.fades {
		t.arrivals = c.fade(t.arrivals, s, t.threshold)
	}
	c.signalStarts(t)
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
		c.newTransmission(data, s, nil).timer.Reset(sifs)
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
			c.newTransmission(ack, a.station, s).timer.Reset(sifs)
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
