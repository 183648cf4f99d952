//go:build linux

// Package air0 is hoplab's end of a terminal's interfaces: the frames that programs send and receive, and the groups that they join.
package air0

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/packet"
)

// ErrNoRadio means that the network namespace has no air0.
var ErrNoRadio = errors.New("the pod has no " + radio0.AirName + ": hoplab's CNI plugin did not run when the pod was made")

const deletionTime = 100 * time.Millisecond

// Socket is a packet socket on the far end of each of a terminal's interfaces. It implements terminal.RealPrograms.
type Socket struct {
	// Refused, unless nil, is told by Flush of each delivery that an interface did not take.
	Refused func(terminal.Receipt)

	pairs []*pair // by frames.Interface
	// fd is the only pair's socket, or an epoll of them all.
	fd int
	// down says that Peek has taken an error that WentDown has yet to report.
	down   atomic.Bool
	groups groupTables
	// joinedOn has the first interface that was in each group when they were last read.
	joinedOn map[netip.Addr]frames.Interface
	incoming []Frame
}

// Frame is one that a program has sent, with the time at which it left its interface.
type Frame struct {
	Bytes []byte
	At    time.Time
	On    frames.Interface
}

// Open opens radio0 and any further interfaces of a terminal, in the calling thread's network namespace.
// Each has room for at least so many unread frames. It takes NET_RAW.
func Open(node packet.Node, room int, further ...string) (*Socket, error) {
	a := new(Socket)
	if err := a.open(node, room, radio0.Names(further)); err != nil {
		a.Close()
		return nil, err
	}
	return a, nil
}

func (a *Socket) open(node packet.Node, room int, names []string) error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	byName := map[string]net.Interface{}
	for _, one := range interfaces {
		byName[one.Name] = one
	}
	for i, name := range names {
		far, found := byName[radio0.FarName(i)]
		if !found && i == 0 {
			return ErrNoRadio
		}
		if !found {
			return missingError(name)
		}
		p := &pair{on: frames.Interface(i), near: byName[name], far: far, planned: node.MAC(), actual: node.MAC()}
		a.pairs = append(a.pairs, p)
		if err := p.open(room); err != nil {
			return fmt.Errorf("opening %s: %w", far.Name, err)
		}
	}
	return errors.Join(a.gather(), a.groups.open())
}

// missingError is ErrNoRadio for a further interface.
type missingError string

func (e missingError) Error() string {
	return "the pod has no " + string(e) + ": a program deleted it, or the node's copy of hoplab's CNI plugin is too old to make it"
}

func (missingError) Is(target error) bool { return target == ErrNoRadio }

// gather gives the callers one descriptor to wait for.
func (a *Socket) gather() (err error) {
	if len(a.pairs) == 1 {
		a.fd = a.pairs[0].fd
		return nil
	}
	a.fd, err = unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return fmt.Errorf("epoll: %w", err)
	}
	for _, p := range a.pairs {
		err = errors.Join(err, unix.EpollCtl(a.fd, unix.EPOLL_CTL_ADD, p.fd, &unix.EpollEvent{Events: unix.EPOLLIN}))
	}
	return errors.Join(err, unix.SetNonblock(a.fd, true)) // Go waits only for a descriptor that does not block.
}

// Close releases a Socket that is not in use.
func (a *Socket) Close() {
	if len(a.pairs) > 1 && a.fd > 0 {
		unix.Close(a.fd)
	}
	for _, p := range a.pairs {
		p.close()
	}
	a.groups.close()
}

// Fd is for a caller that does its own waiting.
func (a *Socket) Fd() int { return a.fd }

// Watch calls work whenever programs may have sent something, until ctx ends or an interface is deleted.
func (a *Socket) Watch(ctx context.Context, work func()) error {
	fd, err := unix.FcntlInt(uintptr(a.fd), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return err
	}
	file := os.NewFile(uintptr(fd), radio0.AirName)
	defer file.Close()
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = file.SetReadDeadline(time.Unix(1, 0)) })()
	for {
		_ = raw.Read(func(uintptr) (finished bool) { // What follows tells the causes apart.
			work()
			return a.WentDown()
		})
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(deletionTime):
		}
		if slices.ContainsFunc(a.pairs, (*pair).isDeleted) {
			return ErrNoRadio
		}
	}
}

