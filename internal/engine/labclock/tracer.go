//go:build linux && amd64

package labclock

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/clock"
)

const (
	// uptimeAtStart is what the monotonic clocks show at the lab's time 0. It keeps the width of /proc/uptime fixed.
	uptimeAtStart = 1_000_000 * time.Second
	// slack is added to every timeout, as a kernel does. It makes a loop of expired timeouts end.
	slack = time.Microsecond
	// forever bounds every span, so that sums of them cannot overflow.
	forever = 50 * 365 * 24 * time.Hour
)

// tracer implements Clock.
type tracer struct {
	config Config
	filter []unix.SockFilter
	queue  clock.Queue
	// epoch is the Unix time at the lab's time 0.
	epoch   time.Duration
	failure error

	machines map[*machine]struct{}
	threads  map[int]*thread
	// awake are the machines in which something may be running. The clock waits for all but the restless.
	awake []*machine
	// watched are those that are looked at often, since something out of sight can wake their programs.
	watched []*machine
	// early has the first stops of threads whose parents have yet to report them.
	early map[int]waitStatus
	// unreaped are ended processes that will become hoplab's children if their parents end without waiting for them.
	unreaped []int
	// timerTags counts the timerfds that have been set.
	timerTags int64

	proc    procFiles
	seat    seat
	nursery nursery
	pace    pace
	rounds  rounds
	report  report

	// busy counts the goroutines and the requests that the clock must wait for.
	busy    atomic.Int64
	waiters map[*waiter]struct{}
	// news says that what a waiter waits for may have happened.
	news bool

	mu     sync.Mutex
	inbox  []func()
	closed bool
}

// New makes a clock at time 0. Nothing else in the process may wait for children until its Close.
func New(config Config) (Clock, error) {
	c := &tracer{
		config:   config,
		filter:   newFilter(config),
		epoch:    time.Duration(time.Now().UnixNano()).Truncate(time.Microsecond),
		machines: map[*machine]struct{}{},
		threads:  map[int]*thread{},
		early:    map[int]waitStatus{},
		waiters:  map[*waiter]struct{}{},
	}
	if _, err := clockSymbols(); err != nil {
		return nil, fmt.Errorf("reading this kernel's vDSO: %w", err)
	}
	if err := c.proc.open(config.SpareFiles); err != nil {
		return nil, err
	}
	silenceStops()
	return c, nil
}

func (c *tracer) Close() {
	c.mu.Lock()
	wasClosed := c.closed
	c.closed = true
	c.mu.Unlock()
	if wasClosed {
		return
	}
	c.serveInbox()
	for m := range c.machines {
		m.remove()
	}
	c.reapAll()
	for w := range c.waiters {
		w.end(errClosed)
	}
	c.proc.close()
	c.nursery.once.Do(func() { c.nursery.err = errClosed })
	c.nursery.namespace.Close()
}

func (c *tracer) Now() time.Duration { return c.queue.Now() }

func (c *tracer) Date() time.Time { return time.Unix(0, int64(c.epoch+c.Now())) }

func (c *tracer) Err() error { return c.failure }

func (c *tracer) fail(err error) { c.failure = cmp.Or(c.failure, err) }

func (c *tracer) Settle() (asleep bool) {
	if c.seat.taken.IsZero() {
		runtime.LockOSThread() // A tracer is a thread. When it ends with its goroutine, so do the programs.
		c.seat.take()
		_ = unix.Prctl(unix.PR_SET_TIMERSLACK, 1, 0, 0, 0) // Without it, naps are only longer.
	}
	c.giveWay()
	progress := c.serveInbox()
	progress = c.lookAtAwake() || progress
	// Until then, an audit would mostly find the stops of the machines that are awake, and at far greater cost.
	if (!progress || len(c.awake) == 0) && c.rounds.auditIsDue(len(c.threads)) {
		c.audit()
	}
	c.pollWaiters()
	asleep = !c.Stirred()
	c.endRound(asleep, progress)
	return asleep
}

func (c *tracer) Stirred() bool {
	return c.busy.Load() > 0 || slices.ContainsFunc(c.awake, func(m *machine) bool { return !m.work.restless })
}

func (c *tracer) Advance(to time.Duration) (wait time.Duration) {
	from := c.Now()
	to = min(to, from+forever)
	if next, ok := c.queue.Next(); ok {
		to = min(to, next)
	}
	to, wait = c.paced(to)
	c.queue.RunUntil(to)
	if c.Now() > from {
		c.wakeWatched()
	}
	return wait
}

// post has the owner call f before the clock next moves, and reports whether it will. Any goroutine may use it.
func (c *tracer) post(f func()) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return false
	}
	c.busy.Add(1)
	c.inbox = append(c.inbox, f)
	c.config.Ring()
	return true
}

func (c *tracer) serveInbox() (served bool) {
	c.mu.Lock()
	calls := c.inbox
	c.inbox = nil
	c.mu.Unlock()
	for _, f := range calls {
		f()
		c.busy.Add(-1)
	}
	c.news = c.news || len(calls) > 0
	return len(calls) > 0
}
