package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
)

// benchFlooding has runs as long as studies use, so that start-up counts for as little as it does there.
func benchFlooding(ctx context.Context, b *bench) error {
	for _, c := range []struct {
		flood
		leastSpeedUp float64
	}{{newFlood(50, 2, 900*time.Second), 120}, {newFlood(500, 2, 60*time.Second), 350}} {
		if err := b.useTrace(&c.flood, "", b.movement); err != nil {
			return err
		}
		// Half of hoplab's runs come before ns-3's and half after, since a machine's speed drifts.
		own := func() (outcome, error) { return b.runHoplab(ctx, c.flood, 1) }
		before, err := inTurns(own)
		if err != nil {
			return err
		}
		peerCPU, err := b.compare(ctx, c.flood)
		if err != nil {
			return err
		}
		after, err := inTurns(own)
		if err != nil {
			return err
		}
		all := append(before[0], after[0]...)
		cpu := all.median().cpu.Seconds()
		speed := fmt.Sprintf("%.3f (%s) against %.1f: %.0f times", cpu, all.spread(), peerCPU, peerCPU/cpu)
		b.check(peerCPU/cpu >= c.leastSpeedUp, "CPU, s", speed, fmt.Sprintf("at least %g times", c.leastSpeedUp))
	}
	return nil
}

func benchLoads(ctx context.Context, b *bench) error {
	for _, packetsPerSecond := range []float64{2, 5, 10, 20} {
		if err := b.compareOn(ctx, newFlood(50, packetsPerSecond, 120*time.Second), b.trace); err != nil {
			return err
		}
	}
	return nil
}

func benchFading(ctx context.Context, b *bench) error {
	small, large := newFlood(50, 2, 120*time.Second), newFlood(500, 2, 30*time.Second)
	small.Radio = radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1}}.WithDefaults()
	large.Radio = small.Radio
	if err := b.compareOn(ctx, small, b.trace); err != nil {
		return err
	}
	return b.compareOn(ctx, large, b.largeTrace)
}

// benchRadios loads each radio until it loses packets, where models differ most.
func benchRadios(ctx context.Context, b *bench) error {
	for _, c := range []struct {
		radio            radio.Config
		packetsPerSecond float64
	}{
		{radio.Config{RateMbps: 11}, 30},
		{radio.Config{Standard: radio.Dot11g}, 30},
		{radio.Config{Standard: radio.Dot11g, RateMbps: 54}, 100},
		{radio.Config{Propagation: radio.FreeSpace}, 10},
		{radio.Config{Propagation: radio.TwoRayGround}, 10},
		{radio.Config{Propagation: radio.LogDistance}, 10},
	} {
		f := newFlood(50, c.packetsPerSecond, 0)
		f.Radio, f.Duration = c.radio.WithDefaults(), 7*time.Second+time.Duration(200/c.packetsPerSecond)*time.Second
		if err := b.compareOn(ctx, f, b.trace); err != nil {
			return err
		}
	}
	return nil
}

// mean is one simulator's figures, averaged over seeds.
type mean struct{ sent, ratio, delayMs, transmissions, cpuSeconds float64 }

func (m *mean) add(o outcome, seeds int) {
	n := float64(seeds)
	m.sent += float64(o.PacketsSent) / n
	m.ratio += o.DeliveryRatio / n
	m.delayMs += o.MeanDelayMs / n
	m.transmissions += float64(o.DataTransmissions) / n
	m.cpuSeconds += o.cpu.Seconds() / n
}

// compareOn is compare with the movement in a file, or if path is empty, with one that is always the same.
func (b *bench) compareOn(ctx context.Context, f flood, path string) error {
	if err := b.useTrace(&f, path, 1); err != nil {
		return err
	}
	_, err := b.compare(ctx, f)
	return err
}

// compare checks that the two simulators agree, and gives ns-3's CPU time.
func (b *bench) compare(ctx context.Context, f flood) (peerSeconds float64, err error) {
	propagation := string(f.Radio.Propagation)
	if f.Radio.Fading.M > 0 {
		propagation += fmt.Sprintf(" with fading of m = %g", f.Radio.Fading.M)
	}
	b.subject("%d terminals, %g packets/s from each source for %v, %s at %g Mbit/s, %s",
		f.Terminals, f.PacketsPerSecond, f.Stop()-f.Start, f.Radio.Standard, f.Radio.RateMbps, propagation)
	var ours, theirs mean
	for seed := 1; seed <= b.seeds; seed++ {
		peer, err := b.runNS3(ctx, f, seed)
		if err != nil {
			return 0, err
		}
		own, err := b.runHoplab(ctx, f, seed)
		if err != nil {
			return 0, err
		}
		theirs.add(peer, b.seeds)
		ours.add(own, b.seeds)
	}
	if ours.sent != theirs.sent {
		return 0, fmt.Errorf("the work differs: hoplab sent %.0f packets, and ns-3 %.0f", ours.sent, theirs.sent)
	}
	b.check(math.Abs(ours.ratio-theirs.ratio) <= 0.03, "delivery ratio", fmt.Sprintf("%.4f against %.4f", ours.ratio, theirs.ratio), "within 0.03")
	b.checkNear("data transmissions", "%.0f", ours.transmissions, theirs.transmissions, 0.05)
	b.checkNear("mean delay, ms", "%.1f", ours.delayMs, theirs.delayMs, 0.25)
	return theirs.cpuSeconds, nil
}
