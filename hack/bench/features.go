package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/hoplab/hoplab/protocol"
)

// benchFeatures uses two cheap protocols, beside which a feature costs most.
func benchFeatures(ctx context.Context, b *bench) error {
	if err := b.buildHoplab(ctx); err != nil {
		return err
	}
	for _, name := range []string{"Flooding", "MRDC"} {
		for _, size := range []flood{newFlood(50, 2, 900*time.Second), newFlood(400, 2, 150*time.Second)} {
			if err := b.checkFeatures(ctx, routed{flood: size, Protocol: name, Paths: protocol.AdHoc}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) checkFeatures(ctx context.Context, plain routed) error {
	metered := plain
	metered.Energy = true
	table := filepath.Join(b.dir, "events.csv")
	withEvents := b.runner(ctx, b.hoplab, plain, "--events", table)
	writeEvents := func() (outcome, error) {
		defer os.Remove(table) // or the next run would pay for freeing it
		return withEvents()
	}
	measured, err := inTurns(b.runner(ctx, b.hoplab, plain), b.runner(ctx, b.hoplab, plain, "--explain"), writeEvents, b.runner(ctx, b.hoplab, metered))
	if err != nil {
		return err
	}
	b.subject("%s, %d terminals for %v: %.2f s", plain.Protocol, plain.Terminals, plain.Duration, measured[0].median().cpu.Seconds())
	for i, feature := range []string{"--explain", "--events", "energy and batteries"} {
		const most = 1.25
		ratio, words := ratios(measured[1+i], measured[0], cpuRatio)
		b.check(ratio <= most, feature, words, fmt.Sprintf("at most %g times", most))
	}
	return nil
}
