//go:build linux

package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

// A terminal that loses its power loses its namespaces, and all that the kernel knew of it. Only its disk stays.

var errPoweredOff = errors.New("the terminal is powered off")

func lostPower(ctx context.Context) bool { return errors.Is(context.Cause(ctx), errPoweredOff) }

// killPatience is how long a killed process is waited for. One that is stuck in the kernel runs no more in any case.
const killPatience = 2 * time.Second

// boot is a terminal's life from one time that its power comes until it goes.
type boot struct {
	ctx context.Context
	cut context.CancelCauseFunc
	// keeping waits for the goroutines that restart its containers.
	keeping sync.WaitGroup
	// up is closed once its programs have started, or never will. down is closed once nothing is left of it.
	up, down chan struct{}
}

func newBoot(ctx context.Context) *boot {
	b := &boot{up: make(chan struct{}), down: make(chan struct{})}
	b.ctx, b.cut = context.WithCancelCause(ctx)
	return b
}

func (b *boot) isStarting() bool {
	select {
	case <-b.up:
		return false
	default:
		return b.ctx.Err() == nil
	}
}

// followPower has the terminals follow the medium's switches. The slow work is done apart from the loop, until ctx ends.
func (s *sessions) followPower(ctx context.Context) {
	m := s.loop.engine.Medium
	m.Switched = func(n packet.Node, on bool) {
		if on {
			s.powerOn(ctx, s.lab.host(n))
		} else {
			s.powerOff(ctx, s.lab.host(n))
		}
	}
	for _, h := range s.lab.hosts {
		if m.IsOff(h.node) {
			s.powerOff(ctx, h)
		}
	}
}

func (l *lab) host(n packet.Node) *host { return l.hosts[l.Scenario.Topology.Index(n)] }

func (s *sessions) powerOff(ctx context.Context, h *host) {
	for _, r := range s.runs {
		r.PoweredOff(h.node)
	}
	s.changed()
	b := h.boot
	b.cut(errPoweredOff)
	if machine := s.loop.byNode[h.node].machine; machine != nil {
		machine.Expect()
	}
	s.lab.pods.running.Go(func() {
		defer close(b.down)
		<-b.up
		h.killAll()
		b.keeping.Wait()
		unplugged := s.loop.await(ctx, func() error {
			s.loop.unplug(h)
			return nil
		})
		if unplugged {
			h.close()
		}
	})
}

func (s *sessions) powerOn(ctx context.Context, h *host) {
	s.loop.forgetMembers(h.node)
	last := h.boot
	b := newBoot(ctx)
	h.boot = b
	s.lab.watchInit(s.loop, []*host{h}, "after a power cycle, some programs")
	s.lab.pods.running.Go(func() {
		defer close(b.up)
		<-last.down
		plugged := b.ctx.Err() == nil && s.reopen(ctx, h)
		if !plugged {
			return
		}
		pids, err := s.lab.pods.start(b, h)
		if err != nil && b.ctx.Err() == nil {
			s.loop.fail(fmt.Errorf("after a power cycle: %w", err))
		}
		settle(b.ctx, h.clock, pids)
	})
}

func (s *sessions) reopen(ctx context.Context, h *host) (plugged bool) {
	if err := h.open(); err != nil {
		s.loop.fail(fmt.Errorf("setting up Terminal %s after a power cycle: %w", h.name, err))
		return false
	}
	return s.loop.await(ctx, func() error { return s.loop.plug(h) })
}

// awaitBoot holds a check back while its terminal starts. It gives the check's result if that takes too long.
func awaitBoot(ctx context.Context, clock checks.Clock, b *boot, check scenario.Check) (failed results.Check, up bool) {
	if _, err := checks.Receive(ctx, clock, b.up, check.Timeout); errors.Is(err, os.ErrDeadlineExceeded) {
		return checks.StillBooting(check), false
	}
	// Otherwise the check has its result already, and must not run in a later boot.
	return results.Check{}, b.ctx.Err() == nil && ctx.Err() == nil
}

// fail ends the run. Any goroutine may use it.
func (l *loop) fail(err error) { l.later(func() { l.failure = cmp.Or(l.failure, err) }) }

// await has the loop call f, and reports whether that succeeded before ctx ended.
func (l *loop) await(ctx context.Context, f func() error) bool {
	done := make(chan bool, 1)
	l.later(func() {
		err := f()
		l.failure = cmp.Or(l.failure, err)
		done <- err == nil
	})
	select {
	case ok := <-done:
		return ok
	case <-ctx.Done():
		return false
	}
}

// forgetMembers tells a terminal that the programs which had joined groups are gone.
func (l *loop) forgetMembers(n packet.Node) {
	for _, group := range l.groups {
		l.engine.Terminal(n).SetProgramMember(group, false)
	}
}

// killAll lets nothing more start, and ends every process in the terminal, even one that has left its container's group.
func (h *host) killAll() {
	var own []string
	_ = h.do(func() error { // It fails only if the host is not open, and so has no process.
		h.dying = true
		own = namespacesOf("thread-self")
		return nil
	})
	isOwn := func(namespace string) bool { return slices.Contains(own, namespace) }
	deadline := time.Now().Add(killPatience)
	for found := len(own) > 0; found && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		found = false
		for _, pid := range processes() {
			if pid != os.Getpid() && slices.ContainsFunc(namespacesOf(fmt.Sprint(pid)), isOwn) {
				_ = syscall.Kill(pid, syscall.SIGKILL) // The error is that it has ended.
				found = true
			}
		}
	}
}

// namespacesOf names two, since a program may make one of its own. It is empty for a process that has ended.
func namespacesOf(process string) (names []string) {
	for _, kind := range []string{"net", "uts"} {
		if name, err := os.Readlink("/proc/" + process + "/ns/" + kind); err == nil {
			names = append(names, name)
		}
	}
	return names
}
