package radio

// reserve sets the NAV of a station that has decoded a frame of an exchange between others.
func (c *Channel) reserve(s *station, t *transmission) {
	switch {
	case t.kind == cts && t.answers == s, t.kind != cts && t.from.current.To == s.node:
	case t.reservedUntil <= s.navUntil:
	case t.kind == rts:
		// A NAV that was last extended by an RTS lapses unless something follows (IEEE 802.11-2020, 10.3.2.4).
		// So the retry of an unanswered RTS starts that wait again, and does not count as the exchange going ahead.
		s.navUntil = t.end + 2*sifs + c.phy.airtime(t.modulation, ackBytes) + c.phy.plcp + 2*slot
		s.announcedUntil = t.reservedUntil
	default:
		s.navUntil = t.reservedUntil
		s.announcedUntil = 0
	}
}

// endRTS has the addressee answer, unless another exchange has reserved the air around it.
func (c *Channel) endRTS(t *transmission) {
	s := t.from
	s.phase = awaitingAck
	s.timer.Reset(c.phy.ackTimeout())
	for i := range t.arrivals {
		if a := &t.arrivals[i]; a.station.node == s.current.To && a.decoded && a.station.navUntil <= t.end {
			answer := c.newAnswer(cts, a.station, t)
			answer.reservedUntil = t.reservedUntil
			answer.timer.Reset(sifs)
		}
	}
}
