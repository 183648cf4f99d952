// Package mobility gives a terminal's position as a pure function of seed and time.
package mobility

import (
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
