package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"text/template"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
)

// flood is the work that both simulators do: the first Sources terminals send to the first Members, and all forward.
type flood struct {
	Radio                                     radio.Config
	Trace                                     string // empty for hoplab's own random waypoints
	Terminals, Members, Sources, PayloadBytes int
	PacketsPerSecond                          float64
	Start, Duration, Jitter                   time.Duration
}

func newFlood(terminals int, packetsPerSecond float64, duration time.Duration) flood {
	return flood{
		Radio: radio.Config{}.WithDefaults(), Terminals: terminals, Members: 20, Sources: 5, PayloadBytes: 512,
		PacketsPerSecond: packetsPerSecond, Start: 5 * time.Second, Duration: duration, Jitter: 10 * time.Millisecond,
	}
}

// Stop leaves the last packets time to arrive.
func (f flood) Stop() time.Duration { return f.Duration - 2*time.Second }

// Walk is the movement when there is no Trace.
func (f flood) Walk() *mobility.RandomWaypoint { return walkers(f.Terminals) }

var floodManifest = template.Must(template.New("").Parse(`apiVersion: hoplab.dev/v1alpha1
kind: RadioTopology
metadata: {name: field}
spec:
  radio: {standard: {{.Radio.Standard}}, rateMbps: {{.Radio.RateMbps}}, propagation: {{.Radio.Propagation}}{{with .Radio.Fading.M}}, fading: {m: {{.}}}{{end}}}
{{- if .Trace}}
  fleets: [{name: node, mobility: {trace: {configMap: moves}}}]
{{- else}}
  area: [{{.Walk.Area.X}}, {{.Walk.Area.Y}}]
  fleets:
    - name: node
      count: {{.Terminals}}
      mobility: {randomWaypoint: {minSpeed: {{.Walk.MinSpeed}}, maxSpeed: {{.Walk.MaxSpeed}}, pause: {{.Walk.Pause}}}}
{{- end}}
---
apiVersion: hoplab.dev/v1alpha1
kind: MulticastSession
metadata: {name: flood}
spec:
  topology: field
  group: 239.1.1.1
  protocol: Flooding
  flooding: {jitter: {{.Jitter}}}
  duration: {{.Duration}}
  members: [{fleet: node, count: {{.Members}}}]
  sources:
    - {fleet: node, count: {{.Sources}}, packetsPerSecond: {{.PacketsPerSecond}}, payloadBytes: {{.PayloadBytes}}, start: {{.Start}}, stop: {{.Stop}}}
`))

// outcome is one simulator's answer, and what it cost.
type outcome struct {
	results.Totals
	cost
}

func (b *bench) runHoplab(ctx context.Context, f flood, seed int) (outcome, error) {
	path, err := b.write(floodManifest, f)
	if err != nil {
		return outcome{}, err
	}
	args := []string{"--seed", strconv.Itoa(seed)}
	if f.Trace != "" {
		args = append(args, "--trace", "moves="+f.Trace)
	}
	return b.runManifests(ctx, path, args...)
}

// write fills in a manifest, and gives its path. Each replaces the one before.
func (b *bench) write(manifest *template.Template, work any) (string, error) {
	var text bytes.Buffer
	if err := manifest.Execute(&text, work); err != nil {
		return "", err
	}
	path := filepath.Join(b.dir, "work.yaml")
	return path, os.WriteFile(path, text.Bytes(), 0o600)
}

func (b *bench) runManifests(ctx context.Context, path string, flags ...string) (outcome, error) {
	if err := b.buildHoplab(ctx); err != nil {
		return outcome{}, err
	}
	return runWith(ctx, b.hoplab, path, flags...)
}

func runWith(ctx context.Context, hoplab, path string, flags ...string) (outcome, error) {
	stdout, used, err := execute(ctx, hoplab, append([]string{"run", path, "-o", "json"}, flags...)...)
	if err != nil {
		return outcome{}, err
	}
	var list struct {
		Items []struct {
			Status struct{ Results *results.Totals }
		}
	}
	if err := json.Unmarshal(stdout, &list); err != nil {
		return outcome{}, fmt.Errorf("hoplab's output: %w", err)
	}
	for _, item := range list.Items {
		if totals := item.Status.Results; totals != nil {
			return outcome{*totals, used}, nil
		}
	}
	return outcome{}, fmt.Errorf("hoplab printed no results: %.200s", stdout)
}

func (b *bench) runNS3(ctx context.Context, f flood, seed int) (result outcome, err error) {
	if err := b.buildNS3(ctx); err != nil {
		return outcome{}, err
	}
	flag := func(name string, value any) string { return fmt.Sprintf("--%s=%v", name, value) }
	seconds := func(name string, d time.Duration) string { return flag(name, d.Seconds()) + "s" }
	stdout, used, err := execute(ctx, b.ns3,
		flag("RngRun", seed), flag("trace", f.Trace), flag("terminals", f.Terminals),
		flag("standard", f.Radio.Standard), flag("rateMbps", f.Radio.RateMbps), flag("propagation", f.Radio.Propagation), flag("fadingM", f.Radio.Fading.M),
		flag("members", f.Members), flag("sources", f.Sources), flag("payloadBytes", f.PayloadBytes), flag("packetsPerSecond", f.PacketsPerSecond),
		seconds("start", f.Start), seconds("stop", f.Stop()), seconds("duration", f.Duration), seconds("jitter", f.Jitter))
	if err != nil {
		return outcome{}, err
	}
	result.cost = used
	return result, json.Unmarshal(stdout, &result.Totals)
}
