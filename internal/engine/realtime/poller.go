//go:build linux

// Package realtime waits for sockets and for the wall clock at once.
package realtime

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

// Poller lets one goroutine wait for many sockets, and for a time to the microsecond.
// Go's own timers round up to a millisecond, which is longer than many frames.
type Poller struct {
	epoll, bell int
	events      []unix.EpollEvent
}

// NewPoller watches no socket yet.
func NewPoller() (*Poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("epoll: %w", err)
	}
	p := &Poller{epoll: epoll, events: make([]unix.EpollEvent, 256)}
	if p.bell, err = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK); err == nil {
		err = p.Add(p.bell)
	}
	if err != nil {
		p.Close()
		return nil, fmt.Errorf("eventfd: %w", err)
	}
	return p, nil
}

// Close leaves the sockets open.
func (p *Poller) Close() {
	unix.Close(p.bell)
	unix.Close(p.epoll)
}

// Add watches a socket for something to read.
func (p *Poller) Add(fd int) error {
	return unix.EpollCtl(p.epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(fd)})
}

// Remove closes the socket.
func (p *Poller) Remove(fd int) {
	p.Forget(fd)
	unix.Close(fd)
}

// Forget leaves it open.
func (p *Poller) Forget(fd int) {
	_ = unix.EpollCtl(p.epoll, unix.EPOLL_CTL_DEL, fd, nil) // It fails only if Add did.
}

// WatchWritable also watches it for room to write.
func (p *Poller) WatchWritable(fd int, on bool) error {
	event := unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(fd)}
	if on {
		event.Events |= unix.EPOLLOUT
	}
	return unix.EpollCtl(p.epoll, unix.EPOLL_CTL_MOD, fd, &event)
}

// Ring ends a wait, from any goroutine.
func (p *Poller) Ring() {
	one := [8]byte{1}
	_, _ = unix.Write(p.bell, one[:]) // It fails only if the bell is already ringing.
}

// Silence takes the bell's ring.
func (p *Poller) Silence() {
	var count [8]byte
	_, _ = unix.Read(p.bell, count[:])
}

// Wait returns the sockets that are ready, the bell among them.
func (p *Poller) Wait(timeout time.Duration) ([]unix.EpollEvent, error) {
	if timeout > 0 {
		// epoll_pwait2 would do both steps, but not on kernels before 5.11.
		limit := unix.NsecToTimespec(int64(min(timeout, time.Hour)))
		if n, err := unix.Ppoll([]unix.PollFd{{Fd: int32(p.epoll), Events: unix.POLLIN}}, &limit, nil); n == 0 && err == nil {
			return nil, nil
		}
	}
	n, err := unix.EpollWait(p.epoll, p.events, 0)
	if errors.Is(err, unix.EINTR) {
		return nil, nil
	}
	return p.events[:max(n, 0)], err
}
