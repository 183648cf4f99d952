package cellassist_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// withCell covers a world with a cell that stands anywhere in it. Radius 0 lets the network choose.
func withCell(mzoneRadius float64) func(*testbed.World) {
	return func(w *testbed.World) {
		block := params.DefaultCellularAssisted()
		block.MZoneRadius = mzoneRadius
		w.Session.Params.CellularAssisted = &block
		w.Topology.Cell = &cell.Site{Position: w.Place(), Radius: 1.5 * w.Side}
	}
}

// reachable is those that the cell serves, and those within an MQuery's range of a member well inside the MZONE.
func reachable(lab *testbed.Network, _ packet.Node) map[packet.Node]int {
	channel, block := lab.Session.Cell(), lab.Session.Spec().Params.CellularAssisted
	var roots []packet.Node
	for _, n := range lab.Nodes() {
		distance := lab.Medium.Position(n).Distance(lab.Medium.Topology().Cell.Position)
		if lab.Session.IsMember(n) && distance+2*block.PositionError <= channel.Plan().MZoneRadius {
			roots = append(roots, n)
		}
	}
	hops := lab.Hops(roots...)
	for _, n := range lab.Nodes() {
		if channel.Serves(n) {
			hops[n] = 0
		} else if hops[n] > int(block.MQueryTTL) {
			delete(hops, n)
		}
	}
	return hops
}

func TestPropertiesWithAChosenMZONE(t *testing.T) {
	testbed.Suite{Protocol: cellassist.Definition, Prepare: withCell(0), Reachable: reachable}.Run(t)
}

func TestPropertiesWithAFixedMZONE(t *testing.T) {
	testbed.Suite{Protocol: cellassist.Definition, Prepare: withCell(250), Reachable: reachable}.Run(t)
}

// Unlike the suite's, these crashes hit members and gateways too, and the cell itself goes out.
func TestRecoversFromAnyFaultAndThenForgetsEverything(t *testing.T) {
	for seed := range int64(40) {
		w := testbed.NewWorld(cellassist.Definition.Name, seed+1, radio.Ideal)
		withCell(250)(w)
		for i := range 12 {
			at := rng.Jitter(w.Rand, testbed.Unrest)
			fault := scenario.Fault{At: at, Until: at + 1 + rng.Jitter(w.Rand, 4*time.Second), Cell: i%4 == 0}
			if !fault.Cell {
				fault.Terminal = w.Session.Members[w.Rand.IntN(len(w.Session.Members))].Node
			}
			w.Topology.Faults = append(w.Topology.Faults, fault)
		}
		lab := testbed.Start(t, w.Topology, w.Session)
		lab.Run(testbed.Unrest + 40*time.Second)

		// No source has sent yet, so the trees have been kept up by keep-alives alone.
		var want int64
		for n := range reachable(lab, packet.BaseStation) {
			if lab.Session.IsMember(n) {
				want++
			}
		}
		lab.Session.Originate(packet.BaseStation, 64)
		lab.Run(time.Second)
		if got := lab.Session.Totals().Delivered; got < want {
			t.Errorf("seed %d: the first packet reached %d members of %d", seed+1, got, want)
		}

		for _, n := range lab.Nodes() {
			lab.Session.Leave(n)
		}
		lab.Run(30 * time.Second)
		checkForgotten(t, lab)
	}
}

func checkForgotten(t *testing.T, lab *testbed.Network) {
	t.Helper()
	seed := lab.Medium.Topology().Seed
	for _, n := range lab.Nodes() {
		if state := lab.StateOf(n); !reflect.DeepEqual(state, protocol.State{}) {
			t.Errorf("seed %d: %s keeps %+v", seed, lab.Medium.Name(n), state)
		}
	}
	before := lab.Session.Totals().ControlTransmissions
	lab.Run(time.Minute)
	if more, plan := lab.Session.Totals().ControlTransmissions-before, lab.Session.Cell().Plan(); more > 0 || plan.Mode != "" {
		t.Errorf("seed %d: with no member, %d more transmissions and the plan %+v", seed, more, plan)
	}
}
