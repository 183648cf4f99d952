//go:build linux

package local

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// sharedRoom is how many unread frames all of a lab's terminals have room for, within the bounds for each.
	sharedRoom, leastRoom, mostRoom = 1 << 15, 64, 2048
	// filesPerTerminal is what a terminal holds open at the most, apart from its containers' logs.
	filesPerTerminal = 5
	// atOnce is how many terminals are set up side by side. The kernel mostly sleeps while it opens or closes a packet socket.
	atOnce = 64
)

// lab is a topology whose terminals have their namespaces.
type lab struct {
	*experiment.Lab
	hosts []*host // in order of Node
	pods  pods
}

// Run runs the labs side by side, and writes the status of their objects. It must be called in the process that Isolate
// returned in. The end of ctx ends the sessions that have no duration, and is an error only if another is cut short.
func Run(ctx context.Context, prepared []*experiment.Lab, options Options) error {
	p, isolated := readParent()
	if !isolated {
		return errors.New("the local engine must run in namespaces of its own")
	}
	if err := makeRoom(prepared); err != nil {
		return err
	}
	nothing, err := os.Open(os.DevNull)
	if err != nil {
		return err
	}
	defer nothing.Close()
	began, reaper := time.Now(), startReaper()
	var labs []*lab
	for _, one := range prepared {
		l := &lab{Lab: one, pods: pods{logs: options.Logs, nothing: nothing}}
		if one.Topology.Namespace != "default" {
			l.pods.logs = filepath.Join(options.Logs, one.Topology.Namespace)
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

func makeRoom(labs []*experiment.Lab) error {
	terminals := 0
	for _, l := range labs {
		terminals += len(l.Terminals)
	}
	debug.SetMaxThreads(10000 + terminals)
	var files syscall.Rlimit
	if needed := uint64(filesPerTerminal*terminals + 100); syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files) == nil && files.Cur < needed {
		return fmt.Errorf("%d terminals need %d open files, and this user may have %d: raise the hard limit that `ulimit -Hn` shows", terminals, needed, files.Cur)
	}
	return nil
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
	group, stopped := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for i, terminal := range l.Terminals {
		if stopped.Err() != nil {
			break
		}
		h := &host{name: terminal.Name, node: l.Scenario.Topology.Terminals[i].Node, containers: containersOf(terminal), reaper: reaper}
		l.hosts = append(l.hosts, h)
		group.Go(func() error {
			if err := h.open(hostsFile, room, commands[h.node]); err != nil {
				return fmt.Errorf("setting up Terminal %s: %w", h.name, err)
			}
			return nil
		})
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// close is quicker than the process's exit, which would close the sockets one after another.
func (l *lab) close() {
	var closing sync.WaitGroup
	for _, h := range l.hosts {
		closing.Go(h.close)
	}
	closing.Wait()
}

func (l *lab) run(ctx context.Context, options Options, began time.Time) error {
	loop, err := newLoop(l.hosts)
	if err != nil {
		return err
	}
	defer loop.close()
	// After Ctrl-C, programs go on until the checks that are under way have ended.
	lasting, endPrograms := context.WithCancel(context.WithoutCancel(ctx))
	var starting errgroup.Group
	defer func() {
		endPrograms()
		_ = starting.Wait() // Its error has been returned, or is only that of ending.
		l.pods.running.Wait()
	}()

	loop.replace(l.Scenario.Topology.AtRest())
	up := false
	for _, h := range l.hosts {
		starting.Go(func() error {
			err := l.pods.start(lasting, h)
			if err != nil {
				loop.later(func() { loop.failure = cmp.Or(loop.failure, err) })
			}
			return err
		})
	}
	go func() {
		if starting.Wait() == nil {
			l.pods.settle()
			loop.later(func() { up = true })
		}
	}()
	if err := loop.run(ctx, func() bool { return up }); err != nil {
		return err
	}
	return l.runSessions(ctx, loop, options, began)
}
