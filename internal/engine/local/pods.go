//go:build linux

package local

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/checks"
)

const (
	// A container that ends starts again at once, and then after waits that double, as under a kubelet.
	firstBackOff, longestBackOff = 10 * time.Second, 5 * time.Minute
	// gracePeriod is how long programs have between SIGTERM and SIGKILL.
	gracePeriod = time.Second
	// Programs get from leastSettling to mostSettling to open their sockets, before the sessions start.
	leastSettling, mostSettling = 100 * time.Millisecond, 2 * time.Second
)

// pods keeps the containers of a lab's terminals running.
type pods struct {
	logs    string
	nothing *os.File // their standard input
	running sync.WaitGroup

	mu      sync.Mutex
	pids    []int
	crashes []crash
	// crashed, unless nil, is called when crashes has changed.
	crashed func()
}

type crash struct {
	v1alpha1.Crash
	// back is when the container ran again, and zero while it is down.
	back time.Time
}

// start returns once a terminal's init containers have succeeded and the others have started. Those run until ctx ends.
func (p *pods) start(ctx context.Context, h *host) error {
	for _, c := range h.containers {
		log, err := p.openLog(h, c)
		if err != nil {
			return fmt.Errorf("--logs: %w", err)
		}
		process, err := h.start(c.program, [3]*os.File{p.nothing, log, log}, false)
		if err != nil {
			log.Close()
			return fmt.Errorf("Terminal %s: container %s cannot start: %w", h.name, c.name, err) //nolint:staticcheck // Terminal is a kind.
		}
		if c.blocks {
			code := wait(ctx, process)
			if log.Close(); ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if code != 0 {
				return fmt.Errorf("the init container %s of Terminal %s exited with code %d%s; its output is in %s", c.name, h.name, code, lastLine(log.Name()), log.Name())
			}
			continue
		}
		p.mu.Lock()
		p.pids = append(p.pids, process.ID)
		p.mu.Unlock()
		p.running.Go(func() { p.keep(ctx, h, c, process, log) })
	}
	return nil
}

func (p *pods) openLog(h *host, c container) (*os.File, error) {
	if err := os.MkdirAll(p.logs, 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(p.logs, h.name+"."+c.name+".log"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND, 0o666)
}

func lastLine(path string) string {
	text, _ := os.ReadFile(path) // The message names the file in any case.
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.TrimSuffix(fmt.Sprintf(": %.200s", lines[len(lines)-1]), ": ")
}

// wait gives the exit code of a container's first process, and ends the others with it.
func wait(ctx context.Context, process checks.Process) int {
	defer process.Signal(syscall.SIGKILL)
	select {
	case code := <-process.Exited:
		return code
	case <-ctx.Done():
	}
	process.Signal(syscall.SIGTERM)
	select {
	case <-process.Exited:
	case <-time.After(gracePeriod):
	}
	return 0
}

func (p *pods) keep(ctx context.Context, h *host, c container, process checks.Process, log *os.File) {
	defer log.Close()
	var backOff time.Duration
	for restarts := int32(0); ; restarts++ {
		code := wait(ctx, process)
		if code != 0 {
			p.note(h, c, func(last *crash) { last.ExitCode, last.Restarts, last.back = int32(code), restarts, time.Time{} })
		}
		if c.restart == corev1.RestartPolicyNever || c.restart == corev1.RestartPolicyOnFailure && code == 0 || ctx.Err() != nil {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(backOff):
		}
		backOff = min(max(2*backOff, firstBackOff), longestBackOff)
		var err error
		if process, err = h.start(c.program, [3]*os.File{p.nothing, log, log}, false); err != nil {
			const cannotStart = 128 // as a container runtime reports it
			fmt.Fprintln(log, "hoplab: the container cannot start again:", err)
			p.note(h, c, func(last *crash) { last.ExitCode, last.back = cannotStart, time.Time{} })
			return
		}
		if code != 0 {
			p.note(h, c, func(last *crash) { last.Restarts, last.back = restarts+1, time.Now() })
		}
	}
}

func (p *pods) note(h *host, c container, edit func(*crash)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.crashes, func(other crash) bool { return other.Terminal == h.name && other.Container == c.name })
	if i < 0 {
		i, p.crashes = len(p.crashes), append(p.crashes, crash{Crash: v1alpha1.Crash{Terminal: h.name, Container: c.name}})
	}
	edit(&p.crashes[i])
	if p.crashed != nil {
		p.crashed()
	}
}

func (p *pods) watch(crashed func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.crashed = crashed
}

// crashedSince lists the containers that have been down with an error at any moment since a time.
func (p *pods) crashedSince(start time.Time) (crashed []v1alpha1.Crash) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, c := range p.crashes {
		if c.back.IsZero() || c.back.After(start) {
			crashed = append(crashed, c.Crash)
		}
	}
	return crashed
}

// settle waits until each program has gone to sleep, as it does once it waits for packets or for a timer.
func (p *pods) settle() {
	if len(p.pids) == 0 {
		return
	}
	deadline := time.Now().Add(mostSettling)
	time.Sleep(leastSettling)
	for _, pid := range p.pids {
		for isBusy(pid) && time.Now().Before(deadline) {
			time.Sleep(5 * time.Millisecond)
		}
	}
}
