package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/hoplab/hoplab/internal/world/radio"
)

func benchLoads(ctx context.Context, b *bench) error {
	for _, load := range []struct{ packetsPerSecond, leastSpeedUp float64 }{{2, 0}, {5, 0}, {10, 100}, {20, 0}} {
		if err := b.compare(ctx, newFlood(50, load.packetsPerSecond, 120*time.Second), b.trace, load.leastSpeedUp); err != nil {
			return err
		}
	}
	return nil
}

func benchLarge(ctx context.Context, b *bench) error {
	return b.compare(ctx, newFlood(500, 2, 30*time.Second), b.largeTrace, 350)
}

func benchFading(ctx context.Context, b *bench) error {
	small, large := newFlood(50, 2, 120*time.Second), newFlood(500, 2, 30*time.Second)
	small.Radio = radio.Config{Propagation: radio.LogDistance, Fading: radio.Fading{M: 1}}.WithDefaults()
	large.Radio = small.Radio
	if err := b.compare(ctx, small, b.trace, 50); err != nil {
		return err
	}
	return b.compare(ctx, large, b.largeTrace, 150)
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
		if err := b.compare(ctx, f, b.trace, 0); err != nil {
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

// compare runs both simulators in turn. leastSpeedUp is 0 where speed has no target.
func (b *bench) compare(ctx context.Context, f flood, trace string, leastSpeedUp float64) error {
	if err := b.useTrace(&f, trace); err != nil {
		return err
	}
	propagation := string(f.Radio.Propagation)
	if f.Radio.Fading.M > 0 {
		propagation += fmt.Sprintf(" with fading of m = %g", f.Radio.Fading.M)
	}
	b.subject("%d terminals, %g packets/s from each source for %v, %s at %g Mbit/s, %s",
		f.Terminals, f.PacketsPerSecond, f.Stop()-f.Start, f.Radio.Standard, f.Radio.RateMbps, propagation)
	var ours, theirs mean
	var all runs
	for seed := 1; seed <= b.seeds; seed++ {
		peer, err := b.runNS3(ctx, f, seed)
		if err != nil {
			return err
		}
		own, err := inTurns(func() (outcome, error) { return b.runHoplab(ctx, f, seed) })
		if err != nil {
			return err
		}
		theirs.add(peer, b.seeds)
		ours.add(own[0].median(), b.seeds)
		all = append(all, own[0]...)
	}
	if ours.sent != theirs.sent {
		return fmt.Errorf("the work differs: hoplab sent %.0f packets, and ns-3 %.0f", ours.sent, theirs.sent)
	}
	b.check(math.Abs(ours.ratio-theirs.ratio) <= 0.03, "delivery ratio", fmt.Sprintf("%.4f against %.4f", ours.ratio, theirs.ratio), "within 0.03")
	b.checkNear("data transmissions", "%.0f", ours.transmissions, theirs.transmissions, 0.05)
	b.checkNear("mean delay, ms", "%.1f", ours.delayMs, theirs.delayMs, 0.25)
	speedUp := theirs.cpuSeconds / ours.cpuSeconds
	speed := fmt.Sprintf("%.3f (%s) against %.1f: %.0f times", ours.cpuSeconds, all.spread(), theirs.cpuSeconds, speedUp)
	if leastSpeedUp > 0 {
		b.check(speedUp >= leastSpeedUp, "CPU, s", speed, fmt.Sprintf("at least %g times", leastSpeedUp))
	} else {
		b.figure("CPU, s", speed)
	}
	return nil
}
