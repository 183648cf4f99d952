package explain_test

import (
	"fmt"
	"reflect"
	"runtime"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

func checkSums(t *testing.T, r *results.Results) {
	t.Helper()
	ofMembers := missed{}
	for i, m := range append([]results.Member{{Name: "the session", Totals: r.Totals, Explanation: r.Explanation}}, r.Members...) {
		var sum int64
		for cause, count := range m.Missed {
			if sum += count; count < 0 {
				t.Errorf("%s: %s is %d", m.Name, cause, count)
			}
			if i > 0 && count > 0 {
				ofMembers[cause] += count
			}
		}
		if sum != m.Expected-m.Delivered {
			t.Errorf("%s: %v, but %d of %d were delivered", m.Name, m.Missed, m.Delivered, m.Expected)
		}
		if best := *m.BestDeliveryRatio; best < m.DeliveryRatio || best > 1 {
			t.Errorf("%s: the best ratio is %v, and the measured %v", m.Name, best, m.DeliveryRatio)
		}
	}
	wantMissed(t, r.Explanation, ofMembers)
}

// world has what the protocol needs, a terminal that fails, and sources that send to the end.
func world(definition protocol.Definition, seed int64, standard radio.Standard) *testbed.World {
	w := testbed.NewWorld(definition.Name, seed, standard)
	w.Session.Duration = testbed.Unrest
	w.Topology.Faults = []scenario.Fault{{Terminal: w.Session.Members[1].Node, At: 8 * s, Until: 12 * s}}
	if definition.UsesCell {
		w.Topology.Cell = &cell.Site{Position: geo.Point{X: w.Side / 2, Y: w.Side / 2}, Radius: w.Side / 2}
		w.Sources = append(w.Sources, packet.BaseStation)
	}
	if definition.Paths != protocol.AdHoc {
		w.Session.Group = testbed.Group6
		router := add(&w.Topology, 0, 0)
		router.Role = wired.Router
		for i := range 4 {
			gateway := add(&w.Topology, w.Side*float64(1+i%2*2)/4, w.Side*float64(1+i/2*2)/4)
			gateway.Role = wired.Gateway
			w.Topology.Wires = append(w.Topology.Wires, wired.Wire{A: router.Node, B: gateway.Node, Delay: 5 * ms})
		}
	}
	for i, n := range w.Sources {
		w.Session.Sources = append(w.Session.Sources, scenario.Source{Node: n, PacketsPerSecond: 7, PayloadBytes: 500, Start: s + time.Duration(i)*31*ms})
	}
	return w
}

func TestCausesAddUpAndObservingChangesNothing(t *testing.T) {
	for _, definition := range registry.BuiltIn() {
		for seed := range int64(4) {
			standard := [...]radio.Standard{radio.Ideal, "802.11b"}[seed/2]
			t.Run(fmt.Sprint(definition.Name, "/", standard, "/", seed), func(t *testing.T) {
				w := world(definition, seed, standard)
				plain := testbed.Start(t, w.Topology, w.Session)
				plain.Run(w.Session.Duration)
				w.Session.Explain = true
				got := run(t, w.Topology, w.Session)
				t.Log(got.DeliveryRatio, *got.BestDeliveryRatio, got.Missed)

				if standard == radio.Ideal && got.Missed[results.Collision]+got.Missed[results.LinkLoss] > 0 || got.Missed[results.EmulatorLate] > 0 {
					t.Errorf("impossible causes: %v", got.Missed)
				}
				// An ideal flood reaches all that can be reached, unless a link goes as it travels.
				if shortfall := *got.BestDeliveryRatio - got.DeliveryRatio; definition.Name == "Flooding" && standard == radio.Ideal && shortfall > 0.01 {
					t.Errorf("the best ratio is %v above an ideal flood's", shortfall)
				}

				watched := testbed.Start(t, w.Topology, w.Session)
				for !watched.Session.Ended() {
					watched.Run(717 * ms)
					checkSums(t, new(watched.Session.Results()))
				}
				if r := watched.Session.Results(); !reflect.DeepEqual(r, got) {
					t.Errorf("reading results on the way changed them from %v to %v", got.Missed, r.Missed)
				}

				got.Explanation = results.Explanation{}
				for i := range got.Members {
					got.Members[i].Explanation = results.Explanation{}
				}
				if want := plain.Session.Results(); !reflect.DeepEqual(got, want) {
					t.Errorf("explained:\n%+v\nplain:\n%+v", got, want)
				}
			})
		}
	}
}

func TestMemoryDoesNotGrowWithTime(t *testing.T) {
	// At this rate the packets' numbers wrap, and more are sent in a minute than are followed.
	topology, session := line(3), stream("Flooding", 2, 3)
	topology.Radio.RateMbps, topology.Links = 54, []radio.Link{{A: 2, B: 3, Loss: 0.5}}
	session.Duration, session.Sources[0] = 0, scenario.Source{Node: 1, PacketsPerSecond: 600, PayloadBytes: 20}
	lab := testbed.Start(t, topology, session)
	heapAfter := func(d time.Duration) uint64 {
		var stats runtime.MemStats
		lab.Run(d)
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	if early, late := heapAfter(2*time.Minute), heapAfter(4*time.Minute); late > early+early/4 {
		t.Errorf("the heap grew from %d to %d bytes", early, late)
	}
	checkSums(t, new(lab.Session.Results()))
}

// BenchmarkExplain runs 500 moving terminals, 100 of them members, for 10 minutes.
func BenchmarkExplain(b *testing.B) {
	topology := scenario.Topology{Name: "crowd", Seed: 1}
	area := geo.Point{X: 3000, Y: 3000}
	for i := range 500 {
		add(&topology, float64(i%23)*130, float64(i/23)*130).Mobility.RandomWaypoint = &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 10}
	}
	for _, name := range []string{"Flooding", "MRDC"} {
		session := stream(name)
		session.Duration, session.Sources[0].Stop = 10*time.Minute, 0
		for n := range packet.Node(100) {
			session.Members = append(session.Members, scenario.Membership{Node: 5*n + 1})
		}
		for _, session.Explain = range []bool{false, true} {
			b.Run(fmt.Sprintf("%s/explain=%v", name, session.Explain), func(b *testing.B) {
				for b.Loop() {
					lab := testbed.Start(b, topology, session)
					lab.Run(session.Duration)
					lab.Session.Results()
				}
			})
		}
	}
}
