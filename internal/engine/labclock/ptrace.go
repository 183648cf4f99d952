//go:build linux && amd64

package labclock

import (
	"errors"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

const traceOptions = unix.PTRACE_O_TRACESECCOMP | unix.PTRACE_O_TRACESYSGOOD | unix.PTRACE_O_TRACEEXEC | unix.PTRACE_O_EXITKILL |
	unix.PTRACE_O_TRACECLONE | unix.PTRACE_O_TRACEFORK | unix.PTRACE_O_TRACEVFORK | unix.PTRACE_O_TRACEVFORKDONE

// The results with which the kernel marks an interrupted call, for itself. A program never sees them.
const (
	restartIfAsked   = -512 // ERESTARTSYS
	restartAlways    = -513 // ERESTARTNOINTR
	restartUnhandled = -514 // ERESTARTNOHAND
	restartByCall    = -516 // ERESTART_RESTARTBLOCK: by restart_syscall, unless a handler runs
)

// tracee is a thread's registers and memory, while it is stopped.
type tracee struct {
	id   int
	regs unix.PtraceRegs
}

func (t *tracee) ptrace(request int, address, data uintptr) error {
	_, _, errno := unix.RawSyscall6(unix.SYS_PTRACE, uintptr(request), uintptr(t.id), address, data, 0, 0)
	return errorOf(errno)
}

func (t *tracee) ptraceWith(request int, data unsafe.Pointer) error {
	_, _, errno := unix.RawSyscall6(unix.SYS_PTRACE, uintptr(request), uintptr(t.id), 0, uintptr(data), 0, 0)
	return errorOf(errno)
}

func errorOf(errno unix.Errno) error {
	if errno == 0 {
		return nil
	}
	return errno
}

// loadRegs fails only for a thread that has been killed.
func (t *tracee) loadRegs() bool {
	return t.ptraceWith(unix.PTRACE_GETREGS, unsafe.Pointer(&t.regs)) == nil
}

func (t *tracee) saveRegs() {
	_ = t.ptraceWith(unix.PTRACE_SETREGS, unsafe.Pointer(&t.regs)) // It has been killed.
}

func (t *tracee) eventMessage() (message int, ok bool) {
	err := t.ptraceWith(unix.PTRACE_GETEVENTMSG, unsafe.Pointer(&message))
	return message, err == nil
}

// arg is the register of a system call's argument, counted from 0.
func (t *tracee) arg(i int) *uint64 {
	r := &t.regs
	return [...]*uint64{&r.Rdi, &r.Rsi, &r.Rdx, &r.R10, &r.R8, &r.R9}[i]
}

// intArg is an argument of C's type int, whose register's upper half means nothing.
func (t *tracee) intArg(i int) int { return int(int32(*t.arg(i))) }

func (t *tracee) args() (all [6]uint64) {
	for i := range all {
		all[i] = *t.arg(i)
	}
	return all
}

func (t *tracee) copyMemory(call uintptr, address uint64, local []byte) bool {
	if len(local) == 0 {
		return true
	}
	near := unix.Iovec{Base: &local[0], Len: uint64(len(local))}
	far := unix.RemoteIovec{Base: uintptr(address), Len: len(local)}
	n, _, errno := unix.RawSyscall6(call, uintptr(t.id), uintptr(unsafe.Pointer(&near)), 1, uintptr(unsafe.Pointer(&far)), 1, 0)
	return errno == 0 && int(n) == len(local)
}

func (t *tracee) read(address uint64, to []byte) bool {
	return t.copyMemory(unix.SYS_PROCESS_VM_READV, address, to)
}

func (t *tracee) write(address uint64, from []byte) bool {
	return t.copyMemory(unix.SYS_PROCESS_VM_WRITEV, address, from)
}

// poke writes a word even where the program itself may not.
func (t *tracee) poke(address, word uint64) error {
	return t.ptrace(unix.PTRACE_POKEDATA, uintptr(address), uintptr(word))
}

// bytesOf is for a type with no pointers that is laid out as the kernel's.
func bytesOf[T any](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}

func load[T any](t *thread, address uint64) (value T, ok bool) {
	ok = t.read(address, bytesOf(&value))
	return value, ok
}

// store gives 0, or the kernel's result for a bad address.
func store[T any](t *thread, address uint64, value T) (result int64) {
	if !t.write(address, bytesOf(&value)) {
		return failure(unix.EFAULT)
	}
	return 0
}

// storeIfAsked is store for an address that may be null.
func storeIfAsked[T any](t *thread, address uint64, value T) (result int64) {
	if address == 0 {
		return 0
	}
	return store(t, address, value)
}

// waitStatus is how a thread stopped or ended.
type waitStatus uint32

func (s waitStatus) stopped() bool       { return s&0xff == 0x7f }
func (s waitStatus) signal() unix.Signal { return unix.Signal(s >> 8 & 0xff) }
func (s waitStatus) event() int          { return int(s >> 16) }

// exitCode is as a shell gives it.
func (s waitStatus) exitCode() int {
	if signal := int(s & 0x7f); signal != 0 {
		return 128 + signal
	}
	return int(s >> 8 & 0xff)
}

// collect takes a stop or an end of one of the calling thread's tracees, or of any for an id of -1. found is 0 if there is none yet.
func collect(id int) (found int, status waitStatus, err error) {
	const flags = unix.WNOHANG | unix.WALL | unix.WNOTHREAD
	n, _, errno := unix.RawSyscall6(unix.SYS_WAIT4, uintptr(id), uintptr(unsafe.Pointer(&status)), flags, 0, 0, 0)
	return int(n), status, errorOf(errno)
}

// awaitStatus is collect, with a wait.
func awaitStatus(id, flags int) (waitStatus, error) {
	for {
		var status unix.WaitStatus
		_, err := unix.Wait4(id, &status, unix.WALL|flags, nil)
		if !errors.Is(err, unix.EINTR) {
			return waitStatus(status), err
		}
	}
}

// silenceStops spares hoplab a SIGCHLD for each stop, which would cost more than the stop.
var silenceStops = sync.OnceFunc(func() {
	const noChildStop, maskSize = 1, 8
	var action struct{ handler, flags, restorer, mask uint64 }
	_, _, errno := unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(unix.SIGCHLD), 0, uintptr(unsafe.Pointer(&action)), maskSize, 0, 0)
	if errno == 0 {
		action.flags |= noChildStop
		_, _, _ = unix.RawSyscall6(unix.SYS_RT_SIGACTION, uintptr(unix.SIGCHLD), uintptr(unsafe.Pointer(&action)), 0, maskSize, 0, 0)
	}
})

// borrow gives hoplab a descriptor for one of a process's files. It must be closed before the process runs again.
func (p *process) borrow(fd int) (int, error) {
	handle, err := unix.PidfdOpen(p.id, 0)
	if err != nil {
		return -1, err
	}
	defer unix.Close(handle)
	return unix.PidfdGetfd(handle, fd, 0)
}
