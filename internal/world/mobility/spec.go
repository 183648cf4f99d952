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
	// Waypoints, in order of time, are joined by straight lines at constant speed, from Start at time 0.
	// Two at the same time make a jump. The terminal stays at the last.
	Waypoints      []Waypoint      `json:",omitempty"`
	RandomWaypoint *RandomWaypoint `json:",omitempty"`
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
}

// RandomWaypoint moves to a random place in Area at a random speed, pauses there, and repeats.
type RandomWaypoint struct {
	Area               geo.Point
	MinSpeed, MaxSpeed float64
	Pause              time.Duration
}
