//go:build linux

package mediumserver

import (
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

func TestTheOperatorWidensTheZoneForAMemberThatReportsLosses(t *testing.T) {
	topology := scenario.Topology{
		Name: "ca", Seed: 1, Cell: &cell.Site{Radius: 900},
		Radio: radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1}},
		Terminals: []scenario.Terminal{
			{Name: "near", Node: 1, Mobility: mobility.Spec{Start: geo.Point{X: 200}}},
			{Name: "far", Node: 2, Mobility: mobility.Spec{Start: geo.Point{X: 400}, Height: 30}},
		},
	}
	block := params.DefaultCellularAssisted()
	block.LossWeight = 0.5
	block.LinkRetries = new(false)
	lab := scenario.Scenario{Topology: topology, Sessions: []scenario.Session{{
		Name: "ca", Group: group4, Protocol: "CellularAssisted", Duration: 15 * time.Second, Params: params.Blocks{CellularAssisted: &block},
		Members: []scenario.Membership{{Node: 1}, {Node: 2}},
		Sources: []scenario.Source{{Node: packet.BaseStation, PacketsPerSecond: 12, PayloadBytes: 400, Start: time.Second}},
	}}}
	want := inVirtualTime(t, lab)[0]
	if want.Results.Counters["lossReports"] == 0 || want.Plan.Mode == cell.Assisted {
		t.Fatalf("the counters are %v, and the plan %+v", want.Results.Counters, want.Plan)
	}
	wantParity(t, lab)
}
