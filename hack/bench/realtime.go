package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// crowd is walkers that each run an iperf server, at the density of 100 in 1,200 m by 1,200 m.
func crowd(terminals, seed int) string {
	return fmt.Sprintf(`{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: park}, spec: {seed: %d, area: [%.0f, %.0[2]f],
  fleets: [{name: walker, count: %d, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 5, pause: 5s}},
    template: {spec: {containers: [{name: iperf, image: "hoplab-tools:dev", command: [iperf, -s, -u, -B, 239.1.1.1]}]}}}]}}
`, seed, 120*math.Sqrt(float64(terminals)), terminals)
}

// stream has no members of its own, since the programs join. Virtual time runs none, and is given them as members.
func stream(members string) string {
	return `---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: stream}, spec: {
  topology: park, group: 239.1.1.1, protocol: ODMRP, duration: 30s, members: [` + members + `],
  sources: [{terminals: [walker-0], packetsPerSecond: 16, payloadBytes: 500, start: 2s, stop: 28s}]}}
`
}

// checkRealTime judges a run of the crowd. With no limit, it need only pass.
func (b *bench) checkRealTime(ctx context.Context, status v1alpha1.MulticastSessionStatus, topology string, limitMs float64) error {
	if status.Results == nil || status.Run == nil || status.Run.Lateness == nil {
		return fmt.Errorf("the session has no results: %+v", status.Conditions)
	}
	path := filepath.Join(b.dir, "virtual.yaml")
	if err := os.WriteFile(path, []byte(topology+stream("{fleet: walker}")), 0o600); err != nil {
		return err
	}
	want, err := b.runManifests(ctx, path)
	if err != nil {
		return err
	}
	got, late := status.Results, status.Run.Lateness
	b.check(status.Phase == v1alpha1.PhasePassed && math.Abs(got.DeliveryRatio-want.DeliveryRatio) <= 0.03, "delivery ratio",
		fmt.Sprintf("%.4f against %.4f in virtual time, %s", got.DeliveryRatio, want.DeliveryRatio, status.Phase), "passes, and within 0.03")
	if lateness := fmt.Sprintf("%.2f at the 99th percentile, %.1f at most", late.P99Ms, late.MaxMs); limitMs > 0 {
		b.check(late.P99Ms < limitMs, "lateness, ms", lateness, fmt.Sprint("under ", limitMs))
	} else {
		b.figure("lateness, ms", lateness)
	}
	return nil
}

func benchLocal(ctx context.Context, b *bench) error {
	if _, err := exec.LookPath("iperf"); err != nil {
		return fmt.Errorf("%w: it needs iperf", errUnavailable)
	}
	if err := b.buildHoplab(ctx); err != nil {
		return err
	}
	terminals := cmp.Or(b.terminals, 250)
	for seed := 1; seed <= b.seeds; seed++ {
		b.subject("%d terminals, seed %d", terminals, seed)
		var said bytes.Buffer
		run := exec.CommandContext(ctx, b.hoplab, "run", "-", "--local", "--logs", filepath.Join(b.dir, "logs"), "-o", "json")
		run.Stdin, run.Stderr = strings.NewReader(crowd(terminals, seed)+stream("")), &said
		output, err := run.Output()
		started := regexp.MustCompile(`Started .* in (\S+)`).FindSubmatch(said.Bytes())
		var list struct{ Items []json.RawMessage }
		var session v1alpha1.MulticastSession
		if started == nil || json.Unmarshal(output, &list) != nil || json.Unmarshal(list.Items[len(list.Items)-1], &session) != nil {
			return fmt.Errorf("hoplab: %w\n%s", err, &said)
		}
		up, err := time.ParseDuration(string(started[1]))
		b.check(err == nil && up < 5*time.Second, "terminals up", up.String(), "under 5s")
		if err := b.checkRealTime(ctx, session.Status, crowd(terminals, seed), 5); err != nil {
			return err
		}
	}
	return nil
}
