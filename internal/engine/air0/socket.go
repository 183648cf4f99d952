//go:build linux

// Package air0 is hoplab's end of a terminal's radio: the frames that programs send and receive, and the groups that they join.
package air0

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/world/terminal"
)

// ErrNoRadio means that the network namespace has no air0.
var ErrNoRadio = errors.New("the pod has no " + radio0.AirName + ": hoplab's CNI plugin did not run when the pod was made")

// Frames from programs arrive in a ring shared with the kernel. Unlike a socket buffer, its size needs
// no NET_ADMIN, and reading it takes no system call.
const (
	slotSize     = 2048
	blockSize    = 64 << 10
	readBatch    = 128
	sendBatch    = 64
	deletionTime = 100 * time.Millisecond
)

// Socket is a packet socket on air0. It implements terminal.RealPrograms.
type Socket struct {
	// Refused, unless nil, is told by Flush of each delivery that radio0 did not take.
	Refused func(terminal.Receipt)

	slots int
	fd    int
	index int
	ring  []byte
	head  int
	// lent counts the slots that Peek has given out.
	lent   int
	groups groupTables

	incoming [readBatch]Frame
	outgoing []byte
	queued   []queuedFrame
	refused  []terminal.Receipt
	vectors  [sendBatch]unix.Iovec
	headers  [sendBatch]mmsghdr
}

// queuedFrame is one for radio0. Its receipt has no Session unless it is a delivery.
type queuedFrame struct {
	end     int // within outgoing
	receipt terminal.Receipt
}

// mmsghdr is the kernel's structure for sendmmsg.
type mmsghdr struct {
	unix.Msghdr
	_ uint32
}

// Frame is one that a program has sent, with the time at which it left radio0.
type Frame struct {
	Bytes []byte
	At    time.Time
}

// Open opens air0 in the calling thread's network namespace, with room for at least so many unread frames. It takes NET_RAW.
func Open(room int) (*Socket, error) {
	interfaces, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(interfaces, func(i net.Interface) bool { return i.Name == radio0.AirName })
	if i < 0 {
		return nil, ErrNoRadio
	}
	fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, fmt.Errorf("opening a packet socket, which takes NET_RAW: %w", err)
	}
	const perBlock = blockSize / slotSize
	a := &Socket{fd: fd, index: interfaces[i].Index, slots: (room + perBlock - 1) / perBlock * perBlock}
	if err := errors.Join(a.bind(), a.groups.open()); err != nil {
		a.Close()
		return nil, fmt.Errorf("opening %s: %w", radio0.AirName, err)
	}
	return a, nil
}

func (a *Socket) bind() (err error) {
	request := unix.TpacketReq{Block_size: blockSize, Block_nr: uint32(a.slots * slotSize / blockSize), Frame_size: slotSize, Frame_nr: uint32(a.slots)}
	if err := errors.Join(
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V2),
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1),
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1),
		unix.SetsockoptTpacketReq(a.fd, unix.SOL_PACKET, unix.PACKET_RX_RING, &request),
	); err != nil {
		return err
	}
	if a.ring, err = unix.Mmap(a.fd, 0, a.slots*slotSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err != nil {
		return err
	}
	everything := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
	return unix.Bind(a.fd, &unix.SockaddrLinklayer{Protocol: everything, Ifindex: a.index})
}

// Close releases a Socket that is not in use.
func (a *Socket) Close() {
	if a.ring != nil {
		_ = unix.Munmap(a.ring) // It fails only for an address that Mmap did not give.
	}
	unix.Close(a.fd)
	a.groups.close()
}

// Fd is for a caller that does its own waiting.
func (a *Socket) Fd() int { return a.fd }

// Watch calls work whenever programs may have sent something, until ctx ends or air0 is deleted.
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
		name, err := unix.Getsockname(a.fd)
		if bound, ok := name.(*unix.SockaddrLinklayer); err != nil || !ok || bound.Ifindex != a.index {
			return ErrNoRadio
		}
	}
}

