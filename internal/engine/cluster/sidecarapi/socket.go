//go:build linux

package sidecarapi

import (
	"errors"
	"io"
	"net"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// deadAfter is how long a peer's kernel can be silent, or its buffer full, before the stream fails.
const deadAfter = 15 * time.Second

// Watch has the kernel notice a peer that has gone, so that an idle stream wakes neither program.
func Watch(conn *net.TCPConn) error {
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var optionErr error
	err = raw.Control(func(fd uintptr) {
		optionErr = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(deadAfter.Milliseconds()))
	})
	keepAlive := net.KeepAliveConfig{Enable: true, Idle: deadAfter / 3, Interval: deadAfter / 6}
	return errors.Join(err, optionErr, conn.SetKeepAliveConfig(keepAlive))
}

// TryRead reads from a non-blocking socket. n is 0 if nothing is waiting. Like TryWrite it bypasses Go's
// scheduler, which would wake its monitor thread for each call and double the cost of a message.
func TryRead(fd int, buf []byte) (n int, err error) {
	count, _, errno := unix.RawSyscall(unix.SYS_READ, uintptr(fd), uintptr(unsafe.Pointer(&buf[0])), uintptr(len(buf)))
	if errno == 0 && count == 0 {
		return 0, io.EOF
	}
	return outcome(count, errno)
}

// TryWrite writes as much as a non-blocking socket takes.
func TryWrite(fd int, buf []byte) (n int, err error) {
	count, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, uintptr(fd), uintptr(unsafe.Pointer(&buf[0])), uintptr(len(buf)), unix.MSG_NOSIGNAL, 0, 0)
	return outcome(count, errno)
}

func outcome(count uintptr, errno unix.Errno) (int, error) {
	switch errno {
	case 0:
		return int(count), nil
	case unix.EAGAIN:
		return 0, nil
	default:
		return 0, errno
	}
}
