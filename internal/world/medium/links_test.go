package medium_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestLinksHoldOnlyAtTheirTimes(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		links     []radio.Link
		faults    []scenario.Fault
		delivered int64
	}{
		"down for a time":      {[]radio.Link{{A: 1, B: 2, Down: true, At: 2 * s, Until: 5 * s}}, nil, 70},
		"down at first":        {[]radio.Link{{A: 1, B: 2, Down: true, Until: s}}, nil, 90},
		"one after another":    {[]radio.Link{{A: 1, B: 2, Loss: 1, At: 6 * s}, {A: 2, B: 1, Until: 6 * s}}, nil, 60},
		"a bypass comes later": {[]radio.Link{{A: 1, B: 2, Down: true}, {A: 1, B: 3, At: 7 * s, Until: 9 * s}}, nil, 20},
		"a fault prevails":     {[]radio.Link{{A: 1, B: 2, At: 3 * s}}, []scenario.Fault{{Between: [2]packet.Node{1, 2}, At: 2 * s, Until: 6 * s}}, 60},
	} {
		topology := line("a", "b", "c")
		topology.Links = c.links
		topology.Faults = c.faults
		r := run(t, topology, flood("239.1.1.1"))
		if r.Delivered != c.delivered {
			t.Errorf("%s: delivered %d, want %d", name, r.Delivered, c.delivered)
		}
	}
}
