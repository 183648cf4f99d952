package main

import (
	"context"
	"fmt"
	"time"
)

func benchScale(ctx context.Context, b *bench) error {
	// The smaller network runs for longer, so that start-up is spread over as many transmissions.
	floods := []flood{
		newFlood(500, 2, 237*time.Second), newFlood(5000, 2, 30*time.Second),
		newFlood(10000, 2, 30*time.Second), newFlood(500, 2, 2370*time.Second),
	}
	run := func(i int) func() (outcome, error) {
		return func() (outcome, error) { return b.runHoplab(ctx, floods[i], 1) }
	}
	measured, err := inTurns(run(0), run(1))
	if err != nil {
		return err
	}
	for i := len(measured); i < len(floods); i++ {
		once, err := run(i)()
		if err != nil {
			return err
		}
		measured = append(measured, runs{once})
	}
	medians := make([]outcome, len(floods))
	for i, f := range floods {
		medians[i] = measured[i].median()
		b.subject("%5d terminals for %4.0f s: %8d transmissions, %5.2f s of CPU (%s), %3.0f MB",
			f.Terminals, f.Duration.Seconds(), medians[i].DataTransmissions, medians[i].cpu.Seconds(), measured[i].spread(), medians[i].megabytes)
	}
	small, large, largest, long := medians[0], medians[1], medians[2], medians[3]

	microseconds := func(o outcome) float64 { return o.cpu.Seconds() * 1e6 / float64(o.DataTransmissions) }
	growth := microseconds(large) / microseconds(small)
	b.check(growth <= 2, "µs a transmission", fmt.Sprintf("%.2f at 5,000, %.2f at 500 (%.2f times)", microseconds(large), microseconds(small), growth), "at most 2 times")
	b.check(largest.megabytes < 500, "MB at 10,000", fmt.Sprintf("%.0f", largest.megabytes), "under 500")
	// Equal runs peak up to 12 MB apart. A leak of two bytes for each transmission would still show.
	b.check(long.megabytes-small.megabytes <= 16, "MB at ten times as long", fmt.Sprintf("%.0f against %.0f", long.megabytes, small.megabytes), "at most 16 more")
	return nil
}
