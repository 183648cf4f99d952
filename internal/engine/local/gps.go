//go:build linux

package local

import (
	"errors"
	"fmt"
	"maps"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/engine/gps"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

const socketFlags = unix.SOCK_NONBLOCK | unix.SOCK_CLOEXEC

// gpsPorts are the sockets that listen on a terminal's loopback.
type gpsPorts struct{ self, nmea int }

// listenForGPS must be called on the terminal's thread.
func listenForGPS() (*gpsPorts, error) {
	self, err := listen(hosts.SelfPort)
	if err != nil {
		return nil, err
	}
	nmea, err := listen(hosts.NMEAPort)
	if err != nil {
		unix.Close(self)
		return nil, err
	}
	return &gpsPorts{self, nmea}, nil
}

func listen(port int) (int, error) {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_STREAM|socketFlags, 0)
	if err != nil {
		return 0, fmt.Errorf("serving its GPS: %w", err)
	}
	err = errors.Join(unix.Bind(fd, &unix.SockaddrInet4{Port: port, Addr: [4]byte{127, 0, 0, 1}}), unix.Listen(fd, hosts.MostGPSConnections))
	if err != nil {
		unix.Close(fd)
		return 0, fmt.Errorf("serving its GPS: %w", err)
	}
	return fd, nil
}

func (p *gpsPorts) close() {
	if p != nil {
		unix.Close(p.self)
		unix.Close(p.nmea)
	}
}

// receivers serves the GPS of a lab's terminals from its loop, and by its clock. No call waits.
type receivers struct {
	loop   *loop
	byNode map[packet.Node]*receiver
	// bySocket has the sockets that the poller watches.
	bySocket map[int]*receiver
	buffer   [gps.MaxRequest]byte
}

// receiver is one terminal's.
type receiver struct {
	node          packet.Node
	ports         gpsPorts
	conversations map[int]*gps.Conversation
	// readers take NMEA. What they send is ignored, and they may have closed their half of the connection.
	readers map[int]bool
}

func newReceivers(l *loop) *receivers {
	return &receivers{loop: l, byNode: map[packet.Node]*receiver{}, bySocket: map[int]*receiver{}}
}

// plug serves a host that is open, until unplug.
func (all *receivers) plug(h *host) error {
	if h.gps == nil {
		return nil
	}
	r := &receiver{node: h.node, ports: *h.gps, conversations: map[int]*gps.Conversation{}, readers: map[int]bool{}}
	all.byNode[h.node] = r
	all.bySocket[r.ports.self] = r
	all.bySocket[r.ports.nmea] = r
	return errors.Join(all.loop.poller.Add(r.ports.self), all.loop.poller.Add(r.ports.nmea))
}

// unplug ends a terminal's connections. The host closes its ports.
func (all *receivers) unplug(n packet.Node) {
	r := all.byNode[n]
	if r == nil {
		return
	}
	for fd := range r.conversations {
		all.hangUp(r, fd)
	}
	for fd := range r.readers {
		unix.Close(fd)
	}
	for _, fd := range []int{r.ports.self, r.ports.nmea} {
		all.loop.poller.Forget(fd)
		delete(all.bySocket, fd)
	}
	delete(all.byNode, n)
}

func (all *receivers) close() {
	for n := range all.byNode {
		all.unplug(n)
	}
}

// follow sends fixes for as long as the loop's engine lasts.
func (all *receivers) follow() {
	if len(all.byNode) == 0 {
		return
	}
	var timer *clock.Timer
	timer = clock.After(&all.loop.engine.Queue, gps.FixInterval, func() {
		for _, r := range all.byNode {
			all.sendFix(r, r.readers)
		}
		timer.Reset(gps.FixInterval)
	})
}

func (all *receivers) now(r *receiver) gps.Receiver {
	e := all.loop.engine
	return gps.Receiver{Medium: e.Medium, Node: r.node, Started: all.loop.started, Now: e.Queue.Now(), Date: all.loop.origin.Add(e.Queue.Now())}
}

// sendFix drops the readers that have gone.
func (all *receivers) sendFix(r *receiver, to map[int]bool) {
	if len(to) == 0 {
		return
	}
	all.loop.wake(r.node)
	fix := all.now(r).Fix()
	for fd := range to {
		_, err := unix.Write(fd, fix)
		if err != nil && !errors.Is(err, unix.EAGAIN) {
			unix.Close(fd)
			delete(r.readers, fd)
		}
	}
}

// serve passes over the events of other sockets.
func (all *receivers) serve(events []unix.EpollEvent) {
	for _, event := range events {
		fd := int(event.Fd)
		r := all.bySocket[fd]
		if r == nil {
			continue
		}
		all.loop.wake(r.node)
		if fd == r.ports.self || fd == r.ports.nmea {
			all.accept(r, fd)
		} else {
			all.converse(r, fd)
		}
	}
}

func (all *receivers) accept(r *receiver, port int) {
	fd, _, err := unix.Accept4(port, socketFlags)
	if errors.Is(err, unix.EMFILE) || errors.Is(err, unix.ENFILE) {
		all.loop.failure = fmt.Errorf("serving a terminal's GPS: %w; raise the hard limit that `ulimit -Hn` shows", err)
	}
	switch {
	case err != nil:
	case !r.makeRoom():
		unix.Close(fd)
	case port == r.ports.nmea:
		r.readers[fd] = true
		all.sendFix(r, map[int]bool{fd: true})
	case all.loop.poller.Add(fd) != nil:
		unix.Close(fd)
	default:
		r.conversations[fd] = new(gps.Conversation)
		all.bySocket[fd] = r
		all.converse(r, fd)
	}
}

// makeRoom takes it from readers that have probably gone, as the next fix would show.
func (r *receiver) makeRoom() bool {
	full := func() bool { return len(r.conversations)+len(r.readers) >= hosts.MostGPSConnections }
	if full() {
		maps.DeleteFunc(r.readers, func(fd int, _ bool) bool {
			closed, _ := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLRDHUP}}, 0) // On an error it stays.
			return closed > 0 && unix.Close(fd) == nil
		})
	}
	return !full()
}

func (all *receivers) converse(r *receiver, fd int) {
	n, err := unix.Read(fd, all.buffer[:])
	if errors.Is(err, unix.EAGAIN) {
		return
	}
	if n <= 0 {
		all.hangUp(r, fd)
		return
	}
	reply, last := r.conversations[fd].Hear(all.now(r), all.buffer[:n])
	// Loopback has room for megabytes, so it fails only for a program that does not read.
	written, _ := unix.Write(fd, reply)
	if last || written < len(reply) {
		all.hangUp(r, fd)
	}
}

func (all *receivers) hangUp(r *receiver, fd int) {
	all.loop.poller.Remove(fd)
	delete(all.bySocket, fd)
	delete(r.conversations, fd)
}
