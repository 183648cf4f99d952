package measure

import (
	"time"
)

const (
	// Horizon is how long a packet is followed. A later arrival counts neither as delivered nor as a duplicate.
	Horizon = time.Minute
	// maxFollowed is as many of a source's packets as their 16-bit numbers can tell apart.
	maxFollowed = 1 << 16
)

// set holds members by their slot.
type set []uint64

func (s set) has(slot int) bool { return slot/64 < len(s) && s[slot/64]&(1<<(slot%64)) != 0 }

func (s *set) put(slot int, in bool) {
	for slot/64 >= len(*s) {
		*s = append(*s, 0)
	}
	if in {
		(*s)[slot/64] |= 1 << (slot % 64)
	} else {
		(*s)[slot/64] &^= 1 << (slot % 64)
	}
}

// record is one packet's fate so far.
type record struct {
	seq                 uint16
	digest              uint32
	sent                time.Duration
	expected, delivered set
	// inHandoff holds the members whose handoffLoss counts it.
	inHandoff set
}

// ledger is a ring of one source's recent packets, indexed by sequence number.
type ledger struct {
	ring    []*record // its length is a power of two
	nextSeq uint16
}

func (l *ledger) open(seq uint16, digest uint32, now time.Duration) *record {
	if l.ring == nil {
		l.ring = make([]*record, 16)
	}
	for len(l.ring) < maxFollowed {
		if old := l.ring[int(seq)%len(l.ring)]; old == nil || now-old.sent > Horizon {
			break
		}
		l.grow()
	}
	place := &l.ring[int(seq)%len(l.ring)]
	if *place == nil {
		*place = new(record)
	}
	r := *place
	*r = record{seq: seq, digest: digest, sent: now, expected: r.expected[:0], delivered: r.delivered[:0], inHandoff: r.inHandoff[:0]}
	l.nextSeq = seq + 1
	return r
}

func (l *ledger) grow() {
	ring := make([]*record, 2*len(l.ring))
	for _, r := range l.ring {
		if r != nil {
			ring[int(r.seq)%len(ring)] = r
		}
	}
	l.ring = ring
}

func (l *ledger) find(seq uint16, now time.Duration) *record {
	if l.ring == nil {
		return nil
	}
	if r := l.ring[int(seq)&(len(l.ring)-1)]; r != nil && r.seq == seq && now-r.sent <= Horizon {
		return r
	}
	return nil
}
