//go:build linux && amd64

package labclock

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/rng"
)

// A program takes between these times to start. Otherwise all would keep in perfect step, and their frames would always collide.
const quickestStart, slowestStart = time.Millisecond, 10 * time.Millisecond

// machine implements Machine.
type machine struct {
	clock *tracer
	name  string
	// hostThread stays in its namespaces.
	hostThread int
	face       *face
	random     *rand.Rand
	threads    []*thread
	// outputs has the inodes of the pipes that hoplab empties.
	outputs []uint64

	awake, watched, removed bool
	// visitors counts the programs that were started from outside the lab, and still run.
	visitors int
	// strayed says that its programs have been woken by something out of sight.
	strayed bool
	// shown is the time on its face, and woken when it was last looked at.
	shown, woken time.Duration
	work         work

	// timesOut and stamps say that one of its sockets has been given a timeout, or asked for the times of packets.
	timesOut, stamps bool
	history          history
	timerfds         map[int64]*timerfd
	network          network
	// joined says that a program has joined a group, and regrouped that one may have joined or left since onRegroup was called.
	joined, regrouped bool
	onRegroup         func()
}

func (c *tracer) Unshare(flags int) error {
	if err := c.enterNursery(); err != nil {
		return err
	}
	if err := unix.Unshare(flags); err != nil {
		return err
	}
	return hastenReports()
}

func (c *tracer) NewMachine(name string) (Machine, error) {
	m := &machine{
		clock: c, name: name, hostThread: unix.Gettid(), shown: -1,
		random: rng.Stream(c.config.Seed, "start", name), timerfds: map[int64]*timerfd{},
	}
	if err := m.network.stopTimers(); err != nil {
		return nil, fmt.Errorf("taking the kernel's timers out of play: %w", err)
	}
	var err error
	m.face, err = newFace(c.epoch)
	if err != nil {
		return nil, fmt.Errorf("giving it the lab's clock: %w", err)
	}
	add := func() {
		c.machines[m] = struct{}{}
		c.pace.stillUntil = time.Now().Add(reportTime)
	}
	if !c.post(add) {
		m.face.close()
		return nil, errClosed
	}
	return m, nil
}

func (m *machine) Close() { m.clock.post(m.remove) }

func (m *machine) remove() {
	if m.removed {
		return
	}
	for _, t := range m.threads {
		_ = unix.Kill(t.process.id, unix.SIGKILL) // The error is that it has ended.
	}
	m.Wake()
	m.removed = true
	delete(m.clock.machines, m)
	for _, timer := range m.timerfds {
		timer.stop()
	}
	m.network.close()
	m.face.close()
}

func (m *machine) Start(path string, args []string, attr *syscall.ProcAttr, visitor bool) (pid int, exited <-chan int, err error) {
	defer m.clock.Hold()()
	var output unix.Stat_t
	if err := unix.Fstat(int(attr.Files[1]), &output); err != nil {
		return 0, nil, err
	}
	attr.Sys.Ptrace = true
	pid, err = syscall.ForkExec(path, args, attr)
	if errors.Is(err, unix.EPERM) {
		err = fmt.Errorf("%w (virtual time needs ptrace, which kernel.yama.ptrace_scope above 1 or a debugger on hoplab forbids)", err)
	}
	if err != nil {
		return 0, nil, err
	}
	parked, err := park(pid, m.face, m.clock.filter)
	exit := make(chan int, 1)
	adopt := func() {
		if !visitor && !slices.Contains(m.outputs, output.Ino) {
			m.outputs = append(m.outputs, output.Ino)
		}
		m.adopt(parked, &process{id: pid, exited: exit, visitor: visitor})
	}
	if err == nil && !m.clock.post(adopt) {
		err = errClosed
	}
	if err != nil {
		_ = unix.Kill(pid, unix.SIGKILL) // The error is that it has ended.
		_, _ = awaitStatus(pid, 0)
		return 0, nil, err
	}
	return pid, exit, nil
}

// adopt becomes the tracer of a program that has yet to run its first instruction.
func (m *machine) adopt(parked *injector, p *process) {
	if p.visitor {
		m.visitors++
		m.watch()
		m.clock.pace.visitors++
	}
	t := m.addThread(p.id, p)
	if err := parked.seize(); err != nil {
		_ = unix.Kill(p.id, unix.SIGKILL) // The error is that it has ended.
		if !errors.Is(err, errEnded) {
			m.clock.fail(fmt.Errorf("tracing a program of Terminal %s: %w", m.name, err))
		}
		t.ended(waitStatus(unix.SIGKILL))
		return
	}
	if m.removed {
		_ = unix.Kill(p.id, unix.SIGKILL) // The error is that it has ended.
		return
	}
	t.hold(quickestStart+rng.Jitter(m.random, slowestStart-quickestStart), func() { t.resume(0) })
}

// showTime brings its face up to date.
func (m *machine) showTime() {
	now := m.clock.Now()
	if m.shown == now || m.removed {
		return
	}
	if !m.awake && m.face.wasRead() {
		m.wokeUnseen("a program")
	}
	m.shown = now
	m.history.add(m.face.now(), m.stamps)
	m.face.show(now)
}

func (m *machine) Wake() {
	if !m.awake {
		m.clock.rounds.resumed++
	}
	m.lookSoon()
}

// lookSoon is Wake for a machine that is probably still asleep, so that the tracer need not give way to it.
func (m *machine) lookSoon() {
	c := m.clock
	m.showTime()
	m.woken = c.Now()
	if !m.awake {
		m.awake = true
		c.awake = append(c.awake, m)
	}
}

// fellAsleep looks at what the programs have left the kernel to do.
func (m *machine) fellAsleep() {
	m.awake = false
	m.work = work{}
	if m.removed {
		return
	}
	m.face.noteReadings()
	m.followTCP()
	m.readNotices()
	if m.regrouped && m.onRegroup != nil {
		m.onRegroup()
	}
	m.regrouped = false
}

func (m *machine) OnRegroup(f func()) { m.onRegroup = f }

func (m *machine) Expect() {
	m.Wake()
	m.watch()
}

// watch has the machine shown every time, and looked at often, for as long as needsWatching.
func (m *machine) watch() {
	if !m.watched {
		m.watched = true
		m.clock.watched = append(m.clock.watched, m)
	}
}

func (m *machine) needsWatching() bool {
	return !m.removed && (m.strayed || m.visitors > 0 || m.work.restless || m.network.tcp.cause != "" || m.network.unsettledUntil > m.clock.Now())
}

func (c *tracer) wakeWatched() {
	c.watched = slices.DeleteFunc(c.watched, func(m *machine) bool {
		m.showTime()
		m.watched = m.needsWatching()
		if !m.watched || c.Now()-m.woken >= longestPacedWait {
			m.lookSoon()
		}
		return !m.watched
	})
}

// wakeStrayed is for when some program has run, and may have woken theirs.
func (c *tracer) wakeStrayed() {
	for _, m := range c.watched {
		if m.strayed {
			m.lookSoon()
		}
	}
}

// wokeUnseen is told that a program ran while the machine was taken to be asleep, so that the clock may have gone on without it.
func (m *machine) wokeUnseen(program string) {
	if m.watched || m.removed {
		return
	}
	m.strayed = true
	m.watch()
	m.escaped("woken", program, "was woken from outside its terminal or by a timer of the kernel's, and may have run late that once")
}
