//go:build linux && amd64

package labclock

import (
	"time"

	"golang.org/x/sys/unix"
)

// This file is about the calls that move their data in parts, and sleep between them.

// followToEnd lets the tracer tell a call's later sleeps from those of the next call.
func (t *thread) followToEnd() { t.follow(func(int64) {}) }

// sending is a run of sleeps in writes to a TCP socket with a timeout. Writes do not stop, so they may be one call or many.
type sending struct {
	// deadline is that of the first sleep.
	deadline time.Duration
	repeated bool
}

// checkSending is for when a sleep in a call on a socket has ended.
func (t *thread) checkSending() {
	if t.sending.repeated && t.machine.clock.Now() > t.sending.deadline {
		t.machine.escaped("parts", t.name(), "waited to write to TCP for longer than its socket's timeout, which may have begun again with each part of one write")
	}
}

// wasCutShort reports whether the call that a stopped thread has just left would have waited to move more, but for a signal.
func (t *thread) wasCutShort() bool {
	moved := int64(t.regs.Rax)
	if moved <= 0 || uint64(moved) >= t.wholeSize() {
		return false
	}
	borrowed, err := t.process.borrow(t.intArg(0))
	if err != nil {
		return true
	}
	defer unix.Close(borrowed)
	flags, _ := unix.FcntlInt(uintptr(borrowed), unix.F_GETFL, 0) // It cannot fail on an open file.
	return flags&unix.O_NONBLOCK == 0
}

// wholeSize is how much the thread's call waits to move. It is 0 for one that is content with a part.
func (t *thread) wholeSize() uint64 {
	const waitFlags = unix.MSG_WAITALL | unix.MSG_DONTWAIT
	switch call := t.regs.Orig_rax; {
	case call == unix.SYS_WRITE,
		call == unix.SYS_SENDTO && t.intArg(3)&unix.MSG_DONTWAIT == 0,
		call == unix.SYS_SENDMMSG && t.intArg(3)&unix.MSG_DONTWAIT == 0,
		call == unix.SYS_RECVFROM && t.intArg(3)&waitFlags == unix.MSG_WAITALL:
		return *t.arg(2)
	case call == unix.SYS_SENDFILE:
		return *t.arg(3)
	case call == unix.SYS_WRITEV:
		return t.vectorSize(*t.arg(1), *t.arg(2))
	case call == unix.SYS_SENDMSG && t.intArg(2)&unix.MSG_DONTWAIT == 0,
		call == unix.SYS_RECVMSG && t.intArg(2)&waitFlags == unix.MSG_WAITALL:
		message, _ := load[messageHeader](t, *t.arg(1)) // If it cannot be read, it has no data.
		return t.vectorSize(message.vector, message.vectorLength)
	}
	return 0
}

func (t *thread) vectorSize(address, length uint64) (size uint64) {
	const longest = 1024
	for i := range min(length, longest) {
		part, _ := load[struct{ _, size uint64 }](t, address+i*unix.SizeofIovec) // If it cannot be read, it is empty.
		size += part.size
	}
	return size
}
