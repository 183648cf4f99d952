package mobility

import (
	"sort"
	"time"
)

// Skipping is a copy of a listed movement whose time 0 is the original's offset.
func (s Spec) Skipping(offset time.Duration) Spec {
	if offset <= 0 {
		return s
	}
	rest := s
	track := NewTrack(s, 0, "")
	rest.Start = track.At(offset)
	rest.Height = track.Height(offset)
	nextPoint := sort.Search(len(s.Waypoints), func(i int) bool { return s.Waypoints[i].At > offset })
	rest.Waypoints = s.Waypoints[nextPoint:]
	nextAbsence := sort.Search(len(s.Absent), func(i int) bool { return s.Absent[i].Until > offset })
	rest.Absent = s.Absent[nextAbsence:]
	rest = rest.Shifted(-offset)
	if len(rest.Absent) > 0 {
		rest.Absent[0].From = max(rest.Absent[0].From, 0)
	}
	return rest
}
