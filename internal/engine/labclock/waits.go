//go:build linux && amd64

package labclock

import (
	"time"

	"golang.org/x/sys/unix"
)

// unit is how a call is given its timeout.
type unit int

const (
	timespec unit = iota
	timeval
	milliseconds
)

// timeout describes a call that waits for at most some time.
type timeout struct {
	arg  int
	unit unit
	base timeBase
	// result is the error when the time has passed. With none, the call gives 0.
	result unix.Errno
	// countsDown says that the call leaves the time that was left in its argument.
	countsDown bool
	// emptiesSets is for select, which must say that no file is ready.
	emptiesSets bool
	// restarts says that the call answers a signal in the same way with a timeout as with none.
	restarts bool
	// sleeps says that the call waits for nothing else. If it is interrupted, the time that was left goes in the next argument.
	sleeps bool
}

// wait is such a call under way, with its timeout taken out.
type wait struct {
	timeout
	call     uint64
	args     [6]uint64
	deadline time.Duration
}

func timed(how timeout) rule {
	stops := notNull(how.arg)
	if how.unit == milliseconds {
		stops = positive(how.arg)
	}
	return on(func(t *thread) { t.beginWait(how) }, stops)
}

func (t *thread) nanosleep() { t.beginWait(timeout{arg: 0, sleeps: true}) }

func (t *thread) clockNanosleep() {
	base, ok := baseOf(t.intArg(0))
	if !ok {
		t.resume(0)
		return
	}
	if t.intArg(1)&unix.TIMER_ABSTIME == 0 {
		base = fromNow
	}
	t.beginWait(timeout{arg: 2, base: base, sleeps: true})
}

const (
	futexWait, futexLockPI, futexWaitBitset, futexWaitRequeuePI, futexLockPI2 = 0, 6, 9, 11, 13

	futexCommand, futexUnixTime = 0x7f, 0x100
)

var timedFutexCommands = []uint32{futexWait, futexLockPI, futexWaitBitset, futexWaitRequeuePI, futexLockPI2}

func (t *thread) futex() {
	command := t.intArg(1) & futexCommand
	how := timeout{arg: 3, base: uptime, result: unix.ETIMEDOUT, restarts: command != futexWait && command != futexWaitBitset}
	switch {
	case command == futexWait:
		how.base = fromNow
	case command == futexLockPI, t.intArg(1)&futexUnixTime != 0:
		how.base = unixTime
	}
	t.beginWait(how)
}

// futexWithClock is for the calls whose timeout is followed by its clock.
func futexWithClock(arg int) func(*thread) {
	return func(t *thread) {
		base, ok := baseOf(t.intArg(arg + 1))
		if !ok {
			t.resume(0)
			return
		}
		t.beginWait(timeout{arg: arg, base: base, result: unix.ETIMEDOUT, restarts: true})
	}
}

// beginWait leaves to the kernel a timeout that is malformed, and one that means not to wait.
func (t *thread) beginWait(how timeout) {
	value, ok := t.timeoutValue(how)
	if !ok || value == 0 && how.base == fromNow && !how.sleeps {
		t.resume(0)
		return
	}
	t.enterWait(&wait{timeout: how, call: t.regs.Orig_rax, args: t.args(), deadline: t.machine.deadline(how.base, value)})
}

func (t *thread) timeoutValue(how timeout) (value time.Duration, ok bool) {
	if how.unit == milliseconds {
		return time.Duration(t.intArg(how.arg)) * time.Millisecond, t.intArg(how.arg) > 0
	}
	given, readable := load[unix.Timespec](t, *t.arg(how.arg))
	if how.unit == timeval { // select takes any number of microseconds.
		given = unix.Timespec{Sec: given.Sec + given.Nsec/1e6, Nsec: given.Nsec % 1e6 * 1000}
	}
	value, ok = spanOf(given)
	return value, ok && readable
}

func (t *thread) enterWait(w *wait) {
	t.regs.Orig_rax = w.call
	switch {
	case w.sleeps:
		t.regs.Orig_rax = unix.SYS_PAUSE
	case w.unit == milliseconds:
		*t.arg(w.arg) = ^uint64(0)
	default:
		*t.arg(w.arg) = 0
	}
	t.saveRegs()
	t.due = t.interrupt
	t.timer.ResetAt(w.deadline)
	t.follow(func(result int64) { t.leaveWait(w, result) })
}

// leaveWait makes the call look as if the kernel had kept its timeout. A program may count on its registers being as it left them.
func (t *thread) leaveWait(w *wait, result int64) {
	t.regs.Orig_rax = w.call
	*t.arg(w.arg) = w.args[w.arg]
	left := t.machine.left(w.deadline)
	switch {
	case !isInterruption(result):
	case t.expired:
		result = failure(w.result)
		if w.emptiesSets {
			t.emptySets()
		}
	case !w.restarts:
		result = restartByCall
		t.interrupted = w
		if w.sleeps && w.base == fromNow {
			storeIfAsked(t, w.args[w.arg+1], timespecOf(left))
		}
	}
	if w.countsDown && w.unit == timeval {
		store(t, w.args[w.arg], timevalOf(left))
	} else if w.countsDown {
		store(t, w.args[w.arg], timespecOf(left))
	}
	t.regs.Rax = uint64(result)
	t.saveRegs()
}

func isInterruption(result int64) bool {
	switch result {
	case failure(unix.EINTR), restartIfAsked, restartAlways, restartUnhandled, restartByCall:
		return true
	}
	return false
}

// restartSyscall goes on with a wait after a signal that ran no handler. Under a tracer even an ignored one interrupts.
func (t *thread) restartSyscall() {
	w := t.interrupted
	t.interrupted = nil
	if w == nil || w.args != t.args() {
		t.resume(0)
		return
	}
	t.enterWait(w)
}

func (t *thread) emptySets() {
	const usualSize = 1024
	files := t.intArg(0)
	if files > usualSize { // The kernel looks no further than the process's table, and the sets may be no larger.
		files = min(files, t.tableSize())
	}
	nothing := make([]byte, (files+63)/64*8)
	for set := 1; set <= 3; set++ {
		if address := *t.arg(set); address != 0 {
			t.write(address, nothing)
		}
	}
}