// WentDown takes the error that the kernel leaves when a far end goes down, as it does before it is deleted.
func (a *Socket) WentDown() bool {
	down := a.down.Swap(false)
	for _, p := range a.pairs {
		down = p.wentDown() || down
	}
	return down
}

// Peek lends, until Release, a batch of what programs had sent by a time, in order; the zero time sets no bound.
// overrun counts the frames that found a ring full. more says that the batch was as large as one can be.
func (a *Socket) Peek(until time.Time) (batch []Frame, overrun uint32, more bool) {
	a.incoming = a.incoming[:0]
	for _, p := range a.pairs {
		var lost uint32
		var full bool
		a.incoming, lost, full = p.peek(a.incoming, until)
		overrun += lost
		more = more || full
	}
	if len(a.pairs) == 1 {
		return a.incoming, overrun, more
	}
	// An epoll shows a socket's error as something to read, for as long as nobody takes it.
	if len(a.incoming) == 0 && a.WentDown() {
		a.down.Store(true)
	}
	slices.SortStableFunc(a.incoming, func(x, y Frame) int { return x.At.Compare(y.At) })
	return a.incoming, overrun, more
}

// Release gives the frames of the last Peek back to the kernel.
func (a *Socket) Release() {
	for _, p := range a.pairs {
		p.release()
	}
}

// Age is how long before now the frame was sent, and 0 if the machine's clock seems to have been stepped since.
func (f Frame) Age(now time.Time) time.Duration {
	if age := now.Sub(f.At); age > 0 && age < time.Minute {
		return age
	}
	return 0
}

// Receive queues a frame for the programs, until Flush.
func (a *Socket) Receive(on frames.Interface, frame []byte) { a.Deliver(on, frame, terminal.Receipt{}) }

// Deliver is Receive for a frame that has been counted.
func (a *Socket) Deliver(on frames.Interface, frame []byte, receipt terminal.Receipt) {
	on = a.InterfaceFor(on, frame)
	if int(on) < len(a.pairs) { // An edit can give the terminal an interface before its pod is replaced.
		a.pairs[on].queue(frame, receipt)
	}
}

// InterfaceFor turns AnyInterface into the one on which programs have joined the frame's group.
// Given what it returns, Deliver and Flush may run beside the Socket's other methods, apart from Close.
func (a *Socket) InterfaceFor(on frames.Interface, frame []byte) frames.Interface {
	if on != frames.AnyInterface {
		return on
	}
	if len(a.pairs) == 1 {
		return frames.Radio0
	}
	return a.joinedOn[packet.IP(frame[frames.EthernetHeaderLen:]).Dst()]
}

// readGroups brings joinedOn up to date.
func (a *Socket) readGroups(withIPv6 bool) error {
	byIndex, err := a.groups.read(withIPv6)
	if err != nil {
		return err
	}
	before := a.joinedOn
	a.joinedOn = map[netip.Addr]frames.Interface{}
	for _, p := range slices.Backward(a.pairs) {
		groups := byIndex[p.near.Index]
		for _, group := range groups {
			a.joinedOn[group] = p.on
		}
		if slices.Contains(groups, allHosts) {
			continue
		}
		// A member whose interface is down or deleted has not left. It is owed its packets, and misses them.
		for group, on := range before {
			if _, elsewhere := a.joinedOn[group]; on == p.on && !elsewhere {
				a.joinedOn[group] = on
			}
		}
	}
	return nil
}

// Flush hands the queued frames to the programs. It must not be called from within a terminal.
func (a *Socket) Flush() {
	for _, p := range a.pairs {
		p.send()
		for i := 0; i < len(p.refused) && a.Refused != nil; i++ {
			a.Refused(p.refused[i])
		}
		p.refused = p.refused[:0]
	}
}
