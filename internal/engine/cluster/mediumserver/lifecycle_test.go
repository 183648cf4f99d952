//go:build linux

package mediumserver

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocols/odmrp"
)

// moveTo changes the rig's topology, without touching the copy that the client holds.
func (r *rig) moveTo(i int, spec mobility.Spec) {
	r.topology.Terminals = slices.Clone(r.topology.Terminals)
	r.topology.Terminals[i].Mobility = spec
}

func delivered(least int64) func(*operatorapi.RunStatus) bool {
	return func(run *operatorapi.RunStatus) bool { return run.Results.Delivered >= least }
}

// brisk lets a run with no end go by quickly, and leaves the machine time for the test itself.
var brisk = tuning{speed: 10, patience: time.Hour, silence: time.Hour}

func TestTheClockWaitsForEveryTerminalAndRestartsForARun(t *testing.T) {
	t.Parallel()
	r := newRig(t, brisk, chain(radio.Ideal, 2))
	r.moveTo(1, mobility.Spec{Waypoints: []mobility.Waypoint{{At: time.Hour, Position: geo.Point{X: 360e3}}}})
	r.startSidecar(1, nil)
	r.apply(stream("a", 2, time.Second))
	status := r.await("one terminal", func(s operatorapi.Status) bool { return s.Terminals[0].Attached })
	if run := status.Run("a"); status.ClockRunning || status.Terminals[1].Position.X != 0 || run.Phase != operatorapi.Waiting || !strings.Contains(run.Message, "t-2") {
		t.Fatalf("with a terminal missing: %+v", status)
	}
	r.apply()
	r.startSidecar(2, nil)
	r.await("the terminal to leave range", func(s operatorapi.Status) bool { return s.ClockRunning && s.Terminals[1].Position.X > 300 })
	r.apply(stream("a", 2, time.Second))
	if got := r.awaitPhase("a", operatorapi.Ended); got.Results.Delivered != 10 || got.Elapsed != time.Second {
		t.Errorf("the terminal should have started from time 0, in range: %+v", got)
	}
}

func TestARunHappensOnceAndIsHeldUntilDropped(t *testing.T) {
	t.Parallel()
	r := newRig(t, unpaced, chain(radio.Dot11b, 3))
	r.startSidecars()
	first := stream("first", 3, 2*time.Second)
	r.apply(first)
	ended := *r.awaitPhase("first", operatorapi.Ended)
	if ended.Results.Delivered != 20 || ended.Timing.Sidecars.Max == 0 {
		t.Fatalf("%+v", ended)
	}

	r.stopClient()
	r.startClient()
	second := first
	second.ID = "second"
	r.apply(first, second)
	if again := r.awaitPhase("second", operatorapi.Ended); !reflect.DeepEqual(again.Results, ended.Results) {
		t.Errorf("the same session gave\n%+v\nand then\n%+v", ended.Results, again.Results)
	}
	if status, _ := r.client.Status(); !reflect.DeepEqual(*status.Run("first"), ended) {
		t.Errorf("the first run changed to %+v", status.Run("first"))
	}
	if status := r.apply(second); status.Run("first") != nil {
		t.Error("a dropped run is still held")
	}
}

func TestEditsTakeEffectWithinARun(t *testing.T) {
	t.Parallel()
	r := newRig(t, brisk, chain(radio.Ideal, 3))
	r.moveTo(1, mobility.Spec{Start: geo.Point{Y: 5000}})
	r.startSidecars()
	run := stream("a", 3, 0)
	r.apply(run)
	apart := r.awaitRun("a", "packets", func(s *operatorapi.RunStatus) bool { return s.Results.PacketsSent > 5 })
	if apart.Results.Delivered != 0 {
		t.Fatalf("with no relay: %+v", apart.Results.Totals)
	}
	r.moveTo(1, mobility.Spec{Start: geo.Point{X: 200}})
	r.apply(run)
	joined := r.awaitRun("a", "deliveries", delivered(5))
	if joined.Results.PacketsSent-joined.Results.Delivered < apart.Results.PacketsSent-1 {
		t.Errorf("the edit restarted the run: %+v", joined.Results.Totals)
	}

	r.topology.Seed++
	r.apply(run)
	if fresh := r.awaitRun("a", "deliveries", delivered(5)); fresh.Results.PacketsSent-fresh.Results.Delivered > 1 {
		t.Errorf("a new seed did not restart the run: %+v", fresh.Results.Totals)
	}
}

func TestATerminalThatReturnsRejoinsAndIsRecorded(t *testing.T) {
	t.Parallel()
	r := newRig(t, brisk, chain(radio.Ideal, 2))
	stop := r.startSidecar(1, nil)
	r.startSidecar(2, nil)
	r.apply(stream("a", 2, 0))
	r.awaitRun("a", "deliveries", delivered(5))
	stop()
	away := r.awaitRun("a", "a disturbance", func(s *operatorapi.RunStatus) bool { return s.DisturbanceCount > 0 })
	r.startSidecar(1, nil)
	back := r.awaitRun("a", "more deliveries", delivered(away.Results.Delivered+5))
	d := back.Disturbances[0]
	if back.DisturbanceCount != 1 || d.Kind != life.TerminalDetached || d.Terminal != "t-1" || d.At == 0 || d.Until <= d.At || back.Results.Duplicates != 0 {
		t.Errorf("%+v", back)
	}
}

