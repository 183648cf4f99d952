//go:build linux

package mediumserver

import (
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/realtime"
)

// readSize is the most that one terminal is heard for before the others have their turn.
const readSize = 128 << 10

// sockets are the sidecars' streams. They belong to the loop's goroutine.
type sockets struct {
	poller *realtime.Poller
	peers  map[int32]*peer
	buffer []byte
}

// socket is a link.
type socket struct {
	all *sockets
	fd  int
}

func (s socket) write(b []byte) (int, error) { return sidecarapi.TryWrite(s.fd, b) }

func (s socket) watchForRoom(on bool) error { return s.all.poller.WatchWritable(s.fd, on) }

func (s socket) close() {
	delete(s.all.peers, int32(s.fd))
	s.all.poller.Remove(s.fd)
}

// adopt attaches a sidecar, through a descriptor of the loop's own.
func (all *sockets) adopt(l *loop, hello sidecarapi.Hello, lent uintptr) error {
	fd, err := unix.FcntlInt(lent, unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return err
	}
	if err := all.poller.Add(fd); err != nil {
		unix.Close(fd)
		return err
	}
	link := socket{all, fd}
	p, err := l.attach(hello, link)
	if err != nil {
		link.close()
		return err
	}
	all.peers[int32(fd)] = p
	return nil
}

// wait lets the loop hear what arrives before it has something else to do. rung says that the poller's bell rang.
func (all *sockets) wait(l *loop) (rung bool, err error) {
	events, err := all.poller.Wait(l.timeout())
	for _, event := range events {
		p := all.peers[event.Fd]
		if p == nil {
			rung = true
			all.poller.Silence()
			continue
		}
		if event.Events&unix.EPOLLOUT != 0 {
			p.enqueue()
		}
		if event.Events&^unix.EPOLLOUT != 0 {
			all.read(int(event.Fd), p)
		}
	}
	return rung, err
}

func (all *sockets) read(fd int, p *peer) {
	n, err := sidecarapi.TryRead(fd, all.buffer)
	if err != nil {
		p.fail(err)
		return
	}
	p.hear(all.buffer[:n])
}
