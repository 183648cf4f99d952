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
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

// localRun is what came of `hoplab run --local`.
type localRun struct {
	sessions []v1alpha1.MulticastSession
	wall     time.Duration
}

func (b *bench) needPrograms(ctx context.Context, programs ...string) error {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%w: it needs %s", errUnavailable, program)
		}
	}
	return b.buildHoplab(ctx)
}

// runAsUser runs manifests with --local, and never as root.
func (b *bench) runAsUser(ctx context.Context, manifests string, flags ...string) (ran localRun, err error) {
	const nobody = 65534
	var said bytes.Buffer
	run := exec.CommandContext(ctx, b.hoplab, append([]string{"run", "-", "--local", "-q", "-o", "json", "--logs", filepath.Join(b.dir, "user-logs")}, flags...)...)
	run.Stdin = strings.NewReader(manifests)
	run.Stderr = &said
	if os.Geteuid() == 0 {
		run.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
		if err := os.Chown(b.dir, nobody, nobody); err != nil {
			return ran, err
		}
	}
	began := time.Now()
	output, err := run.Output()
	ran.wall = time.Since(began)
	var list struct{ Items []json.RawMessage }
	if json.Unmarshal(output, &list) != nil {
		return ran, fmt.Errorf("hoplab: %w\n%s", err, &said)
	}
	for _, item := range list.Items {
		var session v1alpha1.MulticastSession
		if json.Unmarshal(item, &session) == nil && session.Kind == v1alpha1.KindMulticastSession {
			ran.sessions = append(ran.sessions, session)
		}
	}
	return ran, nil
}

func (b *bench) checkPassed(name string, session v1alpha1.MulticastSession) {
	b.check(session.Status.Phase == v1alpha1.PhasePassed, name, session.Status.Conditions[0].Message, "passes")
}

const babeld = `[babeld, -w, -I, "", -S, /tmp/state, -C, redistribute local ip 10.77.0.0/16 allow, %s radio0]`

// routers is walkers that each run babeld, at the density of crowd. The check shows that they have found each other.
func routers(terminals, seed int, duration time.Duration) string {
	return fmt.Sprintf(`{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: park}, spec: {seed: %d, area: [%.0f, %.0[2]f],
  fleets: [{name: router, count: %d, mobility: {randomWaypoint: {minSpeed: 1, maxSpeed: 5, pause: 5s}},
    template: {spec: {containers: [{name: babeld, image: "hoplab-tools:dev", command: %s}]}}}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: routes}, spec: {topology: park, duration: %v,
  checks: [{name: table, fleet: router, count: 10, at: %[5]v, command: [sh, -c, 'ip route | grep -c via.*babel || true'], metrics: [{name: routes, pattern: '(\d+)'}]}],
  expect: [{metric: checks.table.routes, min: 10}, {metric: crashes, max: 0}]}}
`, seed, 120*math.Sqrt(float64(terminals)), terminals, fmt.Sprintf(babeld, ""), duration)
}

func benchDaemons(ctx context.Context, b *bench) error {
	if err := b.needPrograms(ctx, "babeld", "ip"); err != nil {
		return err
	}
	for _, lab := range []struct {
		terminals int
		duration  time.Duration
		least     float64
	}{{25, 20 * time.Minute, 20}, {250, time.Minute, 0}} {
		if b.terminals != 0 && b.terminals != lab.terminals {
			continue
		}
		for seed := 1; seed <= b.seeds; seed++ {
			b.subject("%d moving babelds for %v, seed %d", lab.terminals, lab.duration, seed)
			ran, err := b.runAsUser(ctx, routers(lab.terminals, seed, lab.duration), "--virtual-time")
			if err != nil {
				return err
			}
			b.checkPassed("verdict", ran.sessions[0])
			speed := float64(lab.duration) / float64(ran.wall)
			text := fmt.Sprintf("%.2f, in %v with the start", speed, ran.wall.Round(100*time.Millisecond))
			if lab.least > 0 {
				b.check(speed >= lab.least, "times real time", text, fmt.Sprint("at least ", lab.least))
			} else {
				b.figure("times real time", text)
			}
		}
	}
	return nil
}

