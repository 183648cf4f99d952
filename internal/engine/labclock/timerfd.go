//go:build linux && amd64

package labclock

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"unsafe"

	"golang.org/x/sys/unix"
)

// timerfd is the lab's side of a program's. The kernel's is never set, and keeps a tag in place of its period. hoplab holds
// no descriptor for it, which would keep it in an epoll set after the program had closed it.
type timerfd struct {
	*interval
	tag int64
	// holder had it as fd when it was last seen.
	holder *process
	fd     int
}

// borrowTimerfd gives a descriptor for a process's timerfd, and its tag, which is 0 if it has never been set.
func (p *process) borrowTimerfd(fd int) (borrowed int, tag int64, err error) {
	borrowed, err = p.borrow(fd)
	if err != nil {
		return -1, 0, err
	}
	var kept unix.ItimerSpec
	if err := unix.TimerfdGettime(borrowed, &kept); err != nil {
		unix.Close(borrowed)
		return -1, 0, err
	}
	return borrowed, kept.Interval.Sec, nil
}

// leaveToKernel lets a call on a bad descriptor fail by itself. Any other error would leave a timer on the wall clock.
func (t *thread) leaveToKernel(err error) {
	if errors.Is(err, unix.EBADF) || errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTSOCK) {
		t.resume(0)
	} else if t.loadRegs() {
		t.refuse(fmt.Errorf("its timer or timeout cannot be put on the lab's clock: %w", err))
	}
}

func (t *thread) timerfdSettime() {
	const knownFlags = unix.TFD_TIMER_ABSTIME | unix.TFD_TIMER_CANCEL_ON_SET
	m := t.machine
	to, ok := t.loadSetting(*t.arg(2))
	if !ok || t.intArg(1)&^knownFlags != 0 {
		t.resume(0)
		return
	}
	borrowed, tag, err := t.process.borrowTimerfd(t.intArg(0))
	if err != nil {
		t.leaveToKernel(err)
		return
	}
	defer unix.Close(borrowed)
	timer := m.timerfds[tag]
	if timer == nil {
		m.clock.timerTags++
		timer = &timerfd{tag: m.clock.timerTags}
		timer.interval = m.newInterval(timer.fire)
		m.timerfds[timer.tag] = timer
	}
	timer.holder = t.process
	timer.fd = t.intArg(0)
	// This also takes back the expiries that have not been read.
	if err := unix.TimerfdSettime(borrowed, 0, &unix.ItimerSpec{Interval: unix.Timespec{Sec: timer.tag}}, nil); err != nil {
		t.leaveToKernel(err)
		return
	}
	base := fromNow
	if t.intArg(1)&unix.TFD_TIMER_ABSTIME != 0 {
		base, _ = baseOf(m.clock.proc.timerfdField(borrowed, "clockid:")) // A timerfd has no clock of CPU time.
	}
	before := timer.get()
	timer.set(base, to)
	timer.forgetIfOff()
	t.answer(storeIfAsked(t, *t.arg(3), before.spec()))
}

func (t *thread) timerfdGettime() {
	borrowed, tag, err := t.process.borrowTimerfd(t.intArg(0))
	if err != nil {
		t.leaveToKernel(err)
		return
	}
	unix.Close(borrowed)
	var current setting
	if timer := t.machine.timerfds[tag]; timer != nil {
		current = timer.get()
	}
	t.answer(store(t, *t.arg(1), current.spec()))
}

func (f *timerfd) forgetIfOff() {
	if !f.timer.Running() {
		delete(f.machine.timerfds, f.tag)
	}
}

func (f *timerfd) fire() {
	const setTicks = 0x40085400 // TFD_IOC_SET_TICKS
	defer f.forgetIfOff()
	borrowed, found := f.find()
	if !found {
		f.stop()
		return
	}
	defer unix.Close(borrowed)
	c := f.machine.clock
	ticks := uint64(c.proc.timerfdField(borrowed, "ticks:")) + 1
	if _, _, errno := unix.RawSyscall(unix.SYS_IOCTL, uintptr(borrowed), setTicks, uintptr(unsafe.Pointer(&ticks))); errno != 0 {
		c.fail(fmt.Errorf("a program on Terminal %s uses a timerfd, which in virtual time needs a kernel with CONFIG_CHECKPOINT_RESTORE: %w", f.machine.name, errno))
	}
}

// find borrows the timerfd from wherever it now is, since a program may have moved it, or left it to a child.
func (f *timerfd) find() (borrowed int, found bool) {
	borrowed, found = f.borrowFrom(f.holder, f.fd)
	for _, t := range f.machine.threads {
		if found || t.id != t.process.id {
			continue
		}
		entries, _ := os.ReadDir(fmt.Sprintf("/proc/%d/fd", t.id)) // One that has ended has none.
		for i := 0; i < len(entries) && !found; i++ {
			fd, _ := strconv.Atoi(entries[i].Name()) // Each is a number.
			borrowed, found = f.borrowFrom(t.process, fd)
		}
	}
	return borrowed, found
}

func (f *timerfd) borrowFrom(p *process, fd int) (borrowed int, found bool) {
	borrowed, tag, err := p.borrowTimerfd(fd)
	if err != nil {
		return -1, false
	}
	if tag != f.tag {
		unix.Close(borrowed)
		return -1, false
	}
	f.holder = p
	f.fd = fd
	return borrowed, true
}
