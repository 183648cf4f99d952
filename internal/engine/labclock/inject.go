//go:build linux && amd64

package labclock

import (
	"errors"
	"fmt"
	"unsafe"

	"golang.org/x/sys/unix"
)

var (
	errNot64Bit = errors.New("it is a 32-bit program or makes 32-bit calls, which cannot run in virtual time")
	errEnded    = errors.New("it was killed as it started")
)

// Code that makes the call whose number is in ebx, as little-endian words. The end of execve would overwrite eax.
const (
	callOnce    = 0xcc_050f_d889   // mov eax, ebx; syscall; int3
	callForever = 0xfaeb_050f_d889 // mov eax, ebx; syscall; jmp back
)

// injector makes system calls in a program that is stopped before its first instruction.
type injector struct {
	tracee
	// first are its own registers, and code the word that it has where they point.
	first unix.PtraceRegs
	code  uint64
	// end is how it ended, once a call has given errEnded.
	end waitStatus
}

func newInjector(id int) (*injector, error) {
	const segment64Bit = 0x33
	in := &injector{tracee: tracee{id: id}}
	if !in.loadRegs() {
		return nil, unix.ESRCH
	}
	if in.regs.Cs != segment64Bit {
		return nil, errNot64Bit
	}
	in.first = in.regs
	if _, err := unix.PtracePeekText(id, uintptr(in.first.Rip), bytesOf(&in.code)); err != nil {
		return nil, err
	}
	return in, in.poke(in.first.Rip, callOnce)
}

func (in *injector) prepare(call uint64, args ...uint64) {
	in.regs = in.first
	in.regs.Rbx = call
	for i, value := range args {
		*in.arg(i) = value
	}
	in.saveRegs()
}

func (in *injector) call(call uint64, args ...uint64) (result uint64, err error) {
	in.prepare(call, args...)
	for signal := unix.Signal(0); signal != unix.SIGTRAP; {
		_ = in.ptrace(unix.PTRACE_CONT, 0, uintptr(signal)) // If it has been killed, the wait says so.
		status, err := in.await()
		if err != nil {
			return 0, err
		}
		signal = 0
		if status.event() == 0 {
			signal = status.signal()
		}
	}
	if !in.loadRegs() {
		return 0, unix.ESRCH
	}
	if errno := -int64(in.regs.Rax); errno > 0 && errno < 4096 {
		return 0, unix.Errno(errno)
	}
	return in.regs.Rax, nil
}

func (in *injector) await() (waitStatus, error) {
	status, err := awaitStatus(in.id, unix.WNOTHREAD)
	if err == nil && !status.stopped() {
		in.end = status
		err = errEnded
	}
	return status, err
}

// restore leaves the program as it was found.
func (in *injector) restore() error {
	in.regs = in.first
	in.regs.Orig_rax = ^uint64(0)
	in.regs.Rax = 0
	in.saveRegs()
	return in.poke(in.first.Rip, in.code)
}

// park prepares a child that has asked the calling thread to trace it, and leaves it asleep for another thread to seize.
func park(pid int, f *face, filter []unix.SockFilter) (*injector, error) {
	child := injector{tracee: tracee{id: pid}}
	if _, err := child.await(); err != nil {
		return nil, err
	}
	in, err := newInjector(pid)
	if err != nil {
		return nil, err
	}
	if err := in.showFace(f); err != nil {
		return nil, fmt.Errorf("giving it the lab's clock: %w", err)
	}
	if _, err := in.call(unix.SYS_PRCTL, unix.PR_SET_TSC, unix.PR_TSC_SIGSEGV); err != nil {
		return nil, fmt.Errorf("taking the processor's time stamp counter from it: %w", err)
	}
	if err := in.installFilter(filter); err != nil {
		return nil, fmt.Errorf("giving it a seccomp filter: %w", err)
	}
	// A thread that is let go then waits for the tracer to give way, so that many run in one turn.
	_ = unix.SchedSetAttr(pid, &unix.SchedAttr{Policy: unix.SCHED_BATCH, Nice: niceness()}, 0) // It only makes the run faster.
	in.prepare(unix.SYS_PAUSE)
	return in, errors.Join(in.poke(in.first.Rip, callForever), in.ptrace(unix.PTRACE_DETACH, 0, 0))
}

// niceness is the calling thread's.
func niceness() int32 {
	priority, _ := unix.Getpriority(unix.PRIO_PROCESS, 0) // It cannot fail for oneself.
	return int32(20 - priority)
}

// installFilter passes the filter below the stack pointer, where a new program has nothing.
func (in *injector) installFilter(program []unix.SockFilter) error {
	text := unsafe.Slice((*byte)(unsafe.Pointer(&program[0])), len(program)*unix.SizeofSockFilter)
	textAt := in.first.Rsp - uint64(len(text))
	header := [2]uint64{uint64(len(program)), textAt}
	headerAt := textAt - uint64(unsafe.Sizeof(header))
	if !in.write(textAt, text) || !in.write(headerAt, bytesOf(&header)) {
		return unix.EFAULT
	}
	// Without this, a program that has given up its privileges could be given no further filter.
	if _, err := in.call(unix.SYS_PRCTL, unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	_, err := in.call(unix.SYS_SECCOMP, unix.SECCOMP_SET_MODE_FILTER, unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW, headerAt)
	return err
}

// seize makes the calling thread the tracer of a parked program, which it leaves stopped at its first instruction.
func (in *injector) seize() error {
	if err := errors.Join(in.ptrace(unix.PTRACE_SEIZE, 0, traceOptions), in.ptrace(unix.PTRACE_INTERRUPT, 0, 0)); err != nil {
		if found, _ := unix.Wait4(in.id, nil, unix.WNOHANG, nil); found == in.id {
			return errEnded
		}
		return err
	}
	if _, err := in.await(); err != nil {
		return err
	}
	return in.restore()
}