func TestARestartedMediumIsFoundAgainButRunsNothingUnasked(t *testing.T) {
	t.Parallel()
	r := newRig(t, brisk, chain(radio.Ideal, 2))
	r.startSidecars()
	before := r.apply().Incarnation
	desired := operatorapi.Desired{Topology: r.topology, Runs: []operatorapi.Run{stream("a", 2, 0)}, Incarnation: before}
	r.client.Apply(desired)
	r.awaitRun("a", "deliveries", delivered(1))

	r.stop()
	r.serve(brisk, Listeners{listen(t, r.on.Link.Addr().String()), listen(t, r.on.Control.Addr().String()), listen(t, "127.0.0.1:0")})
	status := r.await("the sidecars to return", func(s operatorapi.Status) bool { return s.Incarnation != before && s.ClockRunning })
	if len(status.Runs) != 0 {
		t.Fatalf("it took the runs of another incarnation: %+v", status.Runs)
	}
	desired.Incarnation = status.Incarnation
	r.client.Apply(desired)
	r.awaitRun("a", "deliveries", delivered(1))
}

func TestWhatCannotWorkIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	r := newRig(t, unpaced, chain(radio.Ideal, 2))
	for cause, spoil := range map[string]func(*operatorapi.Run){
		`protocol "Gossip"`: func(run *operatorapi.Run) { run.Session.Protocol = "Gossip" },
		"with a cell":       func(run *operatorapi.Run) { run.Session.Protocol = "CellularAssisted" },
		"member #9":         func(run *operatorapi.Run) { run.Session.Members[0].Node = 9 },
		"0 packets":         func(run *operatorapi.Run) { run.Session.Sources[0].PacketsPerSecond = 0 },
	} {
		run := stream(cause, 2, time.Second)
		spoil(&run)
		if got := r.apply(run).Runs[0]; got.Phase != operatorapi.Refused || !strings.Contains(got.Message, cause) {
			t.Errorf("want %q: %+v", cause, got)
		}
	}
	r.topology.Radio.Range = -1
	if status := r.apply(); !strings.Contains(status.Error, "range -1") || len(status.Terminals) != 2 || len(status.Runs) != 1 {
		t.Errorf("%+v", status)
	}
}

func TestAnIdleLabSetsNoAlarm(t *testing.T) {
	t.Parallel()
	r := newRig(t, brisk, chain(radio.Dot11b, 3))
	r.startSidecars()
	r.apply(stream("a", 3, time.Second))
	r.awaitPhase("a", operatorapi.Ended)
	eventually(t, "the loop to have nothing to wake for", func() (idle bool) {
		r.inLoop(func(l *loop) {
			idle = l.timeout() > time.Hour
		})
		return idle
	})
}

func TestARunThatOutpacesTheMachineIsOverloaded(t *testing.T) {
	t.Parallel()
	impossible := unpaced
	impossible.speed = 1e6
	r := newRig(t, impossible, chain(radio.Dot11b, 3))
	r.startSidecars()
	r.apply(stream("a", 3, 10*time.Second))
	if got := r.awaitPhase("a", operatorapi.Ended).Timing; !got.Overloaded || got.Medium.P99 < time.Second || got.Medium.Max < got.Medium.P99 {
		t.Errorf("%+v", got)
	}
}

func TestALabWithNoProgramsOnlyTakesLonger(t *testing.T) {
	t.Parallel()
	lab := crowd(odmrp.Definition, 16, 10*time.Second)
	lab.Topology = bare(lab.Topology)
	outcome, err := virtual.Run(t.Context(), lab, virtual.Options{})
	if err != nil {
		t.Fatal(err)
	}
	impossible := tuning{speed: 1e6, silence: time.Hour} // With programs, it would wait for no sidecar at all.
	r := newRig(t, impossible, lab.Topology)
	r.startSidecars()
	r.apply(operatorapi.Run{ID: "a", Session: lab.Sessions[0]})
	got := r.awaitPhase("a", operatorapi.Ended)
	if got.Timing.Overloaded || !strings.Contains(got.Timing.Message, "slower than real time") {
		t.Errorf("%+v", got.Timing)
	}
	if want := outcome.Sessions[0].Results; !reflect.DeepEqual(got.Results, want) {
		t.Errorf("got\n%+v\nbut in virtual time\n%+v", got.Results, want)
	}
}

func TestARunWaitsForItsChecksAndNeverPassesOneThatWasLost(t *testing.T) {
	t.Parallel()
	r := newRig(t, unpaced, chain(radio.Ideal, 2))
	r.startSidecar(1, nil)
	stop := r.startSidecar(2, nil)
	run := stream("a", 2, time.Second)
	run.Session.Checks = []scenario.Check{{Name: "last", Node: 2, At: time.Second, Timeout: time.Hour, Command: []string{"true"}, Container: "absent"}}
	r.apply(run)
	if got := r.awaitRun("a", "the session's end", func(s *operatorapi.RunStatus) bool { return s.Elapsed == time.Second }); len(got.Checks) == 0 && got.Phase != operatorapi.Running {
		t.Fatalf("%+v", got)
	}
	stop()
	if got := r.awaitPhase("a", operatorapi.Ended).Checks; len(got) != 1 || got[0].Outcome != results.CheckNotRun || got[0].Terminal != "t-2" {
		t.Errorf("%+v", got)
	}
}
