package main

import (
	"context"
	"fmt"
	"math"
	"text/template"
	"time"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

// routed is a flood's movement and traffic, carried by any protocol with its default parameters.
type routed struct {
	flood
	Protocol string
	// Paths picks the topology: the walkers alone, a mesh with a few gateways, or hosts among many.
	Paths protocol.Paths
}

// Gateways stand in a grid. Hosts need one in range everywhere, and a mesh has one for 50 terminals.
func (r routed) Gateways() int {
	switch across := math.Round(r.Walk().Area.X / 350); r.Paths {
	case protocol.Access:
		return int(across * across)
	case protocol.Hybrid:
		return r.Terminals/50 + 1
	default:
		return 0
	}
}

// Role is that of the walkers.
func (r routed) Role() string {
	if r.Paths == protocol.Access {
		return "Host"
	}
	return "MeshNode"
}

// Middle is either coordinate of the cell's mast.
func (r routed) Middle() float64 { return r.Walk().Area.X / 2 }

var routedManifest = template.Must(template.New("").Parse(`apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  area: [{{.Walk.Area.X}}, {{.Walk.Area.Y}}]
  cell: {position: [{{.Middle}}, {{.Middle}}], radius: {{.Walk.Area.X}}}
  fleets:
    - name: node
      count: {{.Terminals}}
      role: {{.Role}}
      mobility: {randomWaypoint: {minSpeed: {{.Walk.MinSpeed}}, maxSpeed: {{.Walk.MaxSpeed}}, pause: {{.Walk.Pause}}}}
{{- if .Gateways}}
    - {name: gateway, count: {{.Gateways}}, role: Gateway, placement: Grid}
    - {name: core, count: 1, role: Router}
  wires:
{{- range .Gateways}}
    - {between: [core-0, gateway-{{.}}]}
{{- end}}
{{- end}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: stream}
spec:
  topology: field
  group: {{if .Gateways}}"ff05::1234"{{else}}239.1.1.1{{end}}
  protocol: {{.Protocol}}
  duration: {{.Duration}}
  members: [{fleet: node, count: {{.Members}}}]
  sources:
    - {fleet: node, count: {{.Sources}}, packetsPerSecond: {{.PacketsPerSecond}}, payloadBytes: {{.PayloadBytes}}, start: {{.Start}}, stop: {{.Stop}}}
`))

func (b *bench) runner(ctx context.Context, r routed, flags ...string) func() (outcome, error) {
	return func() (outcome, error) {
		path, err := b.write(routedManifest, r)
		if err != nil {
			return outcome{}, err
		}
		return b.runManifests(ctx, path, flags...)
	}
}

// microsecondsEach is a run's CPU time for each transmission on the air or a wire, less that of a run that ends at once.
// It is NaN if there were none.
func (b *bench) microsecondsEach(ctx context.Context, r routed) (float64, error) {
	start, err := b.runner(ctx, r, "--duration", "1ms")()
	if err != nil {
		return 0, err
	}
	// Only the short runs are repeated, since some at 5,000 terminals take many seconds.
	var whole runs
	for spent := time.Duration(0); len(whole) < rounds && spent < 2*time.Second; spent += whole[len(whole)-1].cpu {
		run, err := b.runner(ctx, r)()
		if err != nil {
			return 0, err
		}
		whole = append(whole, run)
	}
	run := whole.median()
	sent := run.DataTransmissions + run.ControlTransmissions + run.RoutingTransmissions + run.WiredTransmissions
	if sent == 0 {
		return math.NaN(), nil
	}
	return (run.cpu - start.cpu).Seconds() * 1e6 / float64(sent), nil
}

func benchProtocols(ctx context.Context, b *bench) error {
	sizes := []flood{newFlood(50, 2, 600*time.Second), newFlood(500, 2, 60*time.Second), newFlood(5000, 2, 15*time.Second)}
	measured := map[routed]float64{}
	for _, d := range registry.BuiltIn() {
		var own, floodings []float64
		for i, size := range sizes {
			work, flooding := routed{size, d.Name, d.Paths}, routed{size, "Flooding", d.Paths}
			for _, r := range []routed{work, flooding} {
				if _, done := measured[r]; done || r != work && i == len(sizes)-1 {
					continue
				}
				cost, err := b.microsecondsEach(ctx, r)
				if measured[r] = cost; err != nil {
					return err
				}
			}
			own, floodings = append(own, measured[work]), append(floodings, measured[flooding])
		}
		b.subject("%s", d.Name)
		for i := 0; i < 2 && d.Name != "Flooding"; i++ {
			b.checkCost(sizes[i].Terminals, own[i], floodings[i], "Flooding's", 3)
		}
		b.checkCost(sizes[2].Terminals, own[2], own[1], "that at 500", 2)
	}
	return nil
}

func (b *bench) checkCost(terminals int, cost, reference float64, whose string, most float64) {
	name := fmt.Sprintf("µs each at %d", terminals)
	if math.IsNaN(cost) {
		b.figure(name, "it sent nothing but over the cell")
		return
	}
	b.check(cost <= most*reference, name, fmt.Sprintf("%.2f against %.2f (%.1f times)", cost, reference, cost/reference), fmt.Sprintf("at most %g times %s", most, whose))
}

func benchExplain(ctx context.Context, b *bench) error {
	for _, name := range []string{"Flooding", "MRDC"} {
		for _, size := range []flood{newFlood(50, 2, 600*time.Second), newFlood(500, 2, 120*time.Second)} {
			work := routed{size, name, protocol.AdHoc}
			measured, err := inTurns(b.runner(ctx, work, "--explain"), b.runner(ctx, work))
			if err != nil {
				return err
			}
			ratio, words := ratios(measured[0], measured[1], func(on, off outcome) float64 { return on.cpu.Seconds() / off.cpu.Seconds() })
			b.check(ratio <= 1.25, fmt.Sprintf("%s at %d", name, size.Terminals), fmt.Sprintf("%s of %.2f s", words, measured[1].median().cpu.Seconds()), "at most 1.25 times")
		}
	}
	return nil
}
