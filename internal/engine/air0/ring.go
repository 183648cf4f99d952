//go:build linux

package air0

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Frames from programs arrive in a ring shared with the kernel. Unlike a socket buffer, its size needs
// no NET_ADMIN, and reading it takes no system call.
const (
	// slotSize holds more than a radio carries, so that a frame which is cut short is still seen to be too large.
	slotSize      = 2416
	blockSize     = 64 << 10
	slotsPerBlock = blockSize / slotSize
	readBatch     = 128
	sendBatch     = 64
	// macLifetime is how long it can take to notice that a program has changed an interface's address.
	macLifetime = 10 * time.Millisecond
)

// pair is a packet socket on the far end of one interface.
type pair struct {
	on        frames.Interface
	near, far net.Interface
	// planned is the interface's address by the terminal's number, and actual what it was at macRead.
	planned, actual packet.MAC
	macRead         time.Time

	fd    int
	slots int
	ring  []byte
	head  int
	// lent counts the slots that peek has given out.
	lent int

	outgoing []byte
	queued   []queuedFrame
	// refused are the deliveries that the interface did not take.
	refused []terminal.Receipt
	vectors [sendBatch]unix.Iovec
	headers [sendBatch]mmsghdr
}

// queuedFrame is one for the programs. Its receipt has no Session unless it is a delivery.
type queuedFrame struct {
	end     int // within outgoing
	receipt terminal.Receipt
}

// mmsghdr is the kernel's structure for sendmmsg.
type mmsghdr struct {
	unix.Msghdr
	_ uint32
}

// open must be followed by close, even if it fails.
func (p *pair) open(room int) (err error) {
	p.fd, err = unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return fmt.Errorf("opening a packet socket, which takes NET_RAW: %w", err)
	}
	blocks := (room + slotsPerBlock - 1) / slotsPerBlock
	p.slots = blocks * slotsPerBlock
	request := unix.TpacketReq{Block_size: blockSize, Block_nr: uint32(blocks), Frame_size: slotSize, Frame_nr: uint32(p.slots)}
	if err := errors.Join(
		unix.SetsockoptInt(p.fd, unix.SOL_PACKET, unix.PACKET_VERSION, unix.TPACKET_V2),
		unix.SetsockoptInt(p.fd, unix.SOL_PACKET, unix.PACKET_QDISC_BYPASS, 1),
		unix.SetsockoptInt(p.fd, unix.SOL_PACKET, unix.PACKET_IGNORE_OUTGOING, 1),
		unix.SetsockoptTpacketReq(p.fd, unix.SOL_PACKET, unix.PACKET_RX_RING, &request),
	); err != nil {
		return err
	}
	p.ring, err = unix.Mmap(p.fd, 0, blocks*blockSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return err
	}
	everything := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
	return unix.Bind(p.fd, &unix.SockaddrLinklayer{Protocol: everything, Ifindex: p.far.Index})
}

func (p *pair) close() {
	if p.ring != nil {
		_ = unix.Munmap(p.ring) // It fails only for an address that Mmap did not give.
	}
	unix.Close(p.fd)
}

func (p *pair) isDeleted() bool {
	name, err := unix.Getsockname(p.fd)
	bound, ok := name.(*unix.SockaddrLinklayer)
	return err != nil || !ok || bound.Ifindex != p.far.Index
}

func (p *pair) wentDown() bool {
	var pending int32
	size := uint32(4)
	_, _, _ = unix.RawSyscall6(unix.SYS_GETSOCKOPT, uintptr(p.fd), unix.SOL_SOCKET, unix.SO_ERROR,
		uintptr(unsafe.Pointer(&pending)), uintptr(unsafe.Pointer(&size)), 0)
	return pending != 0
}

func (p *pair) slot(i int) (*unix.Tpacket2Hdr, []byte) {
	i = (p.head + i) % p.slots
	bytes := p.ring[i/slotsPerBlock*blockSize+i%slotsPerBlock*slotSize:][:slotSize]
	return (*unix.Tpacket2Hdr)(unsafe.Pointer(&bytes[0])), bytes
}

// peek is Socket.Peek, and appends to batch.
func (p *pair) peek(batch []Frame, until time.Time) (_ []Frame, overrun uint32, more bool) {
	losing := false
	most := min(readBatch, p.slots)
	for p.lent = 0; p.lent < most; p.lent++ {
		header, bytes := p.slot(p.lent)
		status := atomic.LoadUint32(&header.Status)
		if status&unix.TP_STATUS_USER == 0 {
			break
		}
		at := time.Unix(int64(header.Sec), int64(header.Nsec))
		if !until.IsZero() && at.After(until) && at.Before(time.Now()) { // One from the future has met a step of the machine's clock.
			break
		}
		losing = losing || status&unix.TP_STATUS_LOSING != 0
		batch = append(batch, Frame{Bytes: bytes[header.Mac:][:header.Snaplen], At: at, On: p.on})
	}
	// The flag comes only on a frame after the loss, so look too whenever the ring may have been full.
	more = p.lent == most
	if losing || more {
		if stats, err := unix.GetsockoptTpacketStats(p.fd, unix.SOL_PACKET, unix.PACKET_STATISTICS); err == nil {
			overrun = stats.Drops
		}
	}
	return batch, overrun, more
}

func (p *pair) release() {
	for i := range p.lent {
		header, _ := p.slot(i)
		atomic.StoreUint32(&header.Status, unix.TP_STATUS_KERNEL)
	}
	p.head = (p.head + p.lent) % p.slots
	p.lent = 0
}

func (p *pair) queue(frame []byte, receipt terminal.Receipt) {
	start := len(p.outgoing)
	p.outgoing = append(p.outgoing, frame...)
	if packet.MAC(frame) == p.planned {
		p.readMAC()
		copy(p.outgoing[start:], p.actual[:])
	}
	p.queued = append(p.queued, queuedFrame{len(p.outgoing), receipt})
	if len(p.queued) == sendBatch {
		p.send()
	}
}

// readMAC follows a program that gives the interface another address, since hoplab's routing knows only the planned one.
func (p *pair) readMAC() {
	if time.Since(p.macRead) < macLifetime {
		return
	}
	p.macRead = time.Now()
	var request struct { // the kernel's ifreq
		name   [unix.IFNAMSIZ]byte
		family uint16
		mac    packet.MAC
		_      [16]byte
	}
	copy(request.name[:], p.near.Name)
	_, _, errno := unix.RawSyscall(unix.SYS_IOCTL, uintptr(p.fd), unix.SIOCGIFHWADDR, uintptr(unsafe.Pointer(&request)))
	if errno == 0 {
		p.actual = request.mac
	}
}

func (p *pair) send() {
	start := 0
	for i, f := range p.queued {
		p.vectors[i].Base = &p.outgoing[start]
		p.vectors[i].SetLen(f.end - start)
		p.headers[i].Iov, p.headers[i].Iovlen = &p.vectors[i], 1
		start = f.end
	}
	for sent := 0; sent < len(p.queued); {
		n, _, errno := unix.RawSyscall6(unix.SYS_SENDMMSG, uintptr(p.fd), uintptr(unsafe.Pointer(&p.headers[sent])), uintptr(len(p.queued)-sent), 0, 0, 0)
		if errno == 0 {
			sent += int(n)
			continue
		}
		// The interface is down or gone, or the frame is over its MTU. The errno does not tell them apart.
		if receipt := p.queued[sent].receipt; receipt.Session != 0 {
			p.refused = append(p.refused, receipt)
		}
		sent++
	}
	p.outgoing = p.outgoing[:0]
	p.queued = p.queued[:0]
}
