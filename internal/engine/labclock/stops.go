//go:build linux && amd64

package labclock

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"golang.org/x/sys/unix"
)

// handle acts on a stop or the end of a thread.
func (t *thread) handle(status waitStatus) {
	const leavingCall = unix.SIGTRAP | 0x80
	t.sleep.known = false
	t.state = free
	t.timer.Stop()
	if t.socketCall != nil {
		t.checkSending()
	}
	if t.machine.removed && status.stopped() {
		_ = unix.Kill(t.process.id, unix.SIGKILL) // It was born as the others were killed.
	}
	switch {
	case !status.stopped():
		t.ended(status)
	case status.event() == unix.PTRACE_EVENT_SECCOMP:
		t.enterCall()
	case status.signal() == leavingCall:
		t.leaveCall()
	case status.event() == unix.PTRACE_EVENT_STOP:
		t.paused(status.signal())
	case status.event() == unix.PTRACE_EVENT_EXEC:
		t.executed()
	case status.event() == unix.PTRACE_EVENT_VFORK_DONE:
		t.resume(0)
	case status.event() != 0:
		t.forked(status.event() == unix.PTRACE_EVENT_VFORK)
	case status.signal() == unix.SIGSEGV && t.readCounter():
		t.readClock(uptime, t.giveCounter)
	default:
		t.deliver(status.signal())
	}
	t.expired = false
	t.socketCall = nil
}

// callInfo is the kernel's struct ptrace_syscall_info, as far as the architecture.
type callInfo struct {
	_            uint32
	architecture uint32
}

func (t *thread) enterCall() {
	var info callInfo
	_, _, errno := unix.RawSyscall6(unix.SYS_PTRACE, unix.PTRACE_GET_SYSCALL_INFO, uintptr(t.id), unsafe.Sizeof(info), uintptr(unsafe.Pointer(&info)), 0, 0)
	if errno != 0 || !t.loadRegs() || t.machine.removed {
		return
	}
	r, known := rules[t.regs.Orig_rax]
	switch {
	case info.architecture != unix.AUDIT_ARCH_X86_64 || t.regs.Orig_rax&foreignCalls != 0:
		t.refuse(errNot64Bit)
	case t.machine.stamps && !t.process.stamped && !isVsyscall(t.regs.Rip):
		t.addStampFilter()
	case known:
		r.enter(t)
	default: // The program's own filter asks for a tracer, and has none.
		t.answer(failure(unix.ENOSYS))
	}
}

func (t *thread) leaveCall() {
	leaving := t.leaving
	t.leaving = nil
	if t.expired && t.socketCall != nil {
		t.timeSocketOut()
	}
	if leaving != nil && t.loadRegs() {
		leaving()
	}
	t.resume(0)
}

// deliver passes a signal on. Under a tracer even one that is ignored makes some calls fail with EINTR, so those begin again.
func (t *thread) deliver(signal unix.Signal) {
	interruptedCall := t.loadRegs() && int64(t.regs.Orig_rax) >= 0 && int64(t.regs.Rax) == failure(unix.EINTR)
	if interruptedCall && !t.catches(signal) {
		result := int64(restartUnhandled)
		t.regs.Rax = uint64(result)
		t.saveRegs()
		if timeoutOptionOf(t.regs.Orig_rax) != 0 {
			t.machine.escaped("restart", t.name(), "was sent a signal that it does not handle, which began a socket's timeout again")
		}
	}
	if t.wasCutShort() && t.ignores(signal) {
		t.machine.escaped("short", t.name(), "was sent a signal that it ignores, which may have cut a long write or read short")
	}
	t.resume(signal)
}

// refuse ends the run, since the program would otherwise go wrong unseen.
func (t *thread) refuse(cause error) {
	t.machine.clock.fail(fmt.Errorf("%s on Terminal %s: %w", t.name(), t.machine.name, cause))
	_ = unix.Kill(t.process.id, unix.SIGKILL) // The error is that it has ended.
}

// paused is a stop at a thread's birth, at the tracer's request, or by a signal that suspends its process.
func (t *thread) paused(signal unix.Signal) {
	if t.expired && t.socketCall != nil {
		t.timeSocketOut()
	}
	if signal == unix.SIGTRAP {
		t.resume(0)
		return
	}
	t.state = suspended
	_ = t.ptrace(unix.PTRACE_LISTEN, 0, 0) // It has been killed, and its end is yet to be collected.
}

