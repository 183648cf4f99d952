package basestation_test

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/cellassist"
	"github.com/hoplab/hoplab/protocols/cellassist/basestation"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// square is a crowd on the whole engine, a third of it members. With speed 0 it stands still.
func square(seed int64, terminals int, speed float64) (scenario.Topology, scenario.Session) {
	const side = 1200
	topology := scenario.Topology{Seed: seed, Cell: &cell.Site{Position: geo.Point{X: side / 2, Y: side / 2}, Radius: 900}}
	session := scenario.Session{
		Name: "test", Protocol: cellassist.Definition.Name, Group: group,
		Params:  params.Blocks{CellularAssisted: new(params.DefaultCellularAssisted())},
		Sources: []scenario.Source{{Node: packet.BaseStation, PacketsPerSecond: 10, PayloadBytes: 512, Start: 2 * time.Second}},
	}
	random := rng.Stream(seed, "square")
	for i := range terminals {
		t := scenario.Terminal{Name: fmt.Sprint("t", i+1), Node: packet.Node(i + 1)}
		t.Mobility.Start = geo.Point{X: side * random.Float64(), Y: side * random.Float64()}
		if speed > 0 {
			t.Mobility.RandomWaypoint = &mobility.RandomWaypoint{Area: geo.Point{X: side, Y: side}, MinSpeed: speed / 2, MaxSpeed: speed}
		}
		topology.Terminals = append(topology.Terminals, t)
		if i%3 == 0 {
			session.Members = append(session.Members, scenario.Membership{Node: t.Node})
		}
	}
	return topology, session
}

func TestCrowdsGetTheStreamCheaply(t *testing.T) {
	for _, c := range []struct {
		terminals   int
		speed, cost float64
		duration    time.Duration
	}{{12, 2, 0.7, time.Minute}, {100, 2, 0.12, time.Minute}, {100, 12, 0.15, 30 * time.Second}, {600, 2, 0.1, 12 * time.Second}} {
		topology, session := square(1, c.terminals, c.speed)
		lab := testbed.Start(t, topology, session)
		lab.Run(c.duration)
		if r := lab.Session.Results(); r.DeliveryRatio < 0.95 || r.CellularCost > c.cost || r.Duplicates > 0 {
			t.Errorf("%+v: delivery %v, cost %v, %d duplicates", c, r.DeliveryRatio, r.CellularCost, r.Duplicates)
		}
	}
}

func TestAFewMillisecondsChangeLittle(t *testing.T) {
	var transmissions [2]float64
	for i := range transmissions {
		topology, session := square(2, 70, 2)
		session.Params.CellularAssisted.CellDelay.Duration += time.Duration(3*i) * time.Millisecond
		lab := testbed.Start(t, topology, session)
		lab.Run(time.Minute)
		transmissions[i] = float64(lab.Session.Totals().DataTransmissions)
	}
	if change := transmissions[1]/transmissions[0] - 1; !(math.Abs(change) < 0.1) {
		t.Errorf("data transmissions: %v", transmissions)
	}
}

// treeWatch counts the changes that terminals note in their trees.
type treeWatch struct {
	medium.Unobservant
	changes int
}

func (w *treeWatch) Reported(r terminal.Report) {
	if r.Kind == terminal.Noted {
		w.changes++
	}
}

// restartable runs a session whose network can be replaced, as when the operator restarts.
type restartable struct {
	*testbed.Network
	scope   *clock.Scope
	network *basestation.Network
}

func (r *restartable) restart(t *testing.T, from basestation.Snapshot) {
	var recorded basestation.Snapshot
	if text, err := json.Marshal(from); err != nil || json.Unmarshal(text, &recorded) != nil {
		t.Fatalf("%+v does not survive JSON", from)
	}
	scope := r.Queue.NewScope()
	r.scope = scope
	r.network = basestation.Restore(scope, r.Session.Cell(), scenario.BaseStationConfig(r.Medium.Topology(), r.Session.Spec(), nil), recorded)
	r.Session.Cell().Connect(r.network)
}

func (r *restartable) kill(away time.Duration) {
	r.scope.Close()
	r.Session.Cell().Connect(nil)
	r.Run(away)
}

func startStill(t *testing.T, seed int64) *restartable {
	topology, session := square(seed, 90, 0)
	topology.Radio.Standard = radio.Ideal
	r := &restartable{Network: testbed.Start(t, topology, session)}
	r.restart(t, basestation.Snapshot{})
	r.Run(20 * time.Second)
	return r
}

func TestRestoreLeavesHealthyTreesAlone(t *testing.T) {
	for seed := range int64(4) {
		r := startStill(t, seed+1)
		snapshot, before, watch := r.network.Snapshot(), r.Session.Totals(), new(treeWatch)
		r.Medium.Observe(watch)
		r.kill(12 * time.Second)
		r.restart(t, snapshot)
		r.Run(30 * time.Second)
		after := r.Session.Totals()
		if len(snapshot.Gateways) == 0 || !reflect.DeepEqual(r.network.Snapshot(), snapshot) || watch.changes > 0 {
			t.Errorf("seed %d: %+v became %+v, with %d changes to the trees", seed+1, snapshot, r.network.Snapshot(), watch.changes)
		}
		if lost := after.Expected - after.Delivered - (before.Expected - before.Delivered); lost > 0 {
			t.Errorf("seed %d: %d deliveries were lost", seed+1, lost)
		}
	}
}

func TestRestoreFromAStaleSnapshotEndsWithOneSetOfGateways(t *testing.T) {
	r := startStill(t, 1)
	stale := r.network.Snapshot()
	r.Session.Leave(stale.Gateways[0])
	r.Run(3 * time.Second)
	r.kill(time.Second)
	r.restart(t, stale)
	r.Run(20 * time.Second)

	var acting []packet.Node
	for _, n := range r.Nodes() {
		state := r.StateOf(n)
		if state.Role == "gateway" {
			acting = append(acting, n)
		}
		if r.Session.IsMember(n) && !state.Connected {
			t.Errorf("%v is left with %+v", n, state)
		}
	}
	if plan := r.Session.Cell().Plan(); !reflect.DeepEqual(acting, plan.Gateways) || reflect.DeepEqual(acting, stale.Gateways) {
		t.Errorf("the gateways are %v, but the plan has %v; the snapshot had %v", acting, plan.Gateways, stale.Gateways)
	}
}
