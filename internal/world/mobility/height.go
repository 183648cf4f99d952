package mobility

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
)

// Height is the height at a time, in metres.
func (t *Track) Height(at time.Duration) float64 {
	at = max(at, 0)
	t.At(at)
	return t.HeightOnLeg(at)
}

// HeightOnLeg is the height at a time within the leg last asked for, or at its end, before any jump.
func (t *Track) HeightOnLeg(at time.Duration) float64 {
	return t.height + float64(t.climb*(at-t.leg.From).Seconds())
}

// LeavesGround reports whether the height is ever other than 0.
func (t *Track) LeavesGround() bool { return t.spec.LeavesGround() }

// LeavesGround reports whether the height is ever other than 0.
func (s *Spec) LeavesGround() bool {
	return s.Height != 0 || slices.ContainsFunc(s.Waypoints, func(w Waypoint) bool { return w.Height != 0 })
}

// Raised is a copy with every height greater by so many metres.
func (s Spec) Raised(by float64) Spec {
	if by == 0 {
		return s
	}
	s.Height += by
	s.Waypoints = slices.Clone(s.Waypoints)
	for i := range s.Waypoints {
		s.Waypoints[i].Height += by
	}
	return s
}

// Slant is the distance between two places whose heights differ by rise.
func Slant(a, b geo.Point, rise float64) float64 {
	return math.Sqrt(a.DistanceSquared(b) + float64(rise*rise))
}
