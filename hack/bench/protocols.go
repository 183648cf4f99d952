package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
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
	// Energy meters the radios, and gives each walker a battery that outlasts the run.
	Energy bool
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
{{- if .Energy}}
  radio: {energy: {transmitWatts: 1.4, receiveWatts: 0.9, idleWatts: 0.05}}
{{- end}}
  fleets:
    - name: node
{{- if .Energy}}
      batteryJoules: 10000
{{- end}}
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

// runner runs the work on the benchmark's movement, and in each later round on the next seed's.
func (b *bench) runner(ctx context.Context, hoplab string, r routed, flags ...string) func() (outcome, error) {
	seed := b.movement
	return func() (outcome, error) {
		seeded := append([]string{"--seed", strconv.FormatInt(seed, 10)}, flags...)
		seed++
		path, err := b.write(routedManifest, r)
		if err != nil {
			return outcome{}, err
		}
		return runWith(ctx, hoplab, path, seeded...)
	}
}

// costly are the protocols whose sweeps users wait for.
var costly = []string{"AMRoute", "CellularAssisted", "HOMRP", "SMF"}

func benchProtocols(ctx context.Context, b *bench) error {
	if err := errors.Join(b.buildHoplab(ctx), b.buildRelease(ctx)); err != nil {
		return err
	}
	for _, d := range registry.BuiltIn() {
		work := routed{flood: newFlood(400, 2, 150*time.Second), Protocol: d.Name, Paths: d.Paths}
		measured, err := inTurns(b.runner(ctx, b.release, work), b.runner(ctx, b.hoplab, work))
		if err != nil && strings.Contains(err.Error(), "has no protocol") {
			b.figure(d.Name, "the release lacks it")
			continue
		}
		if err != nil {
			return err
		}
		least := 0.95
		if slices.Contains(costly, d.Name) {
			least = 1.8
		}
		released, own := measured[0], measured[1]
		ratio, words := ratios(measured[0], measured[1], cpuRatio)
		b.check(ratio >= least, d.Name, fmt.Sprintf("%.2f s: %s", own.median().cpu.Seconds(), words), fmt.Sprintf("at least %g times as fast", least))
		if own.transmissions() != released.transmissions() {
			b.figure("", fmt.Sprintf("in all rounds it sends %d frames, and the release %d", own.transmissions(), released.transmissions()))
		}
	}
	return nil
}

func (r runs) transmissions() (count int64) {
	for _, o := range r {
		count += o.DataTransmissions + o.ControlTransmissions + o.RoutingTransmissions + o.WiredTransmissions
	}
	return count
}
