//go:build linux

package sidecar

import (
	"testing"
	"time"
)

func TestTheWallClockIgnoresDelayAndFollowsDrift(t *testing.T) {
	start := time.Now()
	w := wallClock{origin: time.Second}
	near := func(when, want time.Duration) {
		t.Helper()
		if got := w.at(start.Add(when)); (got - want).Abs() > 2*time.Millisecond {
			t.Errorf("after %v it reads %v, not %v", when, got, want)
		}
	}
	w.heard(0, start)
	near(500*time.Millisecond, 0)
	w.heard(5*time.Second, start.Add(5300*time.Millisecond))
	near(6*time.Second, 5*time.Second)

	// The medium's machine loses 100 µs each second.
	for local := 10 * time.Second; local <= time.Hour; local += 5 * time.Second {
		w.heard(local-local/10000, start.Add(local))
	}
	near(time.Hour, time.Hour-time.Second-360*time.Millisecond)
}
