package medium

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/packet"
)

// listedLinks gives the topology's links that hold now, and when that next changes.
func (m *Medium) listedLinks(now time.Duration) (links []radio.Link, next time.Duration) {
	next = math.MaxInt64
	for _, link := range m.topology.Links {
		switch {
		case now < link.At:
			next = min(next, link.At)
		case link.HoldsAt(now):
			links = append(links, link)
			if link.Until != 0 {
				next = min(next, link.Until)
			}
		}
	}
	return links, next
}

// Links are the overrides in force: the topology's, those of faults and those from SetLink. Of two for a pair, the later holds.
// They must not be changed.
func (m *Medium) Links() []radio.Link { return m.faults.links }

// SetLink overrides the radio between two terminals, whatever the topology's links and faults say, until UnsetLink. One that is Down also cuts their wire.
func (m *Medium) SetLink(link radio.Link) {
	m.faults.set = append(withoutPair(m.faults.set, link.A, link.B), link)
	m.applyFaults()
}

// UnsetLink gives a pair back to the topology.
func (m *Medium) UnsetLink(a, b packet.Node) {
	m.faults.set = withoutPair(m.faults.set, a, b)
	m.applyFaults()
}

func withoutPair(links []radio.Link, a, b packet.Node) []radio.Link {
	return slices.DeleteFunc(links, func(l radio.Link) bool { return l.A == a && l.B == b || l.A == b && l.B == a })
}
