package radio

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// The grid knows only the ground, where no distance is longer than in the air. So it finds all who are in reach, and a few more.

// lift adds the difference in height to each distance from s, and keeps those that are still within reach.
func lift(found []nearby, s *station, now time.Duration) []nearby {
	kept := found[:0]
	for _, near := range found {
		near.distanceSquared += riseSquared(s, near.station, now)
		if near.distanceSquared <= s.reach*s.reach {
			kept = append(kept, near)
		}
	}
	return kept
}

func riseSquared(a, b *station, now time.Duration) float64 {
	rise := a.track.Height(now) - b.track.Height(now)
	return float64(rise * rise)
}

// Height is a terminal's height now, or 0 if there is none.
func (c *Channel) Height(n packet.Node) float64 {
	s := c.station(n)
	if s == nil || !c.hasHeights {
		return 0
	}
	return s.track.Height(c.clock.Now())
}
