package radio

import (
	"cmp"
	"iter"
	"slices"

	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// audience writes over buf where a signal from s would arrive now, with its mean power there.
// threshold is the least power at which the frame is received, and gain its share of the sender's full power.
func (c *Channel) audience(buf []arrival, s *station, threshold, gain float64) []arrival {
	buf = c.inTheOpen(buf, s, threshold, gain)
	if c.walls != nil {
		c.obstruct(buf, s, threshold)
	}
	return buf
}

// inTheOpen is audience with no obstacles.
func (c *Channel) inTheOpen(buf []arrival, s *station, threshold, gain float64) []arrival {
	c.nearby = c.grid.near(c.nearby, s, c.clock.Now())
	return c.amongNearby(buf, s, threshold, gain)
}

// amongNearby is inTheOpen for the stations in c.nearby, and for those to which s has a link.
func (c *Channel) amongNearby(buf []arrival, s *station, threshold, gain float64) []arrival {
	now, p := c.clock.Now(), &c.propagation
	if c.hasHeights {
		c.nearby = lift(c.nearby, s, now)
	}
	if len(s.links) > 0 {
		c.nearby = slices.DeleteFunc(c.nearby, func(near nearby) bool { _, overridden := findLink(s.links, near.station.node); return overridden })
	}
	buf = slices.Grow(buf[:0], len(c.nearby))[:len(c.nearby)]
	p.arrive(buf, c.nearby, s.rangeSquared, threshold*p.usable)
	for i := 0; c.cfg.Shadowing.SigmaDB > 0 && p.model != Disk && i < len(buf); i++ {
		a := &buf[i]
		a.power = min(a.power*c.shadow(s, a.station), strongest)
		a.inRange = a.power >= threshold*p.usable
	}
	if gain != 1 || c.hardware != nil {
		c.amplify(buf, s, gain, threshold*p.usable)
	}
	for i := range s.links {
		link := &s.links[i]
		if peer := c.station(link.B); peer != nil && !peer.down && !link.Down {
			distanceSquared := s.track.At(now).DistanceSquared(peer.track.At(now)) + riseSquared(s, peer, now)
			power := p.power(s.rangeSquared, distanceSquared)
			if threshold > max(p.decode, p.decodeMulticast) { // The frame has a faster rate of its own.
				power = max(power, linkMargin*threshold)
			}
			buf = append(buf, arrival{station: peer, power: max(power, p.linked), link: link, fate: fate{inRange: true}})
		}
	}
	return buf
}

// arrive writes an arrival for each station.
// Each is filled in place, since the processor stalls on copying a struct whose bytes it has just written.
func (p *propagation) arrive(into []arrival, stations []nearby, rangeSquared, usable float64) {
	into = into[:len(stations)]
	switch decode := p.decode; {
	case p.model == Disk:
		for i, near := range stations {
			into[i].set(near.station, 1, true)
		}
	case p.isCubic():
		for i, near := range stations {
			power := capped(decode * cubed(rangeSquared/near.distanceSquared))
			into[i].set(near.station, power, power >= usable)
		}
	default:
		for i, near := range stations {
			power := p.power(rangeSquared, near.distanceSquared)
			into[i].set(near.station, power, power >= usable)
		}
	}
}

func (a *arrival) set(s *station, power float64, inRange bool) {
	a.station, a.power, a.link, a.fate = s, power, nil, fate{}
	a.inRange = inRange
}

func (c *Channel) obstruct(arrivals []arrival, s *station, threshold float64) {
	now, usable := c.clock.Now(), threshold*c.propagation.usable
	from := s.track.At(now)
	for i := range arrivals {
		if a := &arrivals[i]; a.link == nil {
			if a.power *= c.walls.gain(from, a.station.track.At(now), c.propagation.followed/a.power); a.inRange && a.power < usable {
				a.weakenedBy = drop.Obstacle
			}
		}
	}
}

// SetObstacles replaces all the walls, at once.
func (c *Channel) SetObstacles(obstacles []Obstacle) { c.walls = newWalls(obstacles) }

// SetRange says how far a terminal's own signal reaches; 0 means the radio's range.
func (c *Channel) SetRange(n packet.Node, metres float64) {
	s := c.station(n)
	if s == nil {
		return
	}
	s.transmitter = c.transmitterOf(n, cmp.Or(metres, c.cfg.Range))
	s.expires = 0
	if s.reach <= c.grid.reach {
		return
	}
	c.grid = newGrid(s.reach)
	for _, other := range c.stations {
		if other != nil {
			other.place = place{track: other.track}
			c.grid.put(other, other.track, c.clock.Now())
		}
	}
}

// Neighbours appends, in order of number, those who could receive n now with no interference: under fading,
// at least one frame in ten. It has no effect on the run.
func (c *Channel) Neighbours(buf []packet.Node, n packet.Node) []packet.Node {
	s, start := c.station(n), len(buf)
	if s == nil || s.down {
		return buf
	}
	buf = c.audible(buf, s, true)
	slices.Sort(buf[start:])
	return buf
}

// UnsortedNeighbours is Neighbours in an order of its own, for one who asks about every terminal at one instant.
// Without walls, it disregards the obstacles.
func (c *Channel) UnsortedNeighbours(buf []packet.Node, n packet.Node, walls bool) []packet.Node {
	switch s := c.station(n); {
	case s == nil || s.down:
		return buf
	case c.propagation.model == Disk && len(s.links) == 0 && !c.hasHeights && (!walls || c.walls == nil):
		return c.grid.within(buf, s, c.stations, c.clock.Now())
	default:
		return c.audible(buf, s, walls)
	}
}

// audible is UnsortedNeighbours for any radio. It leaves their arrivals, among others, in c.neighbours.
func (c *Channel) audible(buf []packet.Node, s *station, walls bool) []packet.Node {
	threshold := min(c.propagation.decode, c.propagation.decodeMulticast)
	if c.neighbours = c.inTheOpen(c.neighbours, s, threshold, 1); walls && c.walls != nil {
		c.neighbours = slices.DeleteFunc(c.neighbours, func(a arrival) bool { return !a.inRange })
		c.obstruct(c.neighbours, s, threshold)
	}
	for i := range c.neighbours {
		if a := &c.neighbours[i]; a.isAudible() {
			buf = append(buf, a.station.node)
		}
	}
	return buf
}

func (a *arrival) isAudible() bool {
	return a.inRange && a.weakenedBy == 0 && (a.link == nil || a.link.Loss < 1)
}

// Qualities yields each of n's Neighbours with the share of n's broadcasts that it would receive with no interference.
func (c *Channel) Qualities(n packet.Node) iter.Seq2[packet.Node, float64] {
	return func(yield func(packet.Node, float64) bool) {
		heard := c.Neighbours(nil, n)
		for _, a := range c.neighbours {
			quality := 1.0
			if a.link != nil {
				quality -= a.link.Loss
			} else if c.fades {
				quality = chanceOfGain(c.cfg.Fading.M, c.propagation.decodeMulticast/a.power)
			} else if c.cfg.ErrorLimited {
				quality = c.phy.multicast.survival(a.power, longFrameBits)
			}
			if _, found := slices.BinarySearch(heard, a.station.node); found && !yield(a.station.node, quality) {
				return
			}
		}
	}
}
