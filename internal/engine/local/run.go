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
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/engine/labclock"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// sharedRoom is how many unread frames all of a lab's terminals have room for, within the bounds for each.
	sharedRoom, leastRoom, mostRoom = 1 << 15, 64, 2048
	// atOnce is how many terminals are set up side by side. The kernel mostly sleeps while it opens or closes a packet socket.
	atOnce = 64
)

// lab is a topology whose terminals have their namespaces.
type lab struct {
	*experiment.Lab
	hosts []*host // in order of Node
	pods  pods
	warn  func(cause string)
	// clock is nil in real time. It rings loop, once the lab has one.
	clock labclock.Clock
	loop  atomic.Pointer[loop]
	// overflowsBefore is what neighbourOverflows gave before any program ran.
	overflowsBefore uint64
}

// Run runs the labs side by side, and writes the status of their objects. It must be called in the process that Isolate
// returned in. The end of ctx ends the sessions that have no duration, and gives ErrInterrupted if another is cut short.
func Run(ctx context.Context, prepared []*experiment.Lab, options Options) error {
	p, isolated := readParent()
	if !isolated {
		return errors.New("the local engine must run in namespaces of its own")
	}
	spareFiles, err := makeRoom(prepared)
	if err != nil {
		return err
	}
	nothing, err := os.Open(os.DevNull)
	if err != nil {
		return err
	}
	defer nothing.Close()
	began := time.Now()
	reaper := startReaper(options.VirtualTime)
	defer reaper.stop()
	logs := &logFolder{wanted: options.Logs, warn: options.Warn}
	defer logs.close()
	var labs []*lab
	for _, one := range prepared {
		l := &lab{Lab: one, warn: options.Warn, overflowsBefore: neighbourOverflows(), pods: pods{logs: logs, nothing: nothing, blocked: map[string]blocker{}}}
		if one.Topology.Namespace != "default" {
			l.pods.subfolder = one.Topology.Namespace
		}
		if options.VirtualTime {
			if err := l.openClock(options, spareFiles/2/len(prepared)); err != nil {
				return err
			}
			defer l.clock.Close()
		}
		defer l.close()
		if err := l.open(ctx, reaper); err != nil {
			return err
		}
		labs = append(labs, l)
	}
	visitors, err := serveExec(p, labs)
	if err != nil {
		return err
	}
	defer visitors.close()
	group, ctx := errgroup.WithContext(ctx)
	for _, l := range labs {
		group.Go(func() error { return l.run(ctx, options, began) })
	}
	return group.Wait()
}

func (l *lab) open(ctx context.Context, reaper *reaper) error {
	hostsFile := hosts.File(hosts.Loopback, hosts.Of(&l.Scenario.Topology))
	room := min(max(sharedRoom/max(len(l.Terminals), 1), leastRoom), mostRoom)
	commands := map[packet.Node][][]string{}
	for _, session := range l.Scenario.Sessions {
		for _, check := range session.Checks {
			commands[check.Node] = append(commands[check.Node], check.Command)
		}
	}
	interfaces := l.Scenario.Topology.FurtherInterfaces()
	config := newConfig(l.Lab)
	group, stopped := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i, terminal := range l.Terminals {
		if stopped.Err() != nil {
			break
		}
		h := &host{name: terminal.Name, node: l.Scenario.Topology.Terminals[i].Node, hostsFile: hostsFile, room: room, reaper: reaper, clock: l.clock}
		h.pod, _ = config.podOf(terminal) // It has passed Review.
		h.commands = commands[h.node]
		h.interfaces = interfaces[h.node]
		h.hasGPS = ptr.Deref(terminal.Spec.GPS, false)
		l.hosts = append(l.hosts, h)
		group.Go(func() error {
			if err := h.open(); err != nil {
				return fmt.Errorf("setting up Terminal %s: %w", h.name, err)
			}
			return nil
		})
	}
	l.LeftOut = config.leftOut
	return cmp.Or(group.Wait(), ctx.Err())
}

// close is quicker than the process's exit, which would close the sockets one after another.
func (l *lab) close() {
	var closing sync.WaitGroup
	for _, h := range l.hosts {
		closing.Go(func() {
			h.close()
			h.disk.close()
		})
	}
	closing.Wait()
}

func (l *lab) run(ctx context.Context, options Options, began time.Time) error {
	loop, err := newLoop(l.hosts, l.clock)
	if err != nil {
		return err
	}
	defer loop.close()
	l.loop.Store(loop)
	if l.clock != nil {
		defer l.clock.Close() // Only this goroutine can wait for its programs.
	}
	// After Ctrl-C, programs go on until the checks that are under way have ended.
	lasting, endPrograms := context.WithCancel(context.WithoutCancel(ctx))
	defer l.pods.running.Wait()
	defer endPrograms()

	helm, err := l.openHelm(loop, options)
	if err != nil {
		return err
	}
	defer helm.close()

	loop.replace(l.Scenario.Topology.AtRest())
	up := false
	for _, h := range l.hosts {
		h.boot = newBoot(lasting)
	}
	l.pods.running.Go(func() {
		settle(lasting, l.clock, l.startPrograms(loop))
		loop.later(func() { up = true })
	})
	l.watchInit(loop, l.hosts, "the sessions")
	if err := loop.run(ctx, func() bool { return up }); err != nil {
		return err
	}
	loop.started = true
	return l.runSessions(ctx, lasting, loop, options, began)
}

// startPrograms gives the IDs of their processes.
func (l *lab) startPrograms(loop *loop) []int {
	pids := make([][]int, len(l.hosts))
	var ups []<-chan struct{}
	for i, h := range l.hosts {
		ups = append(ups, h.boot.up)
		l.pods.running.Go(func() {
			defer close(h.boot.up)
			if l.Scenario.Topology.IsOffAtStart(h.node) {
				return
			}
			var err error
			pids[i], err = l.pods.start(h.boot, h)
			if err != nil {
				loop.fail(err)
			}
		})
	}
	for _, up := range ups {
		_, _ = checks.Receive(context.Background(), l.clock, up, checks.NoTimeout) // Each is closed by the end of the programs.
	}
	return slices.Concat(pids...)
}
