package timing

import (
	"strings"
	"testing"
	"time"
)

const ms = time.Millisecond

func TestTheRuleForOverload(t *testing.T) {
	// stalls makes events as late as they are when everything stops for a while, every so often.
	stalls := func(every, length time.Duration) func(time.Duration) time.Duration {
		return func(due time.Duration) time.Duration { return max(length-due%every, ms) }
	}
	for name, c := range map[string]struct {
		duration, gap, limit time.Duration
		lateBy               func(due time.Duration) time.Duration
		want                 string
	}{
		"on time":                      {time.Minute, ms, 0, stalls(time.Hour, 0), ""},
		"a hiccup in a short run":      {3 * time.Second, ms, 0, stalls(time.Hour, 800*ms), ""},
		"a few hiccups in a long run":  {time.Minute, ms, 0, stalls(15*time.Second, 900*ms), ""},
		"hiccups within the limit":     {time.Minute, ms, 0, stalls(100*ms, 40*ms), ""},
		"the same, with a lower limit": {time.Minute, ms, 10 * ms, stalls(100*ms, 40*ms), "100% of the run was more than 10ms late"},
		"a hiccup each second":         {time.Minute, ms, 0, stalls(time.Second, 200*ms), "20% of the run"},
		"one long stall":               {time.Hour, 50 * ms, 0, stalls(time.Hour, 5*time.Second), "stood still for 5s"},
		"most of a very short run":     {time.Second, ms, 0, stalls(time.Hour, 800*ms), "80% of the run"},
		"falling ever further behind":  {10 * time.Second, ms, 0, func(due time.Duration) time.Duration { return due / 50 }, "75% of the run"},
		"few events, and all late":     {time.Minute, 10 * time.Second, 0, stalls(time.Second, 100*ms), "100% of the run"},
	} {
		measured := Stopwatch{Limit: c.limit}
		if c.limit == 0 {
			measured.Limit = DefaultMaxLateness
		}
		for due := time.Duration(0); due < c.duration; due += c.gap {
			measured.SidecarHandled(due, c.lateBy(due))
		}
		if got := measured.Timing(true, true); got.Overloaded != (c.want != "") || !strings.Contains(got.Message, c.want) {
			t.Errorf("%s: %+v", name, got)
		}
		if got := measured.Timing(true, false); got.Overloaded || !strings.Contains(got.Message, c.want) {
			t.Errorf("%s, with no programs: %+v", name, got)
		}
	}
}
