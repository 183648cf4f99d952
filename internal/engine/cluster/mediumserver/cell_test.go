//go:build linux

package mediumserver

import (
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

// street has a gateway in the MZONE, a relay and a viewer.
func street() (scenario.Topology, operatorapi.Run) {
	topology := chain(radio.Dot11b, 3)
	topology.Cell = &cell.Site{Radius: 1000}
	run := stream("a", 3, 0)
	run.Session.Protocol = "CellularAssisted"
	run.Session.Sources[0].Node = packet.BaseStation
	run.Session.Members = append(run.Session.Members, scenario.Membership{Node: 1})
	run.Session.Params.CellularAssisted = new(params.DefaultCellularAssisted())
	run.Session.Params.CellularAssisted.MZoneRadius = 100
	return topology, run
}

// listener is a cellular network that only notes who it hears of.
type listener struct{ located, joined, missed []packet.Node }

func (l *listener) Locate(fixes []cell.Fix) {
	for _, fix := range fixes {
		l.located = append(l.located, fix.Node)
	}
}

func (l *listener) Uplink(from packet.Node, p packet.IP) {
	if changes, _ := membership.ParseReport(p); len(changes) == 1 && changes[0].Join && changes[0].Group == group4 {
		l.joined = append(l.joined, from)
	}
}

func (l *listener) Missed(gateway packet.Node) { l.missed = append(l.missed, gateway) }

func TestDataFollowsTheLastPlanAndANewOperatorIsToldWhoIsThere(t *testing.T) {
	topology, run := street()
	s := newScript(t, topology)
	s.attachAll()
	s.apply(run)
	before := s.pass(3 * time.Second).Run("a")
	if !slices.Equal(before.Plan.Gateways, []packet.Node{1}) {
		t.Fatalf("the plan: %+v", before.Plan)
	}

	s.disconnect()
	if more := s.pass(3*time.Second).Run("a").Results.Delivered - before.Results.Delivered; more != 60 {
		t.Errorf("with no operator, two members got %d of 30 packets", more)
	}

	var made operatorapi.Cell
	heard := new(listener)
	s.connect()
	s.networks.Create = func(c operatorapi.Cell) cell.Network {
		made = c
		return heard
	}
	s.apply(run)
	status := s.pass(time.Millisecond)
	if !made.Resumed || !slices.Equal(made.Plan.Gateways, []packet.Node{1}) || made.Run.ID != "a" {
		t.Errorf("the new network was made from %+v", made)
	}
	if !slices.Equal(heard.located, []packet.Node{1, 2, 3}) || !slices.Equal(heard.joined, []packet.Node{1, 3}) {
		t.Errorf("it heard of %+v", heard)
	}
	if d := status.Run("a").Disturbances; len(d) != 1 || d[0].Kind != life.OperatorAway || d[0].Until-d[0].At != 3*time.Second {
		t.Errorf("disturbances: %+v", d)
	}

	s.topology.Terminals[0].Mobility = mobility.Spec{Start: geo.Point{X: 150}}
	s.apply(run)
	s.pass(1500 * time.Millisecond)
	if !slices.Equal(heard.missed, []packet.Node{1, 1}) {
		t.Errorf("in 1.5 s with the gateway outside the MZONE, the network heard that packets missed %v", heard.missed)
	}
}

func TestARunThatUsesTheCellWaitsForTheOperator(t *testing.T) {
	topology, run := street()
	s := newScript(t, topology)
	s.apply(run)
	s.disconnect()
	s.attachAll()
	s.connect()
	if status := s.pass(time.Minute); !status.ClockRunning || status.Runs[0].Phase != operatorapi.Waiting {
		t.Fatalf("with an operator that only listens: %+v", status)
	}
	s.apply(run)
	if got := s.pass(time.Second).Run("a"); got.Results.Delivered == 0 {
		t.Errorf("%+v", got)
	}
}
