//go:build linux

package sidecar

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
)

// ErrNoRadio means that the network namespace has no air0.
var ErrNoRadio = errors.New("the pod has no " + radio0.AirName + ": hoplab's CNI plugin did not run when the pod was made")

// Frames from programs arrive in a ring shared with the kernel. Unlike a socket buffer, its size needs
// no NET_ADMIN, and reading it takes no system call.
const (
	slotSize     = 2048
	blockSize    = 64 << 10
	slots        = 512
	readBatch    = 128
	sendBatch    = 64
	deletionTime = 100 * time.Millisecond
)

// Air is a packet socket on air0. It implements terminal.Programs.
type Air struct {
	file   *os.File
	fd     int
	index  int
	ring   []byte
	head   int
	groups groupTables

	incoming [readBatch]sentFrame
	outgoing []byte
	ends     []int
	vectors  [sendBatch]unix.Iovec
	headers  [sendBatch]mmsghdr
}

// mmsghdr is the kernel's structure for sendmmsg.
type mmsghdr struct {
	unix.Msghdr
	_ uint32
}

type sentFrame struct {
	bytes []byte
	at    time.Time
}

// OpenAir opens air0 in the calling thread's network namespace. It takes NET_RAW.
func OpenAir() (*Air, error) {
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
	a := &Air{fd: fd, index: interfaces[i].Index, file: os.NewFile(uintptr(fd), radio0.AirName)}
	if err := errors.Join(a.bind(), a.groups.open()); err != nil {
		a.Close()
		return nil, fmt.Errorf("opening %s: %w", radio0.AirName, err)
	}
	return a, nil
}

func (a *Air) bind() (err error) {
	request := unix.TpacketReq{Block_size: blockSize, Block_nr: slots * slotSize / blockSize, Frame_size: slotSize, Frame_nr: slots}
	if err := errors.Join(
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V2),
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1),
		unix.SetsockoptInt(a.fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1),
		unix.SetsockoptTpacketReq(a.fd, unix.SOL_PACKET, unix.PACKET_RX_RING, &request),
	); err != nil {
		return err
	}
	if a.ring, err = unix.Mmap(a.fd, 0, slots*slotSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err != nil {
		return err
	}
	everything := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
	return unix.Bind(a.fd, &unix.SockaddrLinklayer{Protocol: everything, Ifindex: a.index})
}

// Close releases an Air that is not in use.
func (a *Air) Close() {
	if a.ring != nil {
		_ = unix.Munmap(a.ring) // It fails only for an address that Mmap did not give.
	}
	a.file.Close()
	a.groups.close()
}

// watch calls work whenever programs may have sent something, until ctx ends or air0 is deleted.
func (a *Air) watch(ctx context.Context, work func()) error {
	raw, err := a.file.SyscallConn()
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = a.file.SetReadDeadline(time.Unix(1, 0)) })()
	for {
		_ = raw.Read(func(uintptr) (finished bool) { // What follows tells the causes apart.
			work()
			return a.wentDown()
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

// wentDown takes the error that the kernel leaves when air0 goes down, as it does before it is deleted.
func (a *Air) wentDown() bool {
	var pending int32
	size := uint32(4)
	_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, uintptr(a.fd), unix.SOL_SOCKET, unix.SO_ERROR,
		uintptr(unsafe.Pointer(&pending)), uintptr(unsafe.Pointer(&size)), 0)
	return pending != 0
}

func (a *Air) slot(i int) (*unix.Tpacket2Hdr, []byte) {
	bytes := a.ring[(a.head+i)%slots*slotSize:][:slotSize]
	return (*unix.Tpacket2Hdr)(unsafe.Pointer(&bytes[0])), bytes
}

// read lends handle a batch of what programs have sent, and the number of frames that found the ring full.
func (a *Air) read(handle func(frames []sentFrame, overrun uint32)) (found bool) {
	frames := a.incoming[:0]
	var taken int
	var overrun uint32
	losing := false
	for ; taken < readBatch; taken++ {
		header, bytes := a.slot(taken)
		status := atomic.LoadUint32(&header.Status)
		if status&unix.TP_STATUS_USER == 0 {
			break
		}
		losing = losing || status&unix.TP_STATUS_LOSING != 0
		at := time.Unix(int64(header.Sec), int64(header.Nsec))
		if header.Snaplen == header.Len {
			frames = append(frames, sentFrame{bytes[header.Mac:][:header.Len], at})
		} else {
			overrun++ // Someone has raised radio0's MTU.
		}
	}
	if taken == 0 {
		return false
	}
	// The flag comes only on a frame after the loss, so look too whenever the ring may have been full.
	if losing || taken == readBatch {
		if stats, err := unix.GetsockoptTpacketStats(a.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS); err == nil {
			overrun += stats.Drops
		}
	}
	handle(frames, overrun)
	for i := range taken {
		header, _ := a.slot(i)
		atomic.StoreUint32(&header.Status, unix.TP_STATUS_KERNEL)
	}
	a.head = (a.head + taken) % slots
	return true
}

// Receive queues a frame for radio0, until flush.
func (a *Air) Receive(frame []byte) {
	a.outgoing = append(a.outgoing, frame...)
	if a.ends = append(a.ends, len(a.outgoing)); len(a.ends) == sendBatch {
		a.flush()
	}
}

func (a *Air) flush() {
	start := 0
	for i, end := range a.ends {
		a.vectors[i].Base = &a.outgoing[start]
		a.vectors[i].SetLen(end - start)
		a.headers[i].Iov, a.headers[i].Iovlen = &a.vectors[i], 1
		start = end
	}
	for sent := 0; sent < len(a.ends); {
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(a.fd), uintptr(unsafe.Pointer(&a.headers[sent])), uintptr(len(a.ends)-sent), 0, 0, 0)
		if errno != 0 {
			n = 1 // radio0 is down or the frame is over its MTU, so the pod's own stack has refused it.
		}
		sent += int(n)
	}
	a.outgoing, a.ends = a.outgoing[:0], a.ends[:0]
}