func (t *thread) forked(waitsForChild bool) {
	id, ok := t.eventMessage()
	if !ok {
		return
	}
	c := t.machine.clock
	p := t.process
	if errors.Is(unix.Tgkill(p.id, id, 0), unix.ESRCH) {
		p = &process{id: id, stamped: p.stamped}
	}
	child := t.machine.addThread(id, p)
	if status, stopped := c.early[id]; stopped {
		delete(c.early, id)
		child.handle(status)
	}
	if waitsForChild {
		t.state = vforking
	}
	t.resume(0)
}

// executed is told of a new program in a process. Whichever thread asked for it now has the process's own ID.
func (t *thread) executed() {
	c := t.machine.clock
	former, _ := t.eventMessage()
	if old := c.threads[former]; old != nil && old != t {
		old.forget()
	}
	c.proc.release(&t.files)
	t.leaving = nil
	t.interrupted = nil
	t.process.deleteTimers()
	if t.machine.removed {
		return
	}
	in, err := newInjector(t.id)
	if err == nil {
		err = in.showFace(t.machine.face)
	}
	if err == nil {
		err = in.restore()
	}
	switch {
	case err == nil:
		t.resume(0)
	case errors.Is(err, errEnded):
		t.ended(in.end)
	case !errors.Is(err, unix.ESRCH):
		t.refuse(err)
	}
}

func (t *thread) ended(status waitStatus) {
	m := t.machine
	c := m.clock
	p := t.process
	t.forget()
	if t.id != p.id {
		return
	}
	p.deleteTimers()
	if p.alarm != nil {
		p.alarm.stop()
	}
	m.regrouped = m.joined
	if p.visitor {
		m.visitors--
		c.pace.visitors--
	}
	if p.exited != nil {
		p.exited <- status.exitCode()
		c.news = true
	} else {
		c.unreaped = append(c.unreaped, p.id)
	}
	c.unreaped = slices.DeleteFunc(c.unreaped, func(pid int) bool {
		if c.threads[pid] != nil || errors.Is(unix.Kill(pid, 0), unix.ESRCH) {
			return true
		}
		found, _ := unix.Wait4(pid, nil, unix.WNOHANG, nil) // The error is that it still has its parent.
		return found == pid
	})
}

// kill wakes every machine if the signal may be for another's programs.
func (t *thread) kill() {
	c := t.machine.clock
	target := t.intArg(0)
	known := c.threads[max(target, -target)]
	if t.intArg(1) != 0 && target != 0 && (target == -1 || known != nil && known.machine != t.machine) {
		t.follow(func(int64) { c.wakeAll() })
		c.wakeAll()
		return
	}
	t.resume(0)
}

func (c *tracer) wakeAll() {
	for m := range c.machines {
		m.Wake()
	}
}

// audit collects the stops that nobody was looking for.
func (c *tracer) audit() {
	for range len(c.threads) {
		id, status, err := collect(-1)
		if id <= 0 || err != nil {
			return
		}
		t := c.threads[id]
		if t == nil {
			c.early[id] = status
			continue
		}
		if t.machine.awake {
			t.handle(status)
			return
		}
		t.machine.wokeUnseen(t.name())
		t.machine.Wake()
		t.handle(status)
	}
}

// reapAll waits for the end of every tracee, all of which have been killed or are about to be born.
func (c *tracer) reapAll() {
	for id := range c.early {
		_ = unix.Kill(id, unix.SIGKILL) // The error is that it has ended.
	}
	for len(c.threads) > 0 {
		var status unix.WaitStatus
		id, err := unix.Wait4(-1, &status, unix.WALL|unix.WNOTHREAD, nil)
		switch {
		case errors.Is(err, unix.EINTR):
		case err != nil:
			return
		case waitStatus(status).stopped():
			_ = unix.Kill(id, unix.SIGKILL) // The error is that it has ended.
		case c.threads[id] != nil:
			c.threads[id].ended(waitStatus(status))
		}
	}
}
