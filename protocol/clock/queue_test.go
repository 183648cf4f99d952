package clock_test

import (
	"cmp"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/rng"
)

func TestTimersFireByTimeThenInTheOrderSet(t *testing.T) {
	type setting struct {
		timer int
		at    time.Duration
	}
	for seed := range int64(50) {
		r := rng.Stream(seed)
		var q clock.Queue
		var got, want []setting
		timers := make([]*clock.Timer, 100)
		for i := range timers {
			timers[i] = q.NewTimer(func() { got = append(got, setting{i, q.Now()}) })
		}
		for range 500 {
			i := r.IntN(len(timers))
			want = slices.DeleteFunc(want, func(s setting) bool { return s.timer == i })
			if r.IntN(4) == 0 {
				timers[i].Stop()
				continue
			}
			at := time.Duration(r.IntN(30))
			timers[i].ResetAt(at)
			want = append(want, setting{i, at})
		}
		slices.SortStableFunc(want, func(a, b setting) int { return cmp.Compare(a.at, b.at) })
		q.RunUntil(time.Second)
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: fired %v, want %v", seed, got, want)
		}
	}
}

func TestRunUntilIncludesItsEndAndNeverGoesBack(t *testing.T) {
	var q clock.Queue
	due, later := clock.After(&q, 5, func() {}), clock.After(&q, 6, func() {})
	q.RunUntil(5)
	q.RunUntil(3)
	if next, _ := q.Next(); due.Running() || !later.Running() || q.Now() != 5 || next != 6 {
		t.Errorf("running %v and %v, now %v, next %v", due.Running(), later.Running(), q.Now(), next)
	}
	if later.ResetAt(1); later.Due() != 5 {
		t.Errorf("a timer set in the past is due at %v, want now", later.Due())
	}
}

func TestClosingAScopeSilencesOnlyItsTimers(t *testing.T) {
	var q clock.Queue
	var fired []string
	closed, open := q.NewScope(), q.NewScope()
	clock.After(closed, 1, func() { fired = append(fired, "closed") })
	clock.After(open, 1, func() { fired = append(fired, "open") })
	closed.Close()
	q.RunUntil(1)
	if !slices.Equal(fired, []string{"open"}) {
		t.Errorf("fired %v", fired)
	}
}
