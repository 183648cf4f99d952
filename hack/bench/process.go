package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// cost is what a whole process used, start-up and garbage collection included.
type cost struct {
	cpu, wall time.Duration
	megabytes float64 // the most that was resident
}

func execute(ctx context.Context, program string, args ...string) (stdout []byte, used cost, err error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &stderr
	start := time.Now()
	if stdout, err = cmd.Output(); err != nil {
		return nil, cost{}, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, bytes.TrimSpace(stderr.Bytes()))
	}
	used.wall = time.Since(start)
	used.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	used.megabytes = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1e6
	if runtime.GOOS != "darwin" { // the others count in KiB
		used.megabytes *= 1024
	}
	return stdout, used, nil
}

func (b *bench) buildHoplab(ctx context.Context) error {
	if b.hoplab != "" {
		return nil
	}
	b.hoplab = filepath.Join(b.dir, "hoplab")
	_, _, err := execute(ctx, "go", "build", "-o", b.hoplab, "github.com/hoplab/hoplab/cmd/hoplab")
	return err
}

func (b *bench) buildRelease(ctx context.Context) error {
	if b.release != "" {
		return nil
	}
	folder, _, err := execute(ctx, "hack/release")
	if err != nil {
		return err
	}
	b.release = filepath.Join(b.dir, "hoplab-release")
	_, _, err = execute(ctx, "go", "build", "-C", string(bytes.TrimSpace(folder)), "-o", b.release, "./cmd/hoplab")
	return err
}

//go:embed ns3/flood.cc
var ns3Source []byte

func (b *bench) buildNS3(ctx context.Context) error {
	if b.ns3 != "" {
		return nil
	}
	if _, _, err := execute(ctx, "g++", "-E", "-x", "c++", "-include", "ns3/core-config.h", os.DevNull); err != nil {
		return fmt.Errorf("%w: it needs ns-3 (apt-get install g++ libns3-dev libgsl-dev libsqlite3-dev)", errUnavailable)
	}
	program := filepath.Join(b.dir, "ns3-flood")
	if err := os.WriteFile(program+".cc", ns3Source, 0o600); err != nil {
		return err
	}
	_, _, err := execute(ctx, "g++", "-O2", "-std=c++17", "-o", program, program+".cc",
		"-lns3-core", "-lns3-network", "-lns3-mobility", "-lns3-propagation", "-lns3-wifi")
	if err == nil {
		b.ns3 = program
	}
	return err
}
