//go:build linux

package mediumserver

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
)

// The rule for overload looks at how much of a run was late, not at how many events: a hiccup makes
// a great many late at once. docs/data-plane.md states the rule.
const (
	slice = 100 * time.Millisecond
	// A run is overloaded if more than one in lateShare of its busy slices were late, and more than excusedSlices.
	lateShare, excusedSlices = 10, 10
	// longestHiccup is how far beyond the limit any one event can be.
	longestHiccup = 2 * time.Second
)

// timing measures how well one run keeps to real time.
type timing struct {
	limit, slack     time.Duration
	medium, sidecars lateness
	// busy counts the slices in which an event was due, and late those in which one missed the limit.
	busy, late sliceCount
}

type lateness struct {
	histogram measure.Histogram
	max       time.Duration
}

// sliceCount counts distinct slices, given in order. One that comes out of order is taken as counted.
type sliceCount struct{ count, next int64 }

func (c *sliceCount) add(at time.Duration) {
	if i := int64(at / slice); i >= c.next {
		c.count, c.next = c.count+1, i+1
	}
}

func (t *timing) add(to *lateness, due, late time.Duration) {
	to.histogram.Add(late)
	to.max = max(to.max, late)
	t.busy.add(due)
	if late > t.limit {
		t.late.add(due)
	}
}

// strained reports whether the run is half way to being overloaded.
func (t *timing) strained() bool {
	return 2*t.late.count*lateShare > t.busy.count && 2*t.late.count > excusedSlices
}

func (l *lateness) summary() operatorapi.Lateness {
	return operatorapi.Lateness{P99: min(l.histogram.Quantile(0.99), l.max).Round(time.Microsecond), Max: l.max.Round(time.Microsecond)}
}

func (t *timing) status(ended bool) operatorapi.Timing {
	s := operatorapi.Timing{Medium: t.medium.summary(), Sidecars: t.sidecars.summary(), Slack: t.slack}
	late, busy, worst := t.late.count, t.busy.count, max(s.Medium.Max, s.Sidecars.Max)
	switch {
	case late*lateShare > busy && late > excusedSlices, ended && 2*late > busy:
		s.Message = fmt.Sprintf("%d%% of the run was more than %v late", min(100*late/busy, 100), t.limit)
	case worst-longestHiccup > t.limit:
		s.Message = fmt.Sprintf("a part of the lab stood still for %v", worst.Round(time.Millisecond))
	default:
		return s
	}
	s.Overloaded = true
	s.Message = fmt.Sprintf("too slow to keep real time: %s (99th percentile %v, at most %v)",
		s.Message, max(s.Medium.P99, s.Sidecars.P99), worst)
	return s
}
