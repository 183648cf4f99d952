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
			if link.OneWay {
				break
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

// lostOnLink draws whether an override's loss takes this copy.
func (a *arrival) lostOnLink() bool {
	return a.link != nil && a.link.Loss > 0 && a.station.chance() < a.link.Loss
}
