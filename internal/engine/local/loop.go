//go:build linux

package local

import (
	"cmp"
	"context"
	"errors"
	"net/netip"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/labclock"
	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/engine/realtime"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// longestStep is the most that the clock moves before the loop hands frames to programs, and looks for more.
const longestStep = 10 * time.Millisecond

// loop makes an engine's clock follow the wall clock, and carries frames between its terminals and their programs.
// One goroutine owns all but later.
type loop struct {
	poller *realtime.Poller
	radios map[int32]*radio // by socket
	byNode map[packet.Node]*radio
	engine *virtual.Engine
	origin time.Time
	gps    *receivers
	// started says that the engine is the one on which the sessions run.
	started bool
	// running are the runs whose sessions are on the medium.
	running []*life.Run
	// heard says that programs have sent something, as they can even in a terminal with no template.
	heard   bool
	failure error
	// groups are the sessions'.
	groups []netip.Addr

	// clock is nil in real time. With one, again has the frames that it wants sent once more, and overran says that some were never read.
	clock   labclock.Clock
	again   []sentFrame
	overran bool

	courier courier
	sent    []sentFrame

	mu     sync.Mutex
	calls  []func()
	closed bool
}

// radio is the loop's side of one terminal's programs, and implements terminal.RealPrograms.
type radio struct {
	loop *loop
	node packet.Node
	// air and members are nil while it is unplugged.
	air     *air0.Socket
	members *air0.Members
	// machine is nil then too, and in real time.
	machine labclock.Machine
}

type sentFrame struct {
	from  *radio
	at    time.Duration
	on    frames.Interface
	bytes []byte
}

func newLoop(hosts []*host, clock labclock.Clock) (*loop, error) {
	poller, err := realtime.NewPoller()
	if err != nil {
		return nil, err
	}
	l := &loop{poller: poller, clock: clock, radios: map[int32]*radio{}, byNode: map[packet.Node]*radio{}}
	l.gps = newReceivers(l)
	l.courier.back = make(chan struct{}, 1)
	for _, h := range hosts {
		l.byNode[h.node] = &radio{loop: l, node: h.node}
		if err := l.plug(h); err != nil {
			poller.Close()
			return nil, err
		}
	}
	return l, nil
}

// plug has the loop carry the frames of a host that is open, until unplug.
func (l *loop) plug(h *host) error {
	r := l.byNode[h.node]
	r.air = h.air
	r.machine = h.machine
	if r.machine != nil {
		r.machine.OnRegroup(r.checkMembers)
	}
	r.air.Refused = func(receipt terminal.Receipt) {
		l.courier.refused = append(l.courier.refused, refusal{r.node, receipt})
	}
	r.members = air0.NewMembers(h.air, func(group netip.Addr, member bool) { l.engine.Terminal(r.node).SetProgramMember(group, member) })
	l.forgetMembers(h.node)
	for _, group := range l.groups {
		r.members.Follow(group)
	}
	l.radios[int32(h.air.Fd())] = r
	return errors.Join(l.poller.Add(h.air.Fd()), l.gps.plug(h))
}

// unplug must not be called while a turn holds frames.
func (l *loop) unplug(h *host) {
	r := l.byNode[h.node]
	if r.air == nil {
		return
	}
	l.flush()
	l.gps.unplug(h.node)
	l.poller.Forget(r.air.Fd())
	delete(l.radios, int32(r.air.Fd()))
	r.air = nil
	r.members = nil
	r.machine = nil
}

func (l *loop) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	l.gps.close()
	l.poller.Close()
}

// later has the loop call f. Any goroutine may use it.
func (l *loop) later(f func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed {
		l.calls = append(l.calls, f)
		l.poller.Ring()
	}
}

// replace puts a new engine in place. Its clock starts with the next run.
func (l *loop) replace(topology scenario.Topology) {
	l.engine = virtual.NewWithPrograms(topology, func(n packet.Node) terminal.Programs { return l.byNode[n] })
	l.gps.follow()
}

