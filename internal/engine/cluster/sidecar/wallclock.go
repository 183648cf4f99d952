//go:build linux

package sidecar

import "time"

// driftDivisor allows for two machines' clocks running apart by one part in so many.
const driftDivisor = 5000

// wallClock estimates what the topology's clock would read if the medium were not late. It dates
// programs' frames, the only events that do not come from the medium. The zero value reads 0.
type wallClock struct {
	origin time.Duration
	// The medium's uptime was at least uptime at the local time since.
	uptime time.Duration
	since  time.Time
}

// heard takes a reading that was made before now. The one that was delayed least is the best.
func (w *wallClock) heard(uptime time.Duration, now time.Time) {
	if !w.since.IsZero() {
		passed := now.Sub(w.since)
		uptime = max(uptime, w.uptime+passed-passed/driftDivisor)
	}
	w.uptime, w.since = uptime, now
}

func (w *wallClock) at(now time.Time) time.Duration {
	if w.since.IsZero() {
		return 0
	}
	return max(w.uptime+now.Sub(w.since)-w.origin, 0)
}
