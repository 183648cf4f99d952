package tracefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/protocol/geo"
)

// samePlace is the distance, in metres, within which a file's rounding may name one place twice.
const samePlace = 0.5

// place has a height, because a speed in three dimensions is along the slope.
type place [3]float64

func (p place) point() geo.Point { return geo.Point{X: p[0], Y: p[1]} }

func (p place) distance(q place) float64 {
	return math.Hypot(p.point().Distance(q.point()), p[2]-q[2])
}

// player turns ns-2's commands into waypoints.
type player struct {
	opts            Options
	fourthIsStatus  bool
	stops, unplaced occurrences

	// The node being played is at here at the time now, and reaches target at arrival.
	points       []mobility.Waypoint
	here, target place
	now, arrival float64
}

func (p *player) play(s *script) (mobility.Spec, error) {
	if !s.placed[0] || !s.placed[1] {
		p.unplaced.note(s.firstLine)
	}
	slices.SortStableFunc(s.commands, func(a, b command) int { return cmp.Compare(a.at, b.at) })
	p.points, p.here, p.target, p.now, p.arrival = nil, s.start, s.start, 0, 0
	for _, c := range s.commands {
		p.advance(c.at)
		p.mark()
		p.target, p.arrival = p.here, p.now
		if c.count == 0 {
			p.target[c.axis] = c.args[0]
			p.jump()
		} else if err := p.setdest(c); err != nil {
			return mobility.Spec{}, lineError(c.line, err)
		}
	}
	if p.arrival > p.now {
		p.advance(min(p.arrival, 2*largest))
		p.mark()
	}
	spec := mobility.Spec{Start: s.start.point(), Height: s.start[2], Waypoints: p.points}
	for len(spec.Waypoints) > 0 && spec.Waypoints[0].At == 0 {
		spec.Start = spec.Waypoints[0].Position
		spec.Height = spec.Waypoints[0].Height
		spec.Waypoints = spec.Waypoints[1:]
	}
	return spec, nil
}

func (p *player) setdest(c command) error {
	target, speed := place{c.args[0], c.args[1], p.here[2]}, c.args[2]
	if c.count == 4 && !p.fourthIsStatus {
		target[2], speed = c.args[2], c.args[3]
	}
	distance := p.here.distance(target)
	switch {
	case speed < 0:
		return fmt.Errorf("speed %g is negative", speed)
	case speed > 0:
		if p.target, p.arrival = target, p.now+distance/speed; p.arrival == p.now {
			p.jump()
		}
	case p.opts.ZeroSpeedTeleports:
		p.target = target
		p.jump()
	case distance > samePlace:
		p.stops.note(c.line)
	}
	return nil
}

func (p *player) jump() {
	p.here = p.target
	p.mark()
}

func (p *player) advance(to float64) {
	if p.arrival > to {
		part := (to - p.now) / (p.arrival - p.now)
		for axis := range p.here {
			p.here[axis] += float64((p.target[axis] - p.here[axis]) * part)
		}
	} else if p.arrival > p.now {
		p.now = p.arrival
		p.jump()
	}
	p.now = to
}

func (p *player) mark() {
	point := mobility.Waypoint{At: duration(p.now), Position: p.here.point(), Height: p.here[2]}
	if len(p.points) == 0 || p.points[len(p.points)-1] != point {
		p.points = append(p.points, point)
	}
}
