//go:build linux

package mediumserver

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
)

func TestTheClockWaitsForEveryTerminalAndRestartsForARun(t *testing.T) {
	topology := chain(radio.Ideal, 2)
	topology.Terminals[1].Mobility = mobility.Spec{Waypoints: []mobility.Waypoint{{At: time.Hour, Position: geo.Point{X: 360e3}}}}
	s := newScript(t, topology)
	s.attach(1)
	s.apply(stream("a", 2, time.Second))
	status := s.pass(time.Minute)
	if run := status.Run("a"); status.ClockRunning || status.Terminals[1].Position.X != 0 || run.Phase != operatorapi.Waiting || !strings.Contains(run.Message, "t-2") {
		t.Fatalf("with a terminal missing: %+v", status)
	}
	s.apply()
	s.attach(2)
	if status := s.pass(time.Minute); !status.ClockRunning || status.Terminals[1].Position.X < 5000 {
		t.Fatalf("the terminal should have left: %+v", status)
	}
	s.apply(stream("a", 2, time.Second))
	if got := s.finish("a"); got.Results.Delivered != 10 || got.Elapsed != time.Second {
		t.Errorf("the terminal should have started from time 0, in range: %+v", got)
	}
}

func TestARunHappensOnceAndIsHeldUntilDropped(t *testing.T) {
	s := newScript(t, chain(radio.Dot11b, 3))
	s.delay = 100 * time.Microsecond
	s.attachAll()
	first := stream("first", 3, 2*time.Second)
	s.apply(first)
	ended := *s.finish("first")
	if ended.Results.Delivered != 20 || ended.Timing.Sidecars.Max == 0 {
		t.Fatalf("%+v", ended)
	}

	s.disconnect()
	s.connect()
	second := first
	second.ID = "second"
	s.apply(first, second)
	wantEqual(t, s.finish("second").Results, ended.Results)
	if !reflect.DeepEqual(*s.status.Run("first"), ended) {
		t.Errorf("the first run changed to %+v", s.status.Run("first"))
	}
	if status := s.apply(second); status.Run("first") != nil {
		t.Error("a dropped run is still held")
	}
}

func TestEditsTakeEffectWithinARun(t *testing.T) {
	topology := chain(radio.Ideal, 3)
	topology.Terminals[1].Mobility.Start = geo.Point{Y: 5000}
	s := newScript(t, topology)
	s.attachAll()
	run := stream("a", 3, 0)
	want := func(when string, sent, delivered int64) {
		t.Helper()
		s.apply(run)
		if got := s.pass(time.Second).Run("a").Results; got.PacketsSent != sent || got.Delivered != delivered {
			t.Errorf("%s: %+v", when, got.Totals)
		}
	}
	want("with no relay", 10, 0)
	s.topology.Terminals[1].Mobility.Start = geo.Point{X: 200}
	want("once the relay has been moved", 20, 10)
	s.topology.Seed++
	want("with a new seed, which restarts the run", 10, 10)
}

func TestATerminalThatReturnsRejoinsAndIsRecorded(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 2))
	source := s.attachAll()[1]
	s.apply(stream("a", 2, 0))
	s.pass(time.Second)
	source.hangUp()
	s.pass(time.Second)
	s.attach(1)
	got := s.pass(time.Second).Run("a")
	if got.DisturbanceCount != 1 || got.Results.Delivered != 20 || got.Results.Duplicates != 0 {
		t.Fatalf("%+v", got)
	}
	if d := got.Disturbances[0]; d.Kind != life.TerminalDetached || d.Terminal != "t-1" || d.Until-d.At != time.Second {
		t.Errorf("%+v", d)
	}
}

func TestWhatCannotWorkIsRefusedWithItsCause(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 2))
	for cause, spoil := range map[string]func(*operatorapi.Run){
		`protocol "Gossip"`: func(run *operatorapi.Run) { run.Session.Protocol = "Gossip" },
		"with a cell":       func(run *operatorapi.Run) { run.Session.Protocol = "CellularAssisted" },
		"member #9":         func(run *operatorapi.Run) { run.Session.Members[0].Node = 9 },
		"0 packets":         func(run *operatorapi.Run) { run.Session.Sources[0].PacketsPerSecond = 0 },
	} {
		run := stream(cause, 2, time.Second)
		spoil(&run)
		if got := s.apply(run).Runs[0]; got.Phase != operatorapi.Refused || !strings.Contains(got.Message, cause) {
			t.Errorf("want %q: %+v", cause, got)
		}
	}
	s.topology.Radio.Range = -1
	if status := s.apply(); !strings.Contains(status.Error, "range -1") || len(status.Terminals) != 2 || len(status.Runs) != 1 {
		t.Errorf("%+v", status)
	}
}

func TestAnIdleLabSetsNoAlarm(t *testing.T) {
	s := newScript(t, chain(radio.Dot11b, 3))
	s.attachAll()
	s.apply(stream("a", 3, time.Second))
	s.finish("a")
	s.pass(2 * syncInterval)
	if timeout := s.loop.timeout(); timeout < time.Hour {
		t.Errorf("the loop will wake in %v", timeout)
	}
}

func TestARunWaitsForItsChecksAndNeverPassesOneThatWasLost(t *testing.T) {
	s := newScript(t, chain(radio.Ideal, 2))
	checked := s.attachAll()[2]
	run := stream("a", 2, time.Second)
	run.Session.Checks = []scenario.Check{{Name: "last", Node: 2, At: time.Second, Timeout: time.Hour, Command: []string{"true"}, Container: "app"}}
	s.apply(run)
	if got := s.pass(time.Minute).Run("a"); got.Elapsed != time.Second || got.Phase != operatorapi.Running || len(checked.checks) != 1 {
		t.Fatalf("%+v", got)
	}
	checked.hangUp()
	if got := s.finish("a").Checks; len(got) != 1 || got[0].Outcome != results.CheckNotRun || got[0].Terminal != "t-2" {
		t.Errorf("%+v", got)
	}
}
