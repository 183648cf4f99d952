//go:build linux

package mediumserver

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

const ms = time.Millisecond

// The tests of the pacer run on synctest's clock.
func TestAFollowerThatAlwaysDawdlesCannotHoldTheMediumUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := pacer{tuning: realTime, started: time.Now(), horizon: sidecarapi.Never}
		var f follower
		for p.uptime() < time.Minute {
			p.ask(&f, p.wall())
			f.open = false
			for range 20 { // It answers well within the patience for one question.
				time.Sleep(waitStep)
				p.waitedFor(waitStep)
				p.findHorizon()
			}
			p.answered(&f)
		}
		if p.waited < realTime.patience || p.waited > time.Minute/15 {
			t.Errorf("the medium waited for %v of a minute", p.waited)
		}
		time.Sleep(10 * time.Second)
		for range 2 {
			p.answered(&f)
			p.ask(&f, time.Hour)
			f.open = false
		}
		if p.findHorizon(); p.horizon != time.Hour {
			t.Error("it is not waited for once it has become prompt")
		}
	})
}

func TestFollowersThatFreezeTogetherCostOneWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := pacer{tuning: realTime, started: time.Now(), horizon: sidecarapi.Never}
		for range 50 {
			p.ask(new(follower), 0)
		}
		time.Sleep(time.Minute) // The medium itself was paused, and that is nobody's fault.
		p.waitedFor(time.Minute)
		for p.findHorizon(); p.horizon != sidecarapi.Never; p.findHorizon() {
			p.waitedFor(waitStep)
		}
		if p.waited < realTime.patience || p.waited > realTime.patience+2*waitStep {
			t.Errorf("the medium waited for %v", p.waited)
		}
	})
}

func TestAHiccupBringsNoSlackButStayingBehindDoes(t *testing.T) {
	p := pacer{tuning: realTime}
	for passed := ms; passed < 300*ms; passed += ms {
		if p.setLag(300*ms-passed, passed); p.slack != 0 {
			t.Fatalf("slack %v while catching up", p.slack)
		}
	}
	p.setLag(30*ms, time.Second)
	if p.setLag(30*ms, 2*time.Second); p.slack != realTime.maxSlack {
		t.Errorf("slack %v after a second behind", p.slack)
	}
}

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
		measured := timing{limit: c.limit}
		if c.limit == 0 {
			measured.limit = operatorapi.DefaultMaxLateness
		}
		for due := time.Duration(0); due < c.duration; due += c.gap {
			measured.add(&measured.sidecars, due, c.lateBy(due))
		}
		if got := measured.status(true); got.Overloaded != (c.want != "") || !strings.Contains(got.Message, c.want) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