// follow keeps the terminals told of their programs' joins. It also looks now and then, at one terminal after another.
func (l *loop) follow(groups []netip.Addr) {
	l.groups = groups
	for _, r := range l.byNode {
		for _, group := range groups {
			r.members.Follow(group)
		}
		r.checkMembers()
		var timer *clock.Timer
		timer = clock.After(&l.engine.Queue, air0.RecheckInterval*time.Duration(r.node)/time.Duration(len(l.byNode)), func() {
			r.checkMembers()
			timer.Reset(air0.RecheckInterval)
		})
	}
}

func (r *radio) checkMembers() {
	if r.air == nil {
		return
	}
	if _, err := r.members.Check(); err != nil {
		r.loop.failure = err
	}
}

func (r *radio) Receive(on frames.Interface, frame []byte) { r.Deliver(on, frame, terminal.Receipt{}) }

func (r *radio) Deliver(on frames.Interface, frame []byte, receipt terminal.Receipt) {
	if r.air == nil {
		return
	}
	if r.machine != nil {
		r.machine.Receiving(frame)
	}
	r.loop.courier.waiting.add(r.air, on, frame, receipt, r.loop.engine.Queue.Now())
}

// run goes on from where the clock stands, until done or the end of ctx.
func (l *loop) run(ctx context.Context, done func() bool) (err error) {
	defer terminal.Catch(&err)
	defer context.AfterFunc(ctx, func() { l.later(func() {}) })()
	if l.clock != nil {
		return l.runOnClock(ctx, done)
	}
	l.origin = time.Now().Add(-l.engine.Queue.Now())
	defer l.flush()
	for !done() && l.failure == nil {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		timeout := time.Hour
		if next, ok := l.engine.Queue.Next(); ok {
			timeout = next - time.Since(l.origin)
		}
		events, err := l.poller.Wait(timeout)
		if err != nil {
			return err
		}
		l.turn(events)
	}
	return l.failure
}

// turn handles what programs have sent in order of time, each frame at the time when it left its radio0.
func (l *loop) turn(events []unix.EpollEvent) {
	now := time.Now()
	wall := now.Sub(l.origin)
	limit := wall
	if next, ok := l.engine.Queue.Next(); ok && next < wall {
		limit = min(wall, next+longestStep)
	}
	until, called := now.Add(limit-wall), false
	l.sent = l.sent[:0]
	for _, event := range events {
		r := l.radios[event.Fd]
		if r == nil {
			called = true
			continue
		}
		if event.Events&unix.EPOLLERR != 0 {
			r.air.WentDown()
		}
		frames, overrun, more := r.air.Peek(until)
		l.engine.Medium.LoseUnread(overrun)
		for _, f := range frames {
			if r.members.Notice(f.Bytes) {
				l.sent = append(l.sent, sentFrame{r, wall - f.Age(now), f.On, f.Bytes})
			}
		}
		if more && len(frames) > 0 {
			limit = min(limit, wall-frames[len(frames)-1].Age(now))
		}
	}
	slices.SortStableFunc(l.sent, func(a, b sentFrame) int { return cmp.Compare(a.at, b.at) })
	for _, f := range l.sent {
		l.advance(f.at)
		l.heard = true
		if f.at >= 0 {
			l.programsWaited(f.at, time.Since(l.origin))
		}
		l.engine.Terminal(f.from.node).ProgramSend(f.on, f.bytes)
	}
	for _, event := range events {
		if r := l.radios[event.Fd]; r != nil {
			if r.air.Release(); r.members.Doubted() {
				r.checkMembers()
			}
		}
	}
	l.advance(limit)
	if called {
		l.gps.serve(events)
		l.serve()
	}
	l.dispatch()
}

func (l *loop) advance(to time.Duration) {
	queue := &l.engine.Queue
	for next, ok := queue.Next(); ok && next <= to; next, ok = queue.Next() {
		l.flushBefore(next)
		late := max(time.Since(l.origin)-next, 0)
		for _, r := range l.running {
			r.MediumHandled(next, late)
		}
		queue.RunUntil(next)
	}
	l.flushBefore(to)
	queue.RunUntil(to)
}

func (l *loop) programsWaited(due, until time.Duration) {
	late := max(until-due, 0)
	for _, r := range l.running {
		r.TerminalHandled(due, late)
	}
}

func (l *loop) serve() {
	l.poller.Silence()
	l.mu.Lock()
	calls := l.calls
	l.calls = nil
	l.mu.Unlock()
	for _, f := range calls {
		f()
	}
}
