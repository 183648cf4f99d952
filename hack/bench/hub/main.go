//go:build linux

// Command hub measures how many frames a second each engine that runs programs delivers from one program to
// eight, beside `vde_switch --hub` between as many taps.
// Run it as root, from the root of the checkout.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/internal/image"
)

const receivers = 8

type options struct {
	programs string
	rounds   int
	round    time.Duration
	payload  int
	// group, sends and from are set for the programs that make and count the traffic.
	group string
	sends bool
	from  int64
}

func main() {
	var o options
	flag.IntVar(&o.rounds, "rounds", 5, "how many turns each hub has")
	flag.DurationVar(&o.round, "round", time.Second, "how long a turn is")
	flag.IntVar(&o.payload, "bytes", 512, "the UDP payload, from 1 to 1472")
	flag.StringVar(&o.programs, "programs", "", "internal: the `folder` of the built programs")
	flag.StringVar(&o.group, "group", "", "internal: be a program that uses this `address`")
	flag.BoolVar(&o.sends, "sends", false, "internal: be the sender")
	flag.Int64Var(&o.from, "from", 0, "internal: when the count starts, in Unix `nanoseconds`")
	flag.Parse()
	if flag.NArg() > 0 || o.rounds < 1 || o.round <= 0 || o.payload < 1 || o.payload > 1472 {
		flag.Usage()
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	run := compare
	if o.group != "" {
		run = playProgram
	} else if o.programs == "" {
		run = buildAndIsolate
	}
	if err := run(ctx, o); err != nil {
		fmt.Fprintln(os.Stderr, "hub:", err)
		os.Exit(1)
	}
}

// buildAndIsolate runs this program again in a network namespace of its own, so that nothing touches the machine's.
func buildAndIsolate(ctx context.Context, _ options) error {
	if _, err := exec.LookPath("vde_switch"); err != nil || os.Geteuid() != 0 {
		return errors.New("it needs root, and vde_switch (apt-get install vde2)")
	}
	dir, err := os.MkdirTemp("", "hoplab-hub-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if _, err := image.Build(ctx, "./cmd/hoplab", runtime.GOARCH, dir, os.Stderr); err != nil {
		return err
	}
	// A local terminal has its own /tmp, and sees this program only if it lies with the others.
	self, err := os.ReadFile("/proc/self/exe")
	if err != nil {
		return err
	}
	copied := filepath.Join(dir, "hub")
	if err := os.WriteFile(copied, self, 0o700); err != nil {
		return err
	}
	again := exec.CommandContext(ctx, copied, append(os.Args[1:], "-programs", dir)...)
	again.Stdout, again.Stderr, again.SysProcAttr = os.Stdout, os.Stderr, &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	again.Cancel = func() error { return again.Process.Signal(os.Interrupt) }
	return again.Run()
}

func compare(ctx context.Context, o options) error {
	w := &world{ctx: ctx, programs: o.programs}
	defer w.end()
	taps, err := w.vdeHub()
	if err != nil {
		return fmt.Errorf("vde_switch: %w", err)
	}
	terminals, err := w.hoplab(hubLab())
	if err != nil {
		return fmt.Errorf("hoplab: %w", err)
	}
	local, err := w.local()
	if err != nil {
		return fmt.Errorf("hoplab --local: %w", err)
	}
	contenders := []struct {
		name  string
		hosts []launcher
		group string
		// target is the least ratio to vde_switch.
		target float64
		rates  []float64
	}{
		{name: "vde_switch --hub", hosts: taps, group: plainGroup},
		{name: "cluster", hosts: terminals, group: plainGroup, target: 0.8},
		{name: "cluster, in a session", hosts: terminals, group: sessionGroup, target: 0.8},
		{name: "local", hosts: local, group: plainGroup, target: 2},
		{name: "local, in a session", hosts: local, group: sessionGroup, target: 2},
	}
	for range o.rounds {
		for i, c := range contenders {
			rate, err := measure(ctx, c.hosts, c.group, o)
			if err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
			contenders[i].rates = append(c.rates, rate)
		}
	}

	fmt.Printf("frames of %d bytes delivered each second, from one sender to %d receivers; median of %d rounds\n", o.payload, receivers, o.rounds)
	median := func(i int) float64 { return slices.Sorted(slices.Values(contenders[i].rates))[o.rounds/2] }
	for i, c := range contenders {
		fmt.Printf("  %-22s %9.0f  %.2f times  (%.0f to %.0f)\n", c.name, median(i), median(i)/median(0), slices.Min(c.rates), slices.Max(c.rates))
		if median(i) < c.target*median(0) {
			err = errors.Join(err, fmt.Errorf("the target of %q is %v times", c.name, c.target))
		}
	}
	return err
}
