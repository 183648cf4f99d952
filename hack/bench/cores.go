package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

// benchCores compares wall times, so it needs an idle machine.
func benchCores(ctx context.Context, b *bench) error {
	if _, err := exec.LookPath("taskset"); err != nil || runtime.NumCPU() < 2 {
		return fmt.Errorf("%w: it needs two cores, and taskset", errUnavailable)
	}
	if err := b.buildHoplab(ctx); err != nil {
		return err
	}
	short, err := b.write(floodManifest, newFlood(50, 2, 60*time.Second))
	if err != nil {
		return err
	}
	ratio, words, err := b.gainFromASecondCore(ctx, "sweep", short, "--seeds", "100", "--out", b.sweepFolder())
	if err != nil {
		return err
	}
	b.check(ratio >= 1.8, "a sweep of 100 runs", words, "at least 1.8 times")

	var two bytes.Buffer
	for _, namespace := range []string{"north", "south"} {
		var one bytes.Buffer
		if err := floodManifest.Execute(&one, newFlood(50, 10, 600*time.Second)); err != nil {
			return err
		}
		fmt.Fprintf(&two, "---\n%s", bytes.ReplaceAll(one.Bytes(), []byte("metadata: {"), []byte("metadata: {namespace: "+namespace+", ")))
	}
	path := filepath.Join(b.dir, "two.yaml")
	if err := os.WriteFile(path, two.Bytes(), 0o600); err != nil {
		return err
	}
	if _, words, err = b.gainFromASecondCore(ctx, "run", path); err == nil {
		b.figure("two topologies", words)
	}
	return err
}

func (b *bench) sweepFolder() string { return filepath.Join(b.dir, "sweep") }

func (b *bench) gainFromASecondCore(ctx context.Context, args ...string) (ratio float64, words string, err error) {
	on := func(cores string) func() (outcome, error) {
		return func() (run outcome, err error) {
			if err := os.RemoveAll(b.sweepFolder()); err != nil { // or a sweep would resume
				return run, err
			}
			_, run.cost, err = execute(ctx, "taskset", append([]string{"-c", cores, b.hoplab}, args...)...)
			return run, err
		}
	}
	measured, err := inTurns(on("0"), on("0,1"))
	if err != nil {
		return 0, "", err
	}
	ratio, words = ratios(measured[0], measured[1], func(one, two outcome) float64 { return one.wall.Seconds() / two.wall.Seconds() })
	return ratio, fmt.Sprintf("%s; %.1f s on one core", words, measured[0].median().wall.Seconds()), nil
}
