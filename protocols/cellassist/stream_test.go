package cellassist_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// ladder has the gateway 1, the members 4 and 5 beyond it, and 2 and 3 to choose from for the first hop.
func ladder(tb testing.TB, sources ...scenario.Source) *testbed.Network {
	topology := scenario.Topology{Seed: 1, Radio: radio.Config{Standard: radio.Ideal}, Cell: &cell.Site{Radius: 1000}}
	for i, at := range []geo.Point{{X: 50}, {X: 250, Y: 50}, {X: 250, Y: -50}, {X: 450}, {X: 650}} {
		topology.Terminals = append(topology.Terminals,
			scenario.Terminal{Name: fmt.Sprint("t", i+1), Node: packet.Node(i + 1), Mobility: mobility.Spec{Start: at}})
	}
	block := params.DefaultCellularAssisted()
	block.MZoneRadius, block.MRepairTTL = 100, 1 // The gateway, which always has the newest packet, is out of reach of repairs.
	return testbed.Start(tb, topology, scenario.Session{
		Name: "test", Protocol: cellassist.Definition.Name, Group: testbed.Group4, Params: params.Blocks{CellularAssisted: &block},
		Members: []scenario.Membership{{Node: 1}, {Node: 4}, {Node: 5}}, Sources: sources,
	})
}

// The break comes just before the numbers wrap, so those who can help have a smaller identification than the repairer.
func TestRepairsAcrossTheWrapOfIdentifiers(t *testing.T) {
	lab := ladder(t, scenario.Source{Node: packet.BaseStation, PacketsPerSecond: 1000, Start: time.Second})
	lab.Run(time.Second + 65500*time.Millisecond)
	old := lab.StateOf(4).Upstream
	lab.Session.Join(2 + 3 - old)
	lab.Edit(func(t *scenario.Topology) { t.Faults = []scenario.Fault{{Between: [2]packet.Node{old, 4}}} })
	lab.Run(2 * time.Second)
	totals := lab.Session.Totals()
	if state := lab.StateOf(4); !state.Connected || state.Upstream != 2+3-old || totals.Duplicates > 0 || totals.Expected-totals.Delivered > 1500 {
		t.Errorf("after the break: %+v, %+v", state, totals)
	}
}

func TestASlowSourceDoesNotDelayRepairs(t *testing.T) {
	lab := ladder(t,
		scenario.Source{Node: 1, PacketsPerSecond: 0.2, Start: time.Second},
		scenario.Source{Node: packet.BaseStation, PacketsPerSecond: 20, Start: time.Second, Stop: 20 * time.Second})
	lab.Run(10 * time.Second)
	old := lab.StateOf(4).Upstream
	lab.Session.Join(2 + 3 - old)
	lab.Edit(func(t *scenario.Topology) { t.Faults = []scenario.Fault{{Between: [2]packet.Node{old, 4}}} })
	lab.Run(time.Second)
	if state := lab.StateOf(4); !state.Connected || state.Upstream != 2+3-old {
		t.Errorf("a second after the break: %+v", state)
	}
	before := lab.Session.Totals()
	lab.Run(time.Minute + time.Second)
	if after := lab.Session.Totals(); after.Expected-after.Delivered > before.Expected-before.Delivered {
		t.Errorf("packets were lost once the slow source was alone: %+v", after)
	}
}

func TestGapsOfAnyLengthBreakNothing(t *testing.T) {
	for _, gap := range []time.Duration{100, 590, 610, 1190, 1250, 2600, 6100, 45000} {
		gap *= time.Millisecond
		lab := ladder(t)
		lab.Run(5 * time.Second)
		before := lab.Session.Totals().ControlTransmissions
		for range 20 {
			lab.Session.Originate(packet.BaseStation, 64)
			lab.Run(gap)
		}
		lab.Run(time.Second)
		// Three forwarders each pass on a keep-alive after a packet and every 2 s, and the leaf sends MAck.
		totals, limit := lab.Session.Totals(), int64(3*20+4*(20*gap+time.Second)/(2*time.Second))
		if control := totals.ControlTransmissions - before; totals.Delivered != 60 || totals.DataTransmissions != 60 || control > limit {
			t.Errorf("gaps of %v: %d control transmissions (limit %d), %+v", gap, control, limit, totals)
		}
	}
}

func TestForwardingAllocatesNothing(t *testing.T) {
	lab := ladder(t, scenario.Source{Node: packet.BaseStation, PacketsPerSecond: 2000, Start: time.Second})
	lab.Run(40*time.Second + 200*time.Millisecond)
	before := lab.Session.Totals().Delivered
	if allocations := testing.AllocsPerRun(1000, func() { lab.Run(time.Second / 2000) }); allocations > 0 {
		t.Errorf("%v allocations for each packet", allocations)
	}
	if delivered := lab.Session.Totals().Delivered - before; delivered < 2800 {
		t.Errorf("only %d deliveries were measured", delivered)
	}
}
