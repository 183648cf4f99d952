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
	for seed := range int64(66) {
		r := rng.Stream(seed)
		var q clock.Queue
		var got, want, pending []setting
		timers := make([]*clock.Timer, 100)
		for i := range timers {
			timers[i] = q.NewTimer(func() { got = append(got, setting{i, q.Now()}) })
		}
		// The steps range from ties and crowded buckets to several turns of the shelf.
		step := time.Duration(1) << (seed / 2)
		for range 20 {
			for range 200 {
				i := r.IntN(len(timers))
				pending = slices.DeleteFunc(pending, func(s setting) bool { return s.timer == i })
				if r.IntN(4) == 0 {
					timers[i].Stop()
					continue
				}
				at := q.Now() + step*time.Duration(r.IntN(30))
				timers[i].ResetAt(at)
				pending = append(pending, setting{i, at})
			}
			slices.SortStableFunc(pending, func(a, b setting) int { return cmp.Compare(a.at, b.at) })
			for q.RunUntil(q.Now() + step*time.Duration(r.IntN(40))); len(pending) > 0 && pending[0].at <= q.Now(); {
				want, pending = append(want, pending[0]), pending[1:]
			}
		}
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

func TestAWatchdogThatIsPutOffFiresOnceAtItsLastTime(t *testing.T) {
	for _, patience := range []time.Duration{50 * time.Millisecond, 3 * time.Second, 17 * time.Second, time.Minute} {
		var q clock.Queue
		for range 20 { // Enough for the queue to gain its shelf.
			clock.After(&q, time.Hour, func() {})
		}
		var fired []time.Duration
		watchdog := q.NewTimer(func() { fired = append(fired, q.Now()) })
		for range 50 {
			q.RunUntil(q.Now() + patience/3)
			watchdog.Reset(patience)
		}
		want := q.Now() + patience
		if next, _ := q.Next(); next != want {
			t.Errorf("the next timer is at %v, want %v", next, want)
		}
		q.RunUntil(want + patience)
		if !slices.Equal(fired, []time.Duration{want}) {
			t.Errorf("it fired at %v, want %v", fired, want)
		}
	}
}
