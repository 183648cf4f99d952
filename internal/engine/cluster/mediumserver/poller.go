//go:build linux

package mediumserver

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// poller lets the loop wait for every sidecar's socket, and for a time to the microsecond.
// Go's own timers round up to a millisecond, which is longer than many frames.
type poller struct {
	epoll, bell int
	events      []unix.EpollEvent
}

func newPoller() (*poller, error) {
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("epoll: %w", err)
	}
	p := &poller{epoll: epoll, events: make([]unix.EpollEvent, 256)}
	if p.bell, err = unix.Eventfd(0, unix.EFD_CLOEXEC|unix.EFD_NONBLOCK); err == nil {
		err = p.add(p.bell)
	}
	if err != nil {
		p.close()
		return nil, fmt.Errorf("eventfd: %w", err)
	}
	return p, nil
}

func (p *poller) close() {
	unix.Close(p.bell)
	unix.Close(p.epoll)
}

func (p *poller) add(fd int) error {
	return unix.EpollCtl(p.epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(fd)})
}

// remove closes the socket.
func (p *poller) remove(fd int) {
	_ = unix.EpollCtl(p.epoll, unix.EPOLL_CTL_DEL, fd, nil) // It fails only if add did.
	unix.Close(fd)
}

func (p *poller) watchWritable(fd int, on bool) error {
	event := unix.EpollEvent{Events: unix.EPOLLIN, Fd: int32(fd)}
	if on {
		event.Events |= unix.EPOLLOUT
	}
	return unix.EpollCtl(p.epoll, unix.EPOLL_CTL_MOD, fd, &event)
}

// ring ends a wait, from any goroutine.
func (p *poller) ring() {
	one := [8]byte{1}
	_, _ = unix.Write(p.bell, one[:]) // It fails only if the bell is already ringing.
}

func (p *poller) silence() {
	var count [8]byte
	_, _ = sidecarapi.TryRead(p.bell, count[:])
}

// wait returns the sockets that are ready, the bell among them.
func (p *poller) wait(timeout time.Duration) ([]unix.EpollEvent, error) {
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
