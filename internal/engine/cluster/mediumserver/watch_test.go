//go:build linux

package mediumserver

import (
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
)

type frameCounter struct {
	medium.Unobservant
	frames int
}

func (c *frameCounter) Transmitted(*frames.Frame, int) { c.frames++ }

func TestAnObserverAndTheMetricsOutlastTheClock(t *testing.T) {
	t.Parallel()
	r := newRig(t, patient, chain(radio.Ideal, 2))
	counter := new(frameCounter)
	stop, err := r.server.Observe(t.Context(), func(*medium.Medium, clock.Clock) medium.Observer { return counter })
	if err != nil {
		t.Fatal(err)
	}
	r.startSidecars()
	for _, id := range []string{"a", "b", "c"} {
		if id == "c" {
			stop()
		}
		r.apply(stream(id, 2, 200*time.Millisecond))
		r.awaitPhase(id, operatorapi.Ended)
	}
	_, metrics := r.get(r.on.Metrics, "/metrics", "")
	if r.stop(); counter.frames != 8 {
		t.Errorf("it saw %d frames in two runs of 4", counter.frames)
	}
	for _, line := range []string{
		`hoplab_medium_frames_transmitted_total{kind="data",via="air"} 12`, "hoplab_medium_terminals_attached 2",
		`hoplab_run_delivery_ratio{run="c",session="c"} 1`,
	} {
		if !strings.Contains(metrics, "\n"+line+"\n") {
			t.Errorf("the metrics lack %s", line)
		}
	}
}

func TestStatesComeFromTheSidecars(t *testing.T) {
	t.Parallel()
	topology, run := street()
	r := newRig(t, patient, topology)
	r.startSidecars()
	r.apply(run)
	r.awaitPhase("a", operatorapi.Running)
	eventually(t, "the viewer to have its parent", func() bool {
		states, err := r.server.States(t.Context(), 1)
		if err != nil || len(states) != 3 {
			t.Fatal(states, err)
		}
		return states[3].Upstream == 2 && states[2].Forwarding
	})
}
