//go:build linux

package mediumserver

import (
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/flooding"
)

// crowd is moving terminals that contend for the air, with two sources and a member in every third.
func crowd(definition protocol.Definition, count int, duration time.Duration) scenario.Scenario {
	side := 150 * math.Sqrt(float64(count))
	area := geo.Point{X: side, Y: side}
	topology := scenario.Topology{Name: "crowd", Seed: 7, Cell: &cell.Site{Position: geo.Point{X: side / 2, Y: side / 2}, Radius: side}}
	session := scenario.Session{Name: "talk", Group: group6, Protocol: definition.Name, Duration: duration}
	for n := packet.Node(1); int(n) <= count; n++ {
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: nameOf(n), Node: n, Mobility: mobility.Spec{
			Start:          mobility.RandomStart(area, topology.Seed, nameOf(n)),
			RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 10},
		}})
		if n%3 == 1 {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
	}
	session.Params.CellularAssisted = new(params.DefaultCellularAssisted())
	session.Params.CellularAssisted.MZoneRadius = side / 4
	for i, n := range []packet.Node{1, 4} {
		if definition.UsesCell && i == 0 {
			n = packet.BaseStation
		}
		start := 3*time.Second + time.Duration(i)*60*time.Millisecond
		session.Sources = append(session.Sources, scenario.Source{Node: n, PacketsPerSecond: 8, PayloadBytes: 500, Start: start})
	}
	if definition.Paths != protocol.AdHoc {
		addWiredSide(&topology, side, definition.Paths == protocol.Access)
	}
	return scenario.Scenario{Topology: topology, Sessions: []scenario.Session{session}}
}

// addWiredSide wires a gateway in each quarter of the area to one router.
func addWiredSide(topology *scenario.Topology, side float64, othersAreHosts bool) {
	if othersAreHosts {
		for i := range topology.Terminals {
			topology.Terminals[i].Role = wired.Host
		}
	}
	add := func(role wired.Role, at geo.Point) packet.Node {
		n := packet.Node(len(topology.Terminals) + 1)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: nameOf(n), Node: n, Role: role, Mobility: mobility.Spec{Start: at}})
		return n
	}
	router := add(wired.Router, geo.Point{})
	for i := range 4 {
		gateway := add(wired.Gateway, mobility.GridStart(geo.Point{X: side, Y: side}, i, 4))
		topology.Wires = append(topology.Wires, wired.Wire{A: router, B: gateway, Delay: time.Duration(1+i) * 1100 * time.Microsecond})
	}
}

func onBothEngines(t *testing.T, pace tuning, lab scenario.Scenario) (inVirtualTime, live results.Results) {
	outcome, err := virtual.Run(t.Context(), lab, virtual.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, pace, lab.Topology)
	r.startSidecars()
	r.apply(operatorapi.Run{ID: "run", Session: lab.Sessions[0]})
	return outcome.Sessions[0].Results, r.awaitPhase("run", operatorapi.Ended).Results
}

func wantClose(t *testing.T, want, got results.Results) {
	t.Helper()
	t.Logf("virtual and live: delivery %v and %v, data transmissions %d and %d, delay %v and %v ms",
		want.DeliveryRatio, got.DeliveryRatio, want.DataTransmissions, got.DataTransmissions, want.MeanDelayMs, got.MeanDelayMs)
	if want.Delivered == 0 || got.PacketsSent != want.PacketsSent || got.Expected != want.Expected {
		t.Errorf("sent %d and expected %d, but in virtual time %+v", got.PacketsSent, got.Expected, want.Totals)
	}
	if math.Abs(got.DeliveryRatio-want.DeliveryRatio) > 0.03 ||
		math.Abs(float64(got.DataTransmissions-want.DataTransmissions)) > 0.1*float64(want.DataTransmissions) {
		t.Error("the engines disagree")
	}
}

func TestEveryProtocolGivesTheVirtualResults(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		t.Run(definition.Name, func(t *testing.T) {
			want, got := onBothEngines(t, unpaced, crowd(definition, 16, 10*time.Second))
			wantClose(t, want, got)
		})
	}
}

func TestDelayOnTheStreamsChangesNoFigure(t *testing.T) {
	want, got := onBothEngines(t, unpaced, crowd(flooding.Definition, 20, 8*time.Second))
	if want.Drops["collision"] == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("live:\n%+v\nvirtual:\n%+v", got, want)
	}
}
