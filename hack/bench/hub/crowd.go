//go:build linux

package main

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/prometheus/procfs"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// crowdLab is walkers in a cell, half of them watching a stream of 64 kbit/s that the MZONE only partly covers.
func crowdLab(count int, templates bool) scenario.Scenario {
	side := 120 * math.Sqrt(float64(count))
	area := geo.Point{X: side, Y: side}
	topology := scenario.Topology{Seed: 1, Cell: &cell.Site{Position: geo.Point{X: side / 2, Y: side / 2}, Radius: side}}
	session := scenario.Session{
		Name: "crowd", Group: netip.MustParseAddr(sessionGroup), Protocol: "CellularAssisted", Duration: 30 * time.Second,
		Params:  params.Blocks{CellularAssisted: new(params.DefaultCellularAssisted())},
		Sources: []scenario.Source{{Node: packet.BaseStation, PacketsPerSecond: 16, PayloadBytes: 500, Start: 3 * time.Second}},
	}
	session.Params.CellularAssisted.MZoneRadius = side / 4
	for n := packet.Node(1); int(n) <= count; n++ {
		name := fmt.Sprint("t", int(n))
		topology.Terminals = append(topology.Terminals, scenario.Terminal{Name: name, Node: n, Bare: !templates, Mobility: mobility.Spec{
			Start: mobility.RandomStart(area, topology.Seed, name), RandomWaypoint: &mobility.RandomWaypoint{Area: area, MinSpeed: 1, MaxSpeed: 5},
		}})
		if n%2 == 0 {
			session.Members = append(session.Members, scenario.Membership{Node: n})
		}
	}
	return scenario.Scenario{Topology: topology, Sessions: []scenario.Session{session}}
}

// carryCrowd measures what it costs to keep many terminals in real time, and then to keep them idle.
func carryCrowd(ctx context.Context, o options) error {
	lab := crowdLab(o.crowd, o.templates)
	embedded, err := virtual.Run(ctx, lab, virtual.Options{})
	if err != nil {
		return err
	}
	w := &world{ctx: ctx, programs: o.programs}
	defer w.end()
	_, client, err := w.hoplab(lab)
	if err != nil {
		return err
	}
	var run operatorapi.RunStatus
	if err := w.printCost("running", func() error {
		return w.await("the end of the run", func() bool {
			if status, _ := client.Status(); status.Current {
				run = status.Runs[0]
			}
			return run.Phase == operatorapi.Ended
		})
	}); err != nil {
		return err
	}
	if err := w.printCost("idle", func() error { time.Sleep(10 * time.Second); return nil }); err != nil {
		return err
	}
	want, t := embedded.Sessions[0].Results, run.Timing
	fmt.Printf("delivery ratio %v, embedded %v; data transmissions %d, embedded %d\n",
		run.Results.DeliveryRatio, want.DeliveryRatio, run.Results.DataTransmissions, want.DataTransmissions)
	fmt.Printf("lateness, 99th percentile and most: medium %v and %v; sidecars %v and %v; slack %v. %s\n",
		t.Medium.P99, t.Medium.Max, t.Sidecars.P99, t.Sidecars.Max, t.Slack, t.Message)
	return nil
}

// usage is the CPU seconds of all the processes of one program, and the resident bytes of the largest.
type usage struct {
	cpu      float64
	resident int
}

func (w *world) usage() (map[string]usage, error) {
	byProgram := map[string]usage{}
	for _, cmd := range w.started {
		process, err := procfs.NewProc(cmd.Process.Pid)
		if err != nil {
			return nil, err
		}
		stat, err := process.Stat()
		if err != nil {
			return nil, err
		}
		sum := byProgram[stat.Comm]
		byProgram[stat.Comm] = usage{sum.cpu + stat.CPUTime(), max(sum.resident, stat.ResidentMemory())}
	}
	return byProgram, nil
}

func (w *world) printCost(state string, during func() error) error {
	start := time.Now()
	before, err := w.usage()
	if err == nil {
		err = during()
	}
	if err != nil {
		return err
	}
	after, err := w.usage()
	for _, program := range []string{"medium", "sidecar"} {
		fmt.Printf("%-8s %-8s %5.1f%% of a core in all, %4.1f MB resident at most\n", state, program,
			100*(after[program].cpu-before[program].cpu)/time.Since(start).Seconds(), float64(after[program].resident)/1e6)
	}
	return err
}
