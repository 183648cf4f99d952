package medium_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

func TestShortestPathUsesOnlyWaysThatWork(t *testing.T) {
	for name, c := range map[string]struct {
		edit func(*scenario.Topology)
		want int
	}{
		"a row":                         {func(*scenario.Topology) {}, 1},
		"no routing":                    {func(t *scenario.Topology) { t.Unicast = "" }, 0},
		"a host on the way":             {func(t *scenario.Topology) { t.Terminals[1].Role = wired.Host }, 0},
		"a relay that has failed":       {func(t *scenario.Topology) { t.Faults = []scenario.Fault{{Terminal: 3}} }, 0},
		"a short cut that goes back":    {func(t *scenario.Topology) { t.Links = []radio.Link{{A: 4, B: 1, OneWay: true}} }, 1},
		"a short cut that mostly loses": {func(t *scenario.Topology) { t.Links = []radio.Link{{A: 1, B: 4, Loss: 0.99}} }, 1},
		"a wire round a failed relay": {func(t *scenario.Topology) {
			t.Faults, t.Wires = []scenario.Fault{{Terminal: 3}}, []wired.Wire{{A: 2, B: 4}}
		}, 1},
	} {
		topology := line("a", "b", "c", "d")
		topology.Unicast = routing.ShortestPath
		c.edit(&topology)
		queue, _, hosts := withPrograms(topology)
		hosts["a"].send(4, packet.BuildUDP(nil, packet.Header{Src: packet.IPv4.Addr(1), Dst: packet.IPv4.Addr(4), TTL: 64}, 5001, nil))
		queue.RunUntil(time.Second)
		if got := len(hosts["d"].arrivals); got != c.want || len(hosts["b"].arrivals) > 0 {
			t.Errorf("%s: d got %d packets, want %d; the programs of b got %d", name, got, c.want, len(hosts["b"].arrivals))
		}
	}
}
