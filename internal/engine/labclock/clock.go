//go:build linux && amd64

package labclock

import (
	"cmp"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

const (
	// uptimeAtStart is what the monotonic clocks show at the lab's time 0. It keeps the width of /proc/uptime fixed.
	uptimeAtStart = 1_000_000 * time.Second
	// slack is added to every timeout, as a kernel does. It makes a loop of expired timeouts end, and is more than
	// the readings of one instant can differ by, so no sleep seems too short.
	slack = time.Microsecond
	// forever bounds every span, so that sums of them cannot overflow.
	forever = 50 * 365 * 24 * time.Hour
)

// Config is what a Clock needs of its owner. Any goroutine may call these.
type Config struct {
	// Seed draws how long each program takes to start.
	Seed int64
	// Ring makes the owner call Settle soon.
	Ring func()
	// Warn is told once of each thing that escaped the clock.
	Warn func(text string)
	// SpareFiles is how many files the clock may keep open, to look at threads faster.
	SpareFiles int
}

// Clock is the time of one lab's programs. The goroutine that made it is its owner, and the only one that may call
// its methods, apart from those that say otherwise.
type Clock struct {
	config Config
	queue  clock.Queue
	// epoch is the Unix time at the lab's time 0.
	epoch   time.Duration
	failure error

	machines map[*Machine]struct{}
	threads  map[int]*thread
	// awake are the machines in which something may be running. The clock waits for all but the restless.
	awake []*Machine
	// watched are those that are woken at every step, since something out of sight can wake their programs.
	watched []*Machine
	// early has the first stops of threads whose parents have yet to report them.
	early map[int]waitStatus
	// unreaped are ended processes that will become hoplab's children if their parents end without waiting for them.
	unreaped []int
	// timerTags counts the timerfds that have been set.
	timerTags int64

	proc   procFiles
	seat   seat
	pace   pace
	rounds rounds
	report Report

	// busy counts the goroutines and the requests that the clock must wait for.
	busy    atomic.Int64
	waiters map[*waiter]struct{}
	mu      sync.Mutex
	inbox   []func()
	closed  bool
}

// New makes a clock at time 0, and ties the calling goroutine to its thread for good: when that ends, so do the programs.
// Nothing else in the process may wait for children until Close.
func New(config Config) (*Clock, error) {
	runtime.LockOSThread()
	c := &Clock{
		config:   config,
		epoch:    time.Duration(time.Now().UnixNano()).Truncate(time.Microsecond),
		machines: map[*Machine]struct{}{},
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
	c.seat.take()
	return c, nil
}

// Close kills the programs that are left, and ends every Await.
func (c *Clock) Close() {
	c.mu.Lock()
	c.closed = true
	c.mu.Unlock()
	c.serveInbox()
	for m := range c.machines {
		m.remove()
	}
	c.reapAll()
	for w := range c.waiters {
		w.end(outcome{err: errClosed})
	}
	c.proc.close()
}

// Now is the time since New, by the lab's clock.
func (c *Clock) Now() time.Duration { return c.queue.Now() }

// Date is what programs see as the time of day.
func (c *Clock) Date() time.Time { return time.Unix(0, int64(c.epoch+c.Now())) }

// Err is not nil once a program has done something that the run cannot go on from.
func (c *Clock) Err() error { return c.failure }

func (c *Clock) fail(err error) { c.failure = cmp.Or(c.failure, err) }

// Settle lets the programs run for a moment, and reports whether all were then asleep. If so, they will send nothing more at this time.
func (c *Clock) Settle() (asleep bool) {
	c.giveWay()
	progress := c.serveInbox()
	if c.rounds.auditIsDue(len(c.threads)) {
		c.audit()
	}
	progress = c.lookAtAwake() || progress
	asleep = c.busy.Load() == 0 && !c.waitsForMachine()
	c.endRound(asleep, progress)
	return asleep
}

// Advance moves the clock towards a time, once Settle has found all asleep. It stops short at a program's timer. If the
// wall clock holds it back, it says how long to wait before another try.
func (c *Clock) Advance(to time.Duration) (wait time.Duration) {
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
func (c *Clock) post(f func()) bool {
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

func (c *Clock) serveInbox() (served bool) {
	c.mu.Lock()
	calls := c.inbox
	c.inbox = nil
	c.mu.Unlock()
	for _, f := range calls {
		f()
		c.busy.Add(-1)
	}
	return len(calls) > 0
}
