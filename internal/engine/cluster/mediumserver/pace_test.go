//go:build linux

package mediumserver

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocols/odmrp"
)

func TestOnlyALabWithProgramsGoesOnWithoutAnAnswer(t *testing.T) {
	for programs, want := range map[bool]time.Duration{true: realTime.patience, false: realTime.silence} {
		var now time.Duration
		p := pacer{tuning: realTime, uptime: func() time.Duration { return now }, horizon: lockstep.Never, programs: programs}
		for range 50 { // Those that freeze together cost one wait.
			f := new(follower)
			f.cutOff = func() { p.forget(f) }
			p.ask(f, 0, lockstep.StartOf(time.Second))
		}
		now = time.Minute // The medium itself was paused, and that is nobody's fault.
		p.tick()
		for p.findHorizon(); p.horizon.At == time.Second; p.findHorizon() {
			now += waitStep
			p.tick()
		}
		if waited := now - time.Minute; waited != want {
			t.Errorf("with programs %v, the medium waited for %v", programs, waited)
		}
	}
}

func TestTheClockWaitsOnlyAtTheEarliestFrameThatIsOwed(t *testing.T) {
	p := pacer{tuning: realTime, horizon: lockstep.Never}
	var f follower
	for _, holds := range []lockstep.Moment{lockstep.Never, {At: 9}, {At: 7}, {At: 8}} {
		p.ask(&f, 0, holds)
		f.forming().state = sent
	}
	for _, want := range []time.Duration{7, 7, 7, 8, lockstep.Never.At} {
		p.findHorizon()
		if p.horizon.At != want {
			t.Errorf("with %d unanswered, the clock may reach %v, want %v", len(f.questions), p.horizon, want)
		}
		p.answered(&f)
	}
}

func TestSlowStreamsOverloadALabWithProgramsAndOnlyDelayOneWithout(t *testing.T) {
	lab := crowd(odmrp.Definition, 16, 10*time.Second)
	want := inVirtualTime(t, lab)[0].Results
	for _, programs := range []bool{true, false} {
		if !programs {
			lab.Topology = bare(lab.Topology)
		}
		s := newScript(t, lab.Topology)
		s.delay = 30 * time.Millisecond
		s.attachAll()
		s.apply(runsOf(lab, false)...)
		got := s.finish("talk")
		wantEqual(t, got.Results, want)
		timing := got.Timing
		if timing.Overloaded != programs || timing.Medium.P99 < time.Second || !programs && !strings.Contains(timing.Message, "slower than real time") {
			t.Errorf("with programs %v: %+v", programs, timing)
		}
	}
}

func TestWhatAStalledRelayHoldsUpIsTheEmulatorsFault(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 3))
	relay := s.attachAll()[2]
	relay.stalled = true
	run := stream("a", 3, 3*time.Second)
	run.Session.Explain = true
	s.apply(run)
	s.pass(4 * time.Second)
	relay.stalled = false
	got := s.finish("a")
	if !got.Timing.Overloaded || got.Results.Expected == 0 || got.Results.Missed[results.EmulatorLate] != got.Results.Expected {
		t.Errorf("of %d, missed %v; %+v", got.Results.Expected, got.Results.Missed, got.Timing)
	}
}

func TestATerminalThatNeverAnswersIsPassedOverAndThenCutOff(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 3))
	s.attachAll()[3].stalled = true
	s.apply(stream("a", 2, 0))
	if run := s.pass(5 * time.Second).Run("a"); run.DisturbanceCount != 0 || run.Results.Delivered != 50 {
		t.Fatalf("%+v", run)
	}
	status := s.pass(realTime.silence)
	if d := status.Run("a").Disturbances; status.Terminals[2].Attached || len(d) != 1 || d[0].Terminal != "t-3" {
		t.Errorf("disturbances: %+v", d)
	}
}

func TestGarbageEndsOnlyItsSendersStream(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 3))
	garbler := s.attachAll()[3]
	s.apply(stream("a", 2, 0))
	garbler.up.Bytes = []byte("GET / HTTP/1.1\r\n\r\n")
	if status := s.pass(time.Second); !garbler.closed || status.Run("a").Phase != operatorapi.Running || status.Run("a").Results.Delivered != 10 {
		t.Errorf("%+v", status)
	}
}

func TestAFloodTowardsATerminalThatDoesNotReadIsBoundedAndCounted(t *testing.T) {
	topology := chain(radio.Ideal, 2)
	topology.Radio.RateMbps = 1e5
	s := newScript(t, topology)
	all := s.attachAll()
	flooder, deaf := all[1], all[2]
	deaf.stalled = true
	frame := frames.AppendEthernet(nil, 1, 2, frames.BuildStream(nil, 1, group4, 1400))
	for range 400 {
		for range 40 {
			flooder.up.Program(0, frame)
		}
		s.pass(time.Millisecond)
		if held, unsent := len(flooder.peer.held), len(deaf.peer.down.Bytes); held > maxHeld || unsent > maxFrames+writeSize {
			t.Fatalf("%d frames wait for the clock, and %d bytes for a terminal", held, unsent)
		}
	}
	if lost := s.loop.metrics.counts.lost[drop.SlowTerminal]; lost < 5000 {
		t.Errorf("%d frames were counted as lost", lost)
	}
	deaf.stalled = false
	s.pass(time.Second)
	if deaf.peer.flow != flowing || len(deaf.peer.down.Bytes) > 0 {
		t.Errorf("once it reads again, %d bytes still wait", len(deaf.peer.down.Bytes))
	}
}
