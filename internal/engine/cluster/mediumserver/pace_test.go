//go:build linux

package mediumserver

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// The tests of the pacer run on synctest's clock.
func TestOnlyALabWithProgramsGoesOnWithoutAnAnswer(t *testing.T) {
	for programs, want := range map[bool]time.Duration{true: realTime.patience, false: realTime.silence} {
		synctest.Test(t, func(t *testing.T) {
			p := pacer{tuning: realTime, started: time.Now(), horizon: sidecarapi.Never, programs: programs}
			for range 50 { // Those that freeze together cost one wait.
				f := new(follower)
				f.cutOff = f.forget
				p.ask(f, 0, time.Second)
			}
			time.Sleep(time.Minute) // The medium itself was paused, and that is nobody's fault.
			p.tick()
			resumed := time.Now()
			for p.findHorizon(); p.horizon == time.Second; p.findHorizon() {
				time.Sleep(waitStep)
				p.tick()
			}
			if waited := time.Since(resumed); waited != want {
				t.Errorf("with programs %v, the medium waited for %v", programs, waited)
			}
		})
	}
}

func TestTheClockWaitsOnlyAtTheEarliestFrameThatIsOwed(t *testing.T) {
	p := pacer{tuning: realTime, horizon: sidecarapi.Never}
	var f follower
	for _, holds := range []time.Duration{sidecarapi.Never, 9, 7, 8} {
		p.ask(&f, 0, holds)
		f.open = false
	}
	for _, want := range []time.Duration{7, 7, 7, 8, sidecarapi.Never} {
		if p.findHorizon(); p.horizon != want {
			t.Errorf("with %d unanswered, the clock may reach %v, want %v", len(f.questions), p.horizon, want)
		}
		f.answered()
	}
}
