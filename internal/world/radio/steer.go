package radio

import (
	"math"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Jump puts a terminal at a place at once, and leaves it standing there.
func (a *Air) Jump(n packet.Node, place geo.Point, height float64) {
	s := a.main.station(n)
	if s != nil {
		a.Move(n, s.track.AfterJump(a.main.clock.Now(), place, height))
	}
}

// Heard is a terminal whose broadcasts another can receive.
type Heard struct {
	Node    packet.Node
	Channel packet.Channel
	// SignalDBm is the mean strength at the receiver, and nil on a radio that has no powers.
	SignalDBm *float64
}

// HeardBy lists, for each of n's radios, the terminals that have it among their Neighbours. It has no effect on the run.
func (a *Air) HeardBy(n packet.Node) (heard []Heard) {
	for _, c := range a.radiosOf(n) {
		heard = append(heard, c.heardBy(n)...)
	}
	return heard
}

func (c *Channel) heardBy(n packet.Node) (heard []Heard) {
	listener := c.station(n)
	if listener == nil || listener.down {
		return nil
	}
	now := c.clock.Now()
	here := listener.track.At(now)
	threshold := min(c.propagation.decode, c.propagation.decodeMulticast)
	for _, s := range c.stations {
		if s == nil || s.down || s == listener {
			continue
		}
		c.nearby = c.nearby[:0]
		distanceSquared := here.DistanceSquared(s.track.At(now))
		if distanceSquared <= s.reach*s.reach {
			c.nearby = append(c.nearby, nearby{listener, distanceSquared})
		}
		c.neighbours = c.amongNearby(c.neighbours, s, threshold, 1)
		if c.walls != nil {
			c.obstruct(c.neighbours, s, threshold)
		}
		for i := range c.neighbours {
			if a := &c.neighbours[i]; a.station == listener && a.isAudible() {
				heard = append(heard, Heard{Node: s.node, Channel: c.id, SignalDBm: c.dbm(a)})
			}
		}
	}
	return heard
}

func (c *Channel) dbm(a *arrival) *float64 {
	if !c.cfg.HasPower() {
		return nil
	}
	return new(10 * math.Log10(float64(c.milliwatts(a))))
}
