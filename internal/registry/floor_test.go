package registry_test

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

// stillNetwork runs 50 terminals with 20 members, two of them light sources.
// connected is false, and nothing is run, if the seed's layout is partitioned.
func stillNetwork(t *testing.T, protocolName string, standard radio.Standard, seed int64) (totals results.Totals, connected bool) {
	topology := scenario.Topology{Seed: seed, Radio: radio.Config{Standard: standard}}
	session := scenario.Session{Name: "floor", Group: testbed.Group4, Protocol: protocolName}
	for n := packet.Node(1); n <= 50; n++ {
		name := fmt.Sprint("t", int(n))
		start := mobility.RandomStart(geo.Point{X: 1000, Y: 1000}, seed, name)
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: n, Mobility: mobility.Spec{Start: start}})
		if n <= 20 {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
		if n <= 2 {
			session.Sources = append(session.Sources, scenario.Source{
				Node: n, PacketsPerSecond: 2, PayloadBytes: 512, Start: 20*time.Second + time.Duration(n)*250*time.Millisecond, Stop: 118 * time.Second,
			})
		}
	}
	lab := testbed.Start(t, topology, session)
	if len(lab.Hops(1)) < len(topology.Terminals) {
		return totals, false
	}
	lab.Run(2 * time.Minute)
	return lab.Session.Totals(), true
}

func TestAdHocProtocolsDeliverOnAStillNetworkForLessThanFlooding(t *testing.T) {
	for standard, floor := range map[radio.Standard]float64{radio.Dot11b: 0.95, radio.Ideal: 0.99} {
		for seed, layouts := int64(1), 0; layouts < 4; seed++ {
			flooding, connected := stillNetwork(t, "Flooding", standard, seed)
			if !connected {
				continue
			}
			layouts++
			for _, name := range []string{"MRDC", "HOMRP", "ODMRP", "AMRoute", "MAODV", "SMF"} {
				got, _ := stillNetwork(t, name, standard, seed)
				if got.DeliveryRatio < floor || got.Duplicates > 0 || got.DataTransmissions >= flooding.DataTransmissions {
					t.Errorf("%s on %s, seed %d: delivered %v with %d duplicates and %d transmissions; flooding takes %d",
						name, standard, seed, got.DeliveryRatio, got.Duplicates, got.DataTransmissions, flooding.DataTransmissions)
				}
			}
		}
	}
}
