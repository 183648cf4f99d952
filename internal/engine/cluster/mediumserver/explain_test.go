//go:build linux

package mediumserver

import (
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocols/flooding"
)

func TestBothEnginesGiveTheSameCauses(t *testing.T) {
	lab := crowd(flooding.Definition, 12, 6*time.Second)
	lab.Sessions[0].Explain = true
	lab.Topology.Faults = []scenario.Fault{{Terminal: 7, At: 4 * time.Second, Until: 5 * time.Second}}
	want, got := onBothEngines(t, unpaced, lab)
	if len(want.Leading()) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("live:\n%+v\nvirtual:\n%+v", got, want)
	}
}

func TestWhatAStalledRelayHoldsUpIsTheEmulatorsFault(t *testing.T) {
	t.Parallel()
	pace := realTime
	pace.silence = time.Hour
	r := newRig(t, pace, chain(radio.Ideal, 3))
	r.startSidecar(1, nil)
	r.mustGreet(2)
	r.startSidecar(3, nil)
	run := stream("a", 3, 3*time.Second)
	run.Session.Explain = true
	r.apply(run)
	got := r.awaitPhase("a", operatorapi.Ended)
	if !got.Timing.Overloaded || got.Results.Expected == 0 || got.Results.Missed[results.EmulatorLate] != got.Results.Expected {
		t.Errorf("of %d, missed %v; %+v", got.Results.Expected, got.Results.Missed, got.Timing)
	}
}