// WentDown takes the error that the kernel leaves when air0 goes down, as it does before it is deleted.
func (a *Socket) WentDown() bool {
	var pending int32
	size := uint32(4)
	_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, uintptr(a.fd), unix.SOL_SOCKET, unix.SO_ERROR,
		uintptr(unsafe.Pointer(&pending)), uintptr(unsafe.Pointer(&size)), 0)
	return pending != 0
}

func (a *Socket) slot(i int) (*unix.Tpacket2Hdr, []byte) {
	bytes := a.ring[(a.head+i)%a.slots*slotSize:][:slotSize]
	return (*unix.Tpacket2Hdr)(unsafe.Pointer(&bytes[0])), bytes
}

// Peek lends, until Release, a batch of what programs had sent by a time; the zero time sets no bound.
// overrun counts the frames that found the ring full. more says that the batch was as large as one can be.
func (a *Socket) Peek(until time.Time) (frames []Frame, overrun uint32, more bool) {
	frames, losing, most := a.incoming[:0], false, min(readBatch, a.slots)
	for a.lent = 0; a.lent < most; a.lent++ {
		header, bytes := a.slot(a.lent)
		status := atomic.LoadUint32(&header.Status)
		if status&unix.TP_STATUS_USER == 0 {
			break
		}
		at := time.Unix(int64(header.Sec), int64(header.Nsec))
		if !until.IsZero() && at.After(until) && at.Before(time.Now()) { // One from the future has met a step of the machine's clock.
			break
		}
		losing = losing || status&unix.TP_STATUS_LOSING != 0
		if header.Snaplen == header.Len {
			frames = append(frames, Frame{bytes[header.Mac:][:header.Len], at})
		} else {
			overrun++ // Someone has raised radio0's MTU.
		}
	}
	// The flag comes only on a frame after the loss, so look too whenever the ring may have been full.
	if more = a.lent == most; losing || more {
		if stats, err := unix.GetsockoptTpacketStats(a.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS); err == nil {
			overrun += stats.Drops
		}
	}
	return frames, overrun, more
}

// Release gives the frames of the last Peek back to the kernel.
func (a *Socket) Release() {
	for i := range a.lent {
		header, _ := a.slot(i)
		atomic.StoreUint32(&header.Status, unix.TP_STATUS_KERNEL)
	}
	a.head, a.lent = (a.head+a.lent)%a.slots, 0
}

// Age is how long before now the frame was sent, and 0 if the machine's clock seems to have been stepped since.
func (f Frame) Age(now time.Time) time.Duration {
	if age := now.Sub(f.At); age > 0 && age < time.Minute {
		return age
	}
	return 0
}

// Receive queues a frame for radio0, until Flush.
func (a *Socket) Receive(frame []byte) { a.Deliver(frame, terminal.Receipt{}) }

// Deliver is Receive for a frame that has been counted.
func (a *Socket) Deliver(frame []byte, receipt terminal.Receipt) {
	a.outgoing = append(a.outgoing, frame...)
	a.queued = append(a.queued, queuedFrame{len(a.outgoing), receipt})
	if len(a.queued) == sendBatch {
		a.send()
	}
}

// Flush hands the queued frames to the programs. It must not be called from within a terminal.
func (a *Socket) Flush() {
	a.send()
	for _, receipt := range a.refused {
		a.Refused(receipt)
	}
	a.refused = a.refused[:0]
}

func (a *Socket) send() {
	start := 0
	for i, f := range a.queued {
		a.vectors[i].Base = &a.outgoing[start]
		a.vectors[i].SetLen(f.end - start)
		a.headers[i].Iov, a.headers[i].Iovlen = &a.vectors[i], 1
		start = f.end
	}
	for sent := 0; sent < len(a.queued); {
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(a.fd), uintptr(unsafe.Pointer(&a.headers[sent])), uintptr(len(a.queued)-sent), 0, 0, 0)
		if errno == 0 {
			sent += int(n)
			continue
		}
		// radio0 is down or gone, or the frame is over its MTU. The errno does not tell them apart.
		if receipt := a.queued[sent].receipt; receipt.Session != 0 && a.Refused != nil {
			a.refused = append(a.refused, receipt)
		}
		sent++
	}
	a.outgoing = a.outgoing[:0]
	a.queued = a.queued[:0]
}
