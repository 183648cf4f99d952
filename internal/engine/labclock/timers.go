//go:build linux && amd64

package labclock

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/clock"
)

// interval is a program's timer, which may repeat.
type interval struct {
	machine *machine
	timer   *clock.Timer
	period  time.Duration
}

// setting is a timer's first time, which is 0 if it is off, and its period.
type setting struct{ first, period time.Duration }

func (m *machine) newInterval(fire func()) *interval {
	i := &interval{machine: m}
	i.timer = m.clock.queue.NewTimer(func() {
		if i.period > 0 {
			i.timer.Reset(max(i.period, slack))
		}
		m.Wake()
		fire()
	})
	return i
}

func (i *interval) stop() { i.timer.Stop() }

func (i *interval) set(base timeBase, to setting) {
	i.period = min(to.period, forever)
	if to.first == 0 {
		i.stop()
	} else {
		i.timer.ResetAt(i.machine.deadline(base, to.first))
	}
}

// get may be called on nil.
func (i *interval) get() setting {
	switch {
	case i == nil:
		return setting{}
	case !i.timer.Running():
		return setting{period: i.period}
	}
	return setting{max(i.machine.left(i.timer.Due()), time.Microsecond), i.period}
}

func (s setting) spec() unix.ItimerSpec {
	return unix.ItimerSpec{Value: timespecOf(s.first), Interval: timespecOf(s.period)}
}

func (s setting) itimerval() unix.Itimerval {
	return unix.Itimerval{Value: timevalOf(s.first), Interval: timevalOf(s.period)}
}

// loadSetting is false for one that the kernel would refuse.
func (t *thread) loadSetting(address uint64) (s setting, ok bool) {
	given, readable := load[unix.ItimerSpec](t, address)
	first, goodFirst := spanOf(given.Value)
	period, goodPeriod := spanOf(given.Interval)
	return setting{first, period}, readable && goodFirst && goodPeriod
}

// setAlarm gives what the process's timer for SIGALRM was before.
func (t *thread) setAlarm(to setting) setting {
	p := t.process
	if p.alarm == nil {
		p.alarm = t.machine.newInterval(func() {
			_ = unix.Kill(p.id, unix.SIGALRM) // The error is that it has ended.
		})
	}
	before := p.alarm.get()
	p.alarm.set(fromNow, to)
	return before
}

func (t *thread) alarm() {
	before := t.setAlarm(setting{first: time.Duration(uint32(*t.arg(0))) * time.Second})
	seconds := int64(before.first.Round(time.Second) / time.Second)
	if before.first > 0 {
		seconds = max(seconds, 1)
	}
	t.answer(seconds)
}

func (t *thread) setitimer() {
	given, readable := load[unix.Itimerval](t, *t.arg(1))
	first, goodFirst := spanOfTimeval(given.Value)
	period, goodPeriod := spanOfTimeval(given.Interval)
	if *t.arg(1) != 0 && !readable || !goodFirst || !goodPeriod {
		t.resume(0)
		return
	}
	before := t.setAlarm(setting{first, period})
	t.answer(storeIfAsked(t, *t.arg(2), before.itimerval()))
}

func (t *thread) getitimer() {
	t.answer(store(t, *t.arg(1), t.process.alarm.get().itimerval()))
}

// posixTimer is one from timer_create. The kernel has it too, but never sets it.
type posixTimer struct {
	*interval
	base timeBase
}

// sigevent is the start of the kernel's structure.
type sigevent struct {
	value                  uint64
	signal, notify, thread int32
}

// timerSignal is the kernel's siginfo_t for a timer.
type timerSignal struct {
	signal, _, code, _, timer, _ int32
	value                        uint64
	_                            [96]byte
}

func (t *thread) timerCreate() {
	base, ok := baseOf(t.intArg(0))
	if !ok {
		t.resume(0)
		return
	}
	t.follow(func(result int64) {
		if result != 0 {
			return
		}
		id, _ := load[int32](t, *t.arg(2)) // The kernel has just written it.
		event, given := load[sigevent](t, *t.arg(1))
		if !given {
			event = sigevent{value: uint64(id), signal: int32(unix.SIGALRM)}
		}
		p := t.process
		if p.timers == nil {
			p.timers = map[int32]*posixTimer{}
		}
		p.timers[id] = &posixTimer{t.machine.newInterval(func() { p.notify(id, event) }), base}
	})
}

// notify sends what the kernel would for a timer. It fails only if the process has ended, or has too many signals pending.
func (p *process) notify(timer int32, event sigevent) {
	const notifyNobody, notifyThread, fromTimer = 1, 4, -2
	info := timerSignal{signal: event.signal, code: fromTimer, timer: timer, value: event.value}
	switch event.notify {
	case notifyNobody:
	case notifyThread:
		_, _, _ = unix.RawSyscall6(unix.SYS_RT_TGSIGQUEUEINFO, uintptr(p.id), uintptr(event.thread), uintptr(event.signal), uintptr(unsafe.Pointer(&info)), 0, 0)
	default:
		_, _, _ = unix.RawSyscall(unix.SYS_RT_SIGQUEUEINFO, uintptr(p.id), uintptr(event.signal), uintptr(unsafe.Pointer(&info)))
	}
}

func (t *thread) timerSettime() {
	timer := t.process.timers[int32(t.intArg(0))]
	to, ok := t.loadSetting(*t.arg(2))
	if timer == nil || !ok {
		t.resume(0)
		return
	}
	base := fromNow
	if t.intArg(1)&unix.TIMER_ABSTIME != 0 {
		base = timer.base
	}
	before := timer.get()
	timer.set(base, to)
	t.answer(storeIfAsked(t, *t.arg(3), before.spec()))
}

func (t *thread) timerGettime() {
	timer := t.process.timers[int32(t.intArg(0))]
	if timer == nil {
		t.resume(0)
		return
	}
	t.answer(store(t, *t.arg(1), timer.get().spec()))
}

func (t *thread) timerDelete() {
	id := int32(t.intArg(0))
	if timer := t.process.timers[id]; timer != nil {
		timer.stop()
		delete(t.process.timers, id)
	}
	t.resume(0)
}

func (p *process) deleteTimers() {
	for _, timer := range p.timers {
		timer.stop()
	}
	p.timers = nil
}
