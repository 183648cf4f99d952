package capture

import (
	"encoding/binary"
	"net/netip"
	"time"
)

// The numbers of "PCAP Now Generic (pcapng) Capture File Format". The blocks are written here because
// gopacket's writer would slow the start of every command, and a medium's loop should not allocate.
const (
	blockSection    = 0x0a0d0d0a
	blockInterface  = 1
	blockNames      = 4
	blockStatistics = 5
	blockPacket     = 6

	optionEnd         = 0
	optionComment     = 1
	optionApplication = 4 // of a section
	optionName        = 2 // of an interface
	optionResolution  = 9
	optionFlags       = 2 // of a packet
	optionOSDrop      = 7 // of statistics
	recordIPv4        = 1
	recordIPv6        = 2

	byteOrderMagic = 0x1a2b3c4d
	linkEthernet   = 1
	snapLength     = 65535
	nanoseconds    = 9

	// blockOverhead is a block's type, and its length before and after the body.
	blockOverhead = 12
	// osDropAt is where the count lies in a statistics block that blocks.statistics wrote.
	osDropAt = 24
)

var order = binary.LittleEndian

// direction is the low bits of a packet's flags.
type direction uint32

const (
	undirected direction = iota
	inbound
	outbound
)

// blocks appends pcapng blocks to its bytes.
type blocks struct {
	bytes []byte
	start int // of the block that is open
}

func (b *blocks) open(kind uint32) {
	b.start = len(b.bytes)
	b.words(kind, 0)
}

func (b *blocks) close() {
	b.option(optionEnd, nil)
	length := uint32(len(b.bytes) - b.start + 4)
	order.PutUint32(b.bytes[b.start+4:], length)
	b.words(length)
}

func (b *blocks) words(values ...uint32) {
	for _, v := range values {
		b.bytes = order.AppendUint32(b.bytes, v)
	}
}

func (b *blocks) padded(data []byte) {
	var zeros [3]byte
	b.bytes = append(append(b.bytes, data...), zeros[:-len(data)&3]...)
}

func (b *blocks) option(code uint16, value []byte) {
	b.bytes = order.AppendUint16(order.AppendUint16(b.bytes, code), uint16(len(value)))
	b.padded(value)
}

func (b *blocks) section(comment string) {
	const version, unknownLength = 1, 0xffffffff
	b.open(blockSection)
	b.words(byteOrderMagic, version, unknownLength, unknownLength)
	b.option(optionComment, []byte(comment))
	b.option(optionApplication, []byte("hoplab"))
	b.close()
}

func (b *blocks) ethernet(name string) {
	b.open(blockInterface)
	b.words(linkEthernet, snapLength)
	b.option(optionName, []byte(name))
	b.option(optionResolution, []byte{nanoseconds})
	b.close()
}

// name adds a record to an open blockNames.
func (b *blocks) name(addr netip.Addr, name string) {
	kind := uint16(recordIPv6)
	if addr.Is4() {
		kind = recordIPv4
	}
	b.option(kind, append(append(addr.AsSlice(), name...), 0))
}

// packet takes a time since 1970.
func (b *blocks) packet(id uint32, at time.Duration, frame []byte, way direction, comment []byte) {
	b.open(blockPacket)
	b.words(id, uint32(at>>32), uint32(at), uint32(len(frame)), uint32(len(frame)))
	b.padded(frame)
	b.option(optionComment, comment)
	if way != undirected {
		b.option(optionFlags, []byte{byte(way), 0, 0, 0})
	}
	b.close()
}

// statistics gives the whole capture's drops so far, under the first interface.
func (b *blocks) statistics(at time.Duration, dropped uint64) {
	b.open(blockStatistics)
	b.words(0, uint32(at>>32), uint32(at))
	b.option(optionOSDrop, order.AppendUint64(nil, dropped))
	b.close()
}