func benchThrong(ctx context.Context, b *bench) error {
	if err := b.needPrograms(ctx, "iperf"); err != nil {
		return err
	}
	terminals := cmp.Or(b.terminals, 2000)
	for seed := 1; seed <= b.seeds; seed++ {
		b.subject("%d terminals, seed %d", terminals, seed)
		path := filepath.Join(b.dir, "declared.yaml")
		if err := os.WriteFile(path, []byte(crowd(terminals, seed)+stream("{fleet: walker}")), 0o600); err != nil {
			return err
		}
		want, err := b.runManifests(ctx, path)
		if err != nil {
			return err
		}
		ran, err := b.runAsUser(ctx, crowd(terminals, seed)+stream(""), "--virtual-time")
		if err != nil {
			return err
		}
		b.checkPassed("verdict", ran.sessions[0])
		got := ran.sessions[0].Status.Results.DeliveryRatio
		b.check(math.Abs(got-want.DeliveryRatio) <= 0.01, "delivery ratio", fmt.Sprintf("%.4f against %.4f as declared traffic", got, want.DeliveryRatio), "within 0.01")
		b.figure("time, with the start", ran.wall.Round(time.Second).String())
	}
	return nil
}

// row is four terminals of which each hears only its neighbours, and a session on them. All run the same commands.
func row(name, topology, session string, commands ...string) string {
	var containers []string
	for i, command := range commands {
		containers = append(containers, fmt.Sprintf(`{name: c%d, image: "hoplab-tools:dev", command: %s}`, i, command))
	}
	return fmt.Sprintf(`---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: %s}, spec: {area: [800, 10], radio: {standard: 802.11b}, %s
  fleets: [{name: %[1]s, count: 4, placement: Grid, template: {spec: {containers: [%[3]s]}}}]}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: %[1]s}, spec: {topology: %[1]s, %[4]s}}
`, name, topology, strings.Join(containers, ", "), session)
}

// converging is a row whose second terminal comes up late, with a check that times the route from the first to the last.
func converging(name, daemon string) string {
	return row(name, fmt.Sprintf("faults: [{terminal: %s-1, at: 0s, until: 10s}],", name), fmt.Sprintf(`duration: 30s, checks: [
  {name: route, terminals: [%s-0], at: 10s, timeout: 30s, metrics: [{name: ms, pattern: '(\d+) ms'}], command: [sh, -c,
   'from=$(date +%%s%%3N); until ip route | grep -q "^10.77.0.4 via"; do sleep 0.1; done; echo $(($(date +%%s%%3N) - from)) ms']}]`, name), daemon)
}

const (
	birdConfig = `protocol device {} protocol kernel { ipv4 { export all; }; } ` +
		`protocol ospf { ipv4 { import all; }; area 0 { interface "radio0" { type ptmp; hello 1; dead 4; retransmit 2; poll 1; neighbors { 10.77.0.1; 10.77.0.2; 10.77.0.3; 10.77.0.4; }; }; }; }`
	// mgen's log has the time of arrival first, and that of sending after "sent>".
	mgenDelay = `awk "function s(t, p) { split(t, p, \":\"); return p[1]*3600 + p[2]*60 + p[3] }` +
		` /RECV/ { for (i = 3; i <= NF; i++) if (sub(/^sent>/, \"\", \$i)) { n++; sum += (s(\$1) - s(\$i) + 86400) % 86400 } }` +
		` END { print n \" messages\", 1000 * sum / n \" ms\" }" /tmp/log`
	dds = `env, 'CYCLONEDDS_URI=<General><Interfaces><NetworkInterface name="radio0"/></Interfaces></General><Discovery><SPDPInterval>1s</SPDPInterval></Discovery>', ddsperf`
)

// comparedLabs have one session each. Each number of their checks is compared.
func comparedLabs() []string {
	return []string{
		converging("babeld", fmt.Sprintf(babeld, `-h, "1",`)),
		converging("bird", `[sh, -c, 'echo "$0" >/tmp/conf; exec bird -f -c /tmp/conf -s /tmp/socket', '`+birdConfig+`']`),
		row("mgen", "", `group: 239.1.1.1, protocol: Flooding, duration: 15s, checks: [
  {name: send, terminals: [mgen-0], at: 1s, timeout: 20s, command: [mgen, event, "0 ON 1 UDP DST 239.1.1.1/5001 PERIODIC [20 512]", event, "12 OFF 1"]},
  {name: log, terminals: [mgen-3], at: 15s, command: [sh, -c, '`+mgenDelay+`'],
   metrics: [{name: delivered, pattern: '(\d+) messages'}, {name: delayMs, pattern: '([0-9.]+) ms'}]}]`,
			`[mgen, flush, output, /tmp/log, event, LISTEN UDP 5001, event, JOIN 239.1.1.1]`),
		row("dds", "unicastRouting: ShortestPath,", `group: 239.255.0.1, protocol: Flooding, duration: 15s, checks: [
  {name: publish, terminals: [dds-0], at: 0s, timeout: 20s, command: [`+dds+`, -D, "14", pub, 20Hz, size, "256"]},
  {name: subscribe, terminals: [dds-3], at: 1s, timeout: 20s, command: [`+dds+`, -D, "12", sub], metrics: [{name: samples, pattern: 'total (\d+)'}]}]`, `[sleep, "86400"]`),
		row("tcp", "unicastRouting: ShortestPath,", `duration: 30s, checks: [
  {name: ping, terminals: [tcp-0], at: 15s, command: [ping, "-4", -q, -c, "20", -i, "0.2", tcp-3], metrics: [{name: rttMs, pattern: 'mdev = [0-9.]+/([0-9.]+)/'}]},
  {name: iperf, terminals: [tcp-0], at: 20s, timeout: 20s, command: [iperf, -c, tcp-3, -t, "7", -f, k], metrics: [{name: kbps, pattern: '([0-9.]+) Kbits/sec'}]}]`, `[iperf, -s]`),
	}
}

