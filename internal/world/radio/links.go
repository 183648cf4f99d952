package radio

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol/packet"
)

// SetLinks replaces all overrides, at once. They may name terminals yet to be added. Of two for a pair, the later holds.
func (c *Channel) SetLinks(links []Link) {
	c.links = map[packet.Node][]Link{}
	for _, link := range links {
		if link.A == link.B {
			continue
		}
		for range 2 {
			own := c.links[link.A]
			if i, found := findLink(own, link.B); found {
				own[i] = link
			} else {
				c.links[link.A] = slices.Insert(own, i, link)
			}
			link.A, link.B = link.B, link.A
		}
	}
	for _, s := range c.stations {
		if s != nil {
			s.links = c.links[s.node]
		}
	}
}

func findLink(links []Link, peer packet.Node) (int, bool) {
	return slices.BinarySearchFunc(links, peer, func(l Link, peer packet.Node) int { return cmp.Compare(l.B, peer) })
}

// audience writes over buf where a signal from s would arrive now.
func (c *Channel) audience(buf []arrival, s *station) []arrival {
	now := c.clock.Now()
	buf, c.nearby = buf[:0], c.grid.near(c.nearby, s, now)
	for _, near := range c.nearby {
		if near.station == s || near.station.down {
			continue
		}
		if len(s.links) > 0 {
			if _, overridden := findLink(s.links, near.station.node); overridden {
				continue
			}
		}
		power := 1.0
		if c.propagation.noise > 0 {
			power = c.propagation.power(near.distanceSquared)
		}
		buf = append(buf, arrival{station: near.station, power: power})
	}
	for i := range s.links {
		link := &s.links[i]
		if peer := c.station(link.B); peer != nil && !peer.down && !link.Down {
			power := c.propagation.power(s.track.At(now).DistanceSquared(peer.track.At(now)))
			buf = append(buf, arrival{station: peer, power: max(power, c.propagation.linked), link: link})
		}
	}
	return buf
}

// lostOnLink draws whether an override's loss takes this copy.
func (a *arrival) lostOnLink() bool {
	return a.link != nil && a.link.Loss > 0 && a.station.chance() < a.link.Loss
}
