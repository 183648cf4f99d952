package main

import (
	"fmt"
	"net/netip"
	"strconv"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

func (f flood) lab() scenario.Scenario {
	topology := scenario.Topology{Seed: 1, Radio: f.Radio}
	session := scenario.Session{Group: netip.MustParseAddr("239.1.1.1"), Protocol: "Flooding", Duration: f.Duration}
	for i := range f.Terminals {
		n, name := packet.Node(i+1), strconv.Itoa(i)
		walk := mobility.Spec{Start: mobility.RandomStart(f.Walk().Area, 1, name), RandomWaypoint: f.Walk()}
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: n, Mobility: walk})
		if i < f.Members {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
		if i < f.Sources {
			turn := time.Duration(float64(i) * 1e9 / f.PacketsPerSecond / float64(f.Sources))
			session.Sources = append(session.Sources, scenario.Source{
				Node: n, PacketsPerSecond: f.PacketsPerSecond, PayloadBytes: f.PayloadBytes, Start: f.Start + turn, Stop: f.Stop(),
			})
		}
	}
	return scenario.Scenario{Topology: topology, Sessions: []scenario.Session{session}}
}

// BenchmarkEngine is the suites' work without the command line, for use with -cpuprofile and -memprofile.
func BenchmarkEngine(b *testing.B) {
	for _, f := range []flood{newFlood(50, 10, 120*time.Second), newFlood(500, 2, 30*time.Second), newFlood(5000, 2, 30*time.Second)} {
		b.Run(fmt.Sprint(f.Terminals, " terminals"), func(b *testing.B) {
			b.ReportAllocs()
			var transmissions int64
			for b.Loop() {
				out, err := virtual.Run(b.Context(), f.lab(), virtual.Options{})
				if err != nil {
					b.Fatal(err)
				}
				transmissions += out.Sessions[0].Results.DataTransmissions
			}
			b.ReportMetric(float64(transmissions)/float64(b.N), "transmissions/op")
		})
	}
}