func benchAgreement(ctx context.Context, b *bench) error {
	if err := b.needPrograms(ctx, "babeld", "bird", "mgen", "ddsperf", "ping", "iperf", "ip", "awk"); err != nil {
		return err
	}
	seeds := "5"
	if b.seeds > 1 {
		seeds = fmt.Sprint(b.seeds)
	}
	wall, err := b.runAsUser(ctx, strings.Join(comparedLabs(), ""), "--seeds", seeds)
	if err != nil {
		return err
	}
	// In virtual time they go one at a time, since a lab that runs flat out would slow one that is paced.
	for _, lab := range comparedLabs() {
		virtual, err := b.runAsUser(ctx, lab, "--seeds", seeds, "--virtual-time")
		if err != nil {
			return err
		}
		session := virtual.sessions[0]
		i := slices.IndexFunc(wall.sessions, func(s v1alpha1.MulticastSession) bool { return s.Name == session.Name })
		b.subject("%s, with %s seeds", session.Name, seeds)
		b.checkPassed("in virtual time", session)
		b.checkPassed("in real time", wall.sessions[i])
		if session.Status.Results == nil || wall.sessions[i].Status.Results == nil {
			continue
		}
		for _, check := range session.Spec.Checks {
			for _, number := range check.Metrics {
				metric := results.CheckMetric(check.Name, number.Name)
				b.checkAgreement(string(metric), session.Status.Results.Estimates[metric], wall.sessions[i].Status.Results.Estimates[metric])
			}
		}
	}
	return nil
}

func (b *bench) checkAgreement(name string, virtual, wall results.Estimate) {
	if virtual.CI95 == nil || wall.CI95 == nil {
		b.check(false, name, "fewer than two seeds gave it", "measured in both")
		return
	}
	agree := math.Abs(virtual.Mean-wall.Mean) <= max(*virtual.CI95+*wall.CI95, 0.05*wall.Mean)
	text := fmt.Sprintf("%.4g ± %.2g against %.4g ± %.2g in real time", virtual.Mean, *virtual.CI95, wall.Mean, *wall.CI95)
	b.check(agree, name, text, "the intervals meet, or within 5%")
}

func benchBusy(ctx context.Context, b *bench) error {
	if err := b.needPrograms(ctx, "iperf", "mgen", "ddsperf"); err != nil {
		return err
	}
	for _, example := range []string{"iperf.yaml", "programs/mgen.yaml", "programs/ddsperf.yaml"} {
		manifests, err := os.ReadFile(filepath.Join("examples", example))
		if err != nil {
			return err
		}
		b.subject("examples/%s", example)
		for _, state := range []string{"idle", "busy"} {
			stop := func() {}
			if state == "busy" {
				stop = keepCoresBusy(ctx)
			}
			ran, err := b.runAsUser(ctx, string(manifests), "--virtual-time")
			stop()
			if err != nil {
				return err
			}
			status := ran.sessions[0].Status
			text := fmt.Sprintf("%s, %d delivered, in %v", status.Phase, status.Results.Delivered, ran.wall.Round(10*time.Millisecond))
			b.check(status.Phase == v1alpha1.PhasePassed, "with the cores "+state, text, "passes")
		}
	}
	return nil
}

// keepCoresBusy gives each core two processes that never sleep.
func keepCoresBusy(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var spinning sync.WaitGroup
	for _, script := range slices.Repeat([]string{"while :; do :; done"}, 2*runtime.NumCPU()) {
		spinning.Go(func() { _ = exec.CommandContext(ctx, "sh", "-c", script).Run() }) // It ends by being killed.
	}
	return func() {
		cancel()
		spinning.Wait()
	}
}
