package medium_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestPowerFollowsFaultsAndTheSwitch(t *testing.T) {
	const s = time.Second
	topology := line("a", "b")
	topology.Faults = []scenario.Fault{
		{Terminal: 1, At: s, Until: 20 * s},
		{Terminal: 2, At: s, Until: 3 * s, PowerOff: true},
		{Terminal: 2, At: 2 * s, Until: 4 * s, PowerOff: true},
		{Terminal: 2, At: 5 * s, PowerOff: true},
		{Terminal: 2, At: 7 * s, Until: 9 * s, PowerOff: true},
	}
	e := virtual.New(topology)
	var got []string
	e.Medium.Switched = func(n packet.Node, on bool) { got = append(got, fmt.Sprint(e.Queue.Now(), n, on)) }
	for _, step := range []struct {
		at time.Duration
		on bool
	}{{6 * s, true}, {8 * s, false}, {10 * s, true}} {
		e.Queue.RunUntil(step.at)
		e.Medium.SetPower(2, step.on)
		if e.Medium.Works(2) != step.on {
			t.Errorf("at %v it works: %v", step.at, !step.on)
		}
	}
	want := []string{"1s #2 false", "4s #2 true", "5s #2 false", "6s #2 true", "7s #2 false", "10s #2 true"}
	if !slices.Equal(got, want) {
		t.Errorf("switched %q, want %q", got, want)
	}
}
