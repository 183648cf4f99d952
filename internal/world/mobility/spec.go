// Package mobility gives a terminal's position as a pure function of seed and time.
package mobility

import (
	"slices"
	"sort"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// Spec describes one terminal's movement. With no other field set, it stays at Start.
type Spec struct {
	Start geo.Point
	// Height is in metres, at time 0. Only Waypoints change it.
	Height float64 `json:",omitempty"`
	// Waypoints, in order of time, are joined by straight lines at constant speed, from Start at time 0.
	// Two at the same time make a jump. The terminal stays at the last.
	Waypoints []Waypoint `json:",omitempty"`
	// At most one of the random models is set.
	RandomWaypoint *RandomWaypoint `json:",omitempty"`
	GaussMarkov    *GaussMarkov    `json:",omitempty"`
	Manhattan      *Manhattan      `json:",omitempty"`
	Group          *Group          `json:",omitempty"`
	// Absent are the times, in order, before the terminal enters the scene and after it has left.
	Absent []Span `json:",omitempty"`
}

// Span includes From and excludes Until, which may be Forever.
type Span struct{ From, Until time.Duration }

// Presence reports whether the terminal is in the scene at a time, and until when that holds.
func (s *Spec) Presence(at time.Duration) (present bool, until time.Duration) {
	i := sort.Search(len(s.Absent), func(i int) bool { return s.Absent[i].Until > at })
	switch {
	case i == len(s.Absent):
		return true, Forever
	case s.Absent[i].From > at:
		return true, s.Absent[i].From
	default:
		return false, s.Absent[i].Until
	}
}

// Shifted is a copy with every listed time later by an offset.
func (s Spec) Shifted(by time.Duration) Spec {
	if by == 0 {
		return s
	}
	s.Waypoints, s.Absent = slices.Clone(s.Waypoints), slices.Clone(s.Absent)
	for i := range s.Waypoints {
		s.Waypoints[i].At += by
	}
	for i := range s.Absent {
		if s.Absent[i].From += by; s.Absent[i].Until != Forever {
			s.Absent[i].Until += by
		}
	}
	return s
}

// Waypoint is where a terminal is at a time.
type Waypoint struct {
	At       time.Duration
	Position geo.Point
	Height   float64 `json:",omitempty"`
}

// model is a kind of random movement.
type model interface {
	area() geo.Point
	// begin starts the walk of the terminal with a name. It gives the place at time 0, which need not be start.
	begin(start geo.Point, seed int64, name string) (walk, geo.Point)
}

// walk is the state of one terminal's random movement.
type walk interface {
	// next is the end of the leg that begins at the waypoint that it last gave. Its time may be Forever.
	next(here Waypoint) Waypoint
}

// model is nil for movement that is not random.
func (s *Spec) model() model {
	switch {
	case s.RandomWaypoint != nil:
		return s.RandomWaypoint
	case s.GaussMarkov != nil:
		return s.GaussMarkov
	case s.Manhattan != nil:
		return s.Manhattan
	case s.Group != nil:
		return s.Group
	default:
		return nil
	}
}

// Roams reports whether the terminal moves at random, and gives the far corner of the area in which it does.
func (s *Spec) Roams() (area geo.Point, roams bool) {
	random := s.model()
	if random == nil {
		return geo.Point{}, false
	}
	return random.area(), true
}
