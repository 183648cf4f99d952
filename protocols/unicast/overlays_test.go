package unicast_test

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/amroute"
	"github.com/hoplab/hoplab/protocols/homrp"
)

var overlays = []protocol.Definition{homrp.Definition, amroute.Definition}

// line runs six terminals 200 m apart, of which the two at each end are members, with a stream from the first.
func line(t *testing.T, name string, blocks params.Blocks, packetsPerSecond float64) *testbed.Network {
	topology := scenario.Topology{Seed: 1, Radio: radio.Config{Standard: radio.Ideal}}
	for n := packet.Node(1); n <= 6; n++ {
		spec := mobility.Spec{Start: geo.Point{X: 200 * float64(n)}}
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: n.String(), Node: n, Mobility: spec})
	}
	return testbed.Start(t, topology, scenario.Session{
		Name: "test", Protocol: name, Group: testbed.Group6, Params: blocks,
		Members: []scenario.Membership{{Node: 1}, {Node: 2}, {Node: 5}, {Node: 6}},
		Sources: []scenario.Source{{Node: 1, PacketsPerSecond: packetsPerSecond, Start: 15*time.Second + time.Millisecond}},
	})
}

func TestNothingIsLostWhenControlNumbersWrap(t *testing.T) {
	h, a := params.DefaultHOMRP(), params.DefaultAMRoute()
	h.ShortPeriod, a.TreeCreateInterval = params.Span(100*time.Millisecond), params.Span(100*time.Millisecond)
	// Long enough for 65536 discoveries, and for 256 rounds.
	for name, span := range map[string]time.Duration{"HOMRP": 3 * time.Hour, "AMRoute": time.Minute} {
		lab := line(t, name, params.Blocks{HOMRP: &h, AMRoute: &a}, 1)
		lab.Run(span)
		if totals := lab.Session.Totals(); totals.DeliveryRatio != 1 {
			t.Errorf("%s: %+v", name, totals)
		}
	}
}

func TestDataPacketsAllocateNothing(t *testing.T) {
	const packetsPerSecond = 200
	for _, d := range overlays {
		name := d.Name
		lab := line(t, name, params.Blocks{}, packetsPerSecond)
		lab.Run(3 * time.Minute) // until the measurement's own tables are full
		if perSecond := testing.AllocsPerRun(20, func() { lab.Run(time.Second) }); perSecond > packetsPerSecond/10 {
			t.Errorf("%s allocates %v times for %d packets", name, perSecond, packetsPerSecond)
		}
	}
}

// An overlay's state is all in its members, which the suite's own worlds may never crash.
// With many more seeds, one finds the duplicate that docs/protocols/dsr.md describes.
func TestPropertiesWhenMembersCrash(t *testing.T) {
	crash := func(w *testbed.World) {
		for _, stay := range w.Session.Members[1:4] {
			at := rng.Jitter(w.Rand, testbed.Unrest*2/3)
			w.Topology.Faults = append(w.Topology.Faults,
				scenario.Fault{Terminal: stay.Node, At: at, Until: at + 1 + rng.Jitter(w.Rand, testbed.Unrest/3)})
		}
	}
	for _, d := range overlays {
		t.Run(d.Name, testbed.Suite{Protocol: d, Prepare: crash, Tunnels: d.Name == "AMRoute"}.Run)
	}
}
