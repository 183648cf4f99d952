//go:build linux && amd64

package labclock

import (
	"os"
	"regexp"
	"strconv"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// timeBase is what a time counts from.
type timeBase int

const (
	fromNow timeBase = iota
	uptime
	unixTime
)

// baseOf is false for a clock of CPU time, which stays the kernel's, and for one that does not exist.
func baseOf(clockID int) (base timeBase, ok bool) {
	switch clockID {
	case unix.CLOCK_REALTIME, unix.CLOCK_REALTIME_COARSE, unix.CLOCK_REALTIME_ALARM, unix.CLOCK_TAI:
		return unixTime, true
	case unix.CLOCK_MONOTONIC, unix.CLOCK_MONOTONIC_COARSE, unix.CLOCK_MONOTONIC_RAW, unix.CLOCK_BOOTTIME, unix.CLOCK_BOOTTIME_ALARM:
		return uptime, true
	}
	return fromNow, false
}

// now is the machine's own time, which its programs' readings may have put a little ahead of the lab's.
func (m *machine) now() time.Duration {
	if m.removed {
		return m.clock.Now()
	}
	return max(m.face.now(), m.clock.Now())
}

// deadline is the lab's time at which a program's timeout ends.
func (m *machine) deadline(base timeBase, value time.Duration) time.Duration {
	now := m.now()
	switch base {
	case uptime:
		value -= uptimeAtStart + now
	case unixTime:
		value -= m.clock.epoch + now
	}
	return now + min(max(value, 0), forever) + slack
}

// left is how long a timeout has to go.
func (m *machine) left(deadline time.Duration) time.Duration { return max(deadline-slack-m.now(), 0) }

// spanOf is false for a time that the kernel would refuse.
func spanOf(value unix.Timespec) (span time.Duration, ok bool) {
	const mostSeconds = 1 << 33
	ok = value.Sec >= 0 && value.Nsec >= 0 && value.Nsec < 1e9
	return time.Duration(min(value.Sec, mostSeconds))*time.Second + time.Duration(value.Nsec), ok
}

func spanOfTimeval(value unix.Timeval) (span time.Duration, ok bool) {
	span, ok = spanOf(unix.Timespec{Sec: value.Sec, Nsec: value.Usec * 1000})
	return span, ok && value.Usec >= 0 && value.Usec < 1e6
}

func timespecOf(span time.Duration) unix.Timespec { return unix.NsecToTimespec(int64(span)) }

func timevalOf(span time.Duration) unix.Timeval {
	return unix.NsecToTimeval(int64(span.Truncate(time.Microsecond)))
}

// readClock calls then with the time, at once if the reading is free.
func (t *thread) readClock(base timeBase, then func(now time.Duration)) {
	m := t.machine
	if m.removed {
		return
	}
	now, free := m.face.read()
	if !free {
		t.watchesClock()
		t.hold(m.now()-m.clock.Now(), func() { t.readClock(base, then) })
		return
	}
	if base == unixTime {
		now += m.clock.epoch - uptimeAtStart
	}
	then(now)
}

func (t *thread) clockGettime() {
	base, ok := baseOf(t.intArg(0))
	if !ok {
		t.resume(0)
		return
	}
	t.readClock(base, func(now time.Duration) { t.answer(store(t, *t.arg(1), timespecOf(now))) })
}

func (t *thread) gettimeofday() {
	t.readClock(unixTime, func(now time.Duration) {
		var zone [2]int32
		t.answer(min(storeIfAsked(t, *t.arg(0), timevalOf(now)), storeIfAsked(t, *t.arg(1), zone)))
	})
}

func (t *thread) time() {
	t.readClock(unixTime, func(now time.Duration) {
		seconds := int64(now / time.Second)
		if result := storeIfAsked(t, *t.arg(0), seconds); result != 0 {
			seconds = result
		}
		t.answer(seconds)
	})
}

// amend lets a call go ahead, and has edit put the time in what it gave.
func (t *thread) amend(base timeBase, edit func(now time.Duration)) {
	t.readClock(base, func(now time.Duration) {
		t.follow(func(result int64) {
			if result >= 0 {
				edit(now)
			}
		})
	})
}

func (t *thread) times() {
	const tick = 10 * time.Millisecond
	t.amend(uptime, func(now time.Duration) {
		t.regs.Rax = uint64(now / tick)
		t.saveRegs()
	})
}

func (t *thread) sysinfo() {
	t.amend(uptime, func(now time.Duration) { store(t, *t.arg(0), int64(now/time.Second)) })
}

// adjtimex can read the clock, but not steer it.
func adjtimex(arg int) func(*thread) {
	const readsOffset, inNanoseconds = 0xa001, 0x2000 // ADJ_OFFSET_SS_READ, STA_NANO
	return func(t *thread) {
		asked, ok := load[unix.Timex](t, *t.arg(arg))
		if ok && asked.Modes != 0 && asked.Modes != readsOffset {
			deny("setting the clock", unix.EPERM)(t)
			return
		}
		t.amend(unixTime, func(now time.Duration) {
			given, _ := load[unix.Timex](t, *t.arg(arg)) // The kernel has just written it.
			given.Time = timevalOf(now)
			if given.Status&inNanoseconds != 0 {
				given.Time.Usec = int64(now % time.Second)
			}
			store(t, *t.arg(arg), given)
		})
	}
}

// readCounter steps over an rdtsc or rdtscp, if that is what the thread's SIGSEGV is for.
func (t *thread) readCounter() bool {
	const fromKernel = 0x80
	var info unix.Siginfo
	if t.ptraceWith(unix.PTRACE_GETSIGINFO, unsafe.Pointer(&info)) != nil || info.Code != fromKernel || !t.loadRegs() {
		return false
	}
	var code [3]byte
	switch {
	case t.read(t.regs.Rip, code[:2]) && code == [3]byte{0x0f, 0x31}:
		t.regs.Rip += 2
	case t.read(t.regs.Rip, code[:]) && code == [3]byte{0x0f, 0x01, 0xf9}:
		t.regs.Rip += 3
		t.regs.Rcx = 0
	default:
		return false
	}
	return true
}

// giveCounter ends the instruction that readCounter has found.
func (t *thread) giveCounter(now time.Duration) {
	ticks := uint64(float64(now) * ticksPerNanosecond())
	t.regs.Rax = ticks & (1<<32 - 1)
	t.regs.Rdx = ticks >> 32
	t.saveRegs()
	t.resume(0)
}

// ticksPerNanosecond is the counter's real rate, which a program may know. On x86 the kernel's BogoMIPS are twice its megahertz.
var ticksPerNanosecond = sync.OnceValue(func() float64 {
	text, _ := os.ReadFile("/proc/cpuinfo") // Without it, any rate will do.
	match := regexp.MustCompile(`bogomips\s*: ([0-9.]+)`).FindSubmatch(text)
	if match == nil {
		return 1
	}
	bogomips, _ := strconv.ParseFloat(string(match[1]), 64) // The pattern has matched a number.
	return bogomips / 2000
})
