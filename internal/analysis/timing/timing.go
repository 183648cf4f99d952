// Package timing judges how well a run kept to real time.
package timing

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/internal/analysis/measure"
)

// The rule for overload looks at how much of a run was late, not at how many events: a hiccup makes
// a great many late at once. docs/programs.md states the rule.
const (
	slice = 100 * time.Millisecond
	// A run is overloaded if more than one in lateShare of its busy slices were late, and more than excusedSlices.
	lateShare, excusedSlices = 10, 10
	// longestHiccup is how far beyond the limit any one event can be.
	longestHiccup = 2 * time.Second
)

// DefaultMaxLateness is the limit for a run that sets none.
const DefaultMaxLateness = 50 * time.Millisecond

// Timing is how well a run kept to real time.
type Timing struct {
	// Medium is how long after its due time each of the medium's own events was handled. Sidecars is the same for
	// frames on their way to and from programs.
	Medium, Sidecars Lateness
	// Overloaded says that the results cannot be trusted, and Message why, with the figures. It can clear during a run, as a
	// bad moment becomes a smaller part of the whole. A run with no programs is never overloaded, and has only the Message.
	Overloaded bool
	Message    string
}

// Lateness summarises many events.
type Lateness struct{ P99, Max time.Duration }

// Worst is the worse of the medium's figure and the sidecars', for each.
func (t Timing) Worst() Lateness {
	return Lateness{max(t.Medium.P99, t.Sidecars.P99), max(t.Medium.Max, t.Sidecars.Max)}
}

// Stopwatch measures the Timing of one run.
type Stopwatch struct {
	// Limit is the lateness beyond which an event counts towards overload.
	Limit            time.Duration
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

// MediumHandled takes one of the medium's events.
func (t *Stopwatch) MediumHandled(due, late time.Duration) { t.add(&t.medium, due, late) }

// SidecarHandled takes one at a terminal.
func (t *Stopwatch) SidecarHandled(due, late time.Duration) { t.add(&t.sidecars, due, late) }

func (t *Stopwatch) add(to *lateness, due, late time.Duration) {
	to.histogram.Add(late)
	to.max = max(to.max, late)
	t.busy.add(due)
	if late > t.Limit {
		t.late.add(due)
	}
}

func (l *lateness) summary() Lateness {
	return Lateness{P99: min(l.histogram.Quantile(0.99), l.max).Round(time.Microsecond), Max: l.max.Round(time.Microsecond)}
}

// Timing judges the run so far. Lateness harms only programs, so it matters whether the lab has any.
func (t *Stopwatch) Timing(ended, programs bool) Timing {
	s := Timing{Medium: t.medium.summary(), Sidecars: t.sidecars.summary()}
	late, busy, worst := t.late.count, t.busy.count, max(s.Medium.Max, s.Sidecars.Max)
	switch {
	case late*lateShare > busy && late > excusedSlices, ended && 2*late > busy:
		s.Message = fmt.Sprintf("%d%% of the run was more than %v late", min(100*late/busy, 100), t.Limit)
	case worst-longestHiccup > t.Limit:
		s.Message = fmt.Sprintf("a part of the lab stood still for %v", worst.Round(time.Millisecond))
	default:
		return s
	}
	s.Message = fmt.Sprintf("%s (99th percentile %v, at most %v)", s.Message, s.Worst().P99, worst)
	if s.Overloaded = programs; programs {
		s.Message = "too slow to keep real time: " + s.Message
	} else {
		s.Message = "slower than real time, which changes no result in a lab with no programs: " + s.Message
	}
	return s
}
