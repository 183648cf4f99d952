package homrp_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// layout is 50 still terminals with 20 members, some of which send 2 packets a second in turn.
type layout struct {
	seed    int64
	area    geo.Point
	sources packet.Node
}

func (l layout) run(t *testing.T, protocolName string) results.Totals {
	topology := scenario.Topology{Seed: l.seed, Radio: radio.Config{Standard: radio.Dot11b}}
	session := scenario.Session{Name: "floor", Group: testbed.Group4, Protocol: protocolName}
	for n := packet.Node(1); n <= 50; n++ {
		name := fmt.Sprint("t", int(n))
		place := mobility.Spec{Start: mobility.RandomStart(l.area, l.seed, name)}
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: n, Mobility: place})
	}
	for n := range packet.Node(20) {
		session.Members = append(session.Members, scenario.Membership{Node: n + 1})
	}
	for n := packet.Node(1); n <= l.sources; n++ {
		start := 20*time.Second + time.Duration(n)*500*time.Millisecond/time.Duration(l.sources)
		session.Sources = append(session.Sources, scenario.Source{Node: n, PacketsPerSecond: 2, PayloadBytes: 512, Start: start, Stop: 68 * time.Second})
	}
	lab := testbed.Start(t, topology, session)
	lab.Run(70 * time.Second)
	return lab.Session.Totals()
}

// With passiveAckTimer 0s, each of these delivers between 0.90 and 0.95.
func TestHiddenTerminalsDoNotStarveABranch(t *testing.T) {
	square, strip := geo.Point{X: 1000, Y: 1000}, geo.Point{X: 2000, Y: 500}
	for _, l := range []layout{{75, square, 1}, {60, square, 3}, {49, strip, 5}, {99, strip, 5}} {
		got, flooding := l.run(t, "HOMRP"), l.run(t, "Flooding")
		if got.DeliveryRatio < 0.95 || got.Duplicates > 0 || got.DataTransmissions >= flooding.DataTransmissions {
			t.Errorf("%+v: delivered %v with %d duplicates and %d transmissions; flooding takes %d",
				l, got.DeliveryRatio, got.Duplicates, got.DataTransmissions, flooding.DataTransmissions)
		}
	}
}

func TestAtMostOneBroadcastInFourIsRepeated(t *testing.T) {
	topology := scenario.Topology{Seed: 1, Radio: radio.Config{Standard: radio.Ideal}}
	session := scenario.Session{Name: "chain", Group: testbed.Group4, Protocol: "HOMRP"}
	for n := packet.Node(1); n <= 3; n++ {
		place := mobility.Spec{Start: geo.Point{X: 200 * float64(n)}}
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: fmt.Sprint("t", int(n)), Node: n, Mobility: place})
		session.Members = append(session.Members, scenario.Membership{Node: n, Join: time.Duration(n) * 2 * time.Second})
	}
	lab := testbed.Start(t, topology, session)
	lab.Run(10 * time.Second)
	// Every second packet is lost on its first hop, so only a repeat can deliver it.
	const pairs = 200
	for range pairs {
		lab.Session.Originate(1, 16)
		lab.Run(150 * time.Millisecond)
		lab.Edit(func(t *scenario.Topology) { t.Faults = []scenario.Fault{{Between: [2]packet.Node{1, 2}}} })
		lab.Session.Originate(1, 16)
		lab.Run(time.Millisecond)
		lab.Edit(func(t *scenario.Topology) { t.Faults = nil })
		lab.Run(150 * time.Millisecond)
	}
	if saved := lab.Session.Totals().Delivered/2 - pairs; saved < pairs/2 || saved > pairs/2+8 {
		t.Errorf("repeats saved %d of %d broadcasts, want a quarter and at most 8 more", saved, 2*pairs)
	}
}
