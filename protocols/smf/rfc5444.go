package smf

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Flags of the packet format of RFC 5444, section 5.
const (
	packetHasSeq, packetHasTLVs = 0x08, 0x04

	messageHasOriginator, messageHasHopLimit, messageHasHopCount, messageHasSeq = 0x80, 0x40, 0x20, 0x10

	blockHasHead, blockHasFullTail, blockHasZeroTail = 0x80, 0x40, 0x20
	blockHasOnePrefix, blockHasPrefixes              = 0x10, 0x08

	tlvHasExtension, tlvHasIndex, tlvHasIndices  = 0x80, 0x40, 0x20
	tlvHasValue, tlvHasLongLength, tlvMultivalue = 0x10, 0x08, 0x04
)

// tlv applies to the addresses of its block from first to last. Its value points into the packet.
type tlv struct {
	kind, extension uint8
	first, last     int
	multivalue      bool
	value           []byte
}

// octetStep is how far apart the one-octet values of its addresses lie. ok is false for values of any other size.
func (t *tlv) octetStep() (step int, ok bool) {
	if t.multivalue {
		return 1, len(t.value) == t.last-t.first+1
	}
	return 0, len(t.value) == 1
}

// readTLVBlock takes the bytes of a TLV block.
func readTLVBlock(r *packet.Reader) []byte { return r.Raw(int(r.Uint16())) }

// read takes the first TLV of a block that follows so many addresses: none for a packet's or a message's.
func (t *tlv) read(block []byte, addresses int) (rest []byte, err error) {
	at := 0
	octet := func() (value int) {
		if at < len(block) {
			value = int(block[at])
		}
		at++
		return value
	}
	t.kind = uint8(octet())
	flags := octet()
	t.extension = 0
	if flags&tlvHasExtension != 0 {
		t.extension = uint8(octet())
	}
	t.first, t.last = 0, addresses-1
	if indices := flags & (tlvHasIndex | tlvHasIndices); indices != 0 {
		t.first = octet()
		t.last = t.first
		if indices == tlvHasIndices {
			t.last = octet()
		}
		if t.first > t.last || t.last >= addresses || indices == tlvHasIndex|tlvHasIndices {
			return nil, packet.ErrMalformed
		}
	}
	t.multivalue = flags&tlvMultivalue != 0
	length := 0
	if flags&tlvHasValue != 0 {
		length = octet()
		if flags&tlvHasLongLength != 0 {
			length = length<<8 | octet()
		}
	}
	if at+length > len(block) {
		return nil, packet.ErrMalformed
	}
	t.value = block[at : at+length]
	return block[at+length:], nil
}

// readAddresses takes an address block, and appends an empty report of the terminal at each address: NoNode for a stranger.
func readAddresses(r *packet.Reader, links []report) ([]report, error) {
	count, flags, size := int(r.Uint8()), r.Uint8(), r.Family.AddrLen()
	var head, tail []byte
	if flags&blockHasHead != 0 {
		head = r.Raw(int(r.Uint8()))
	}
	tailSize := 0
	if flags&(blockHasFullTail|blockHasZeroTail) != 0 {
		tailSize = int(r.Uint8())
	}
	if flags&blockHasFullTail != 0 {
		tail = r.Raw(tailSize)
	}
	midSize := size - len(head) - tailSize
	if count == 0 || midSize < 0 {
		return links, packet.ErrMalformed
	}
	mids := r.Raw(count * midSize)
	if len(mids) < count*midSize {
		return links, packet.ErrMalformed
	}
	start := len(links)
	links = slices.Grow(links, count)[:start+count]
	block := links[start:]
	// Terminals' addresses differ only in their last two octets, which are their numbers.
	if tailSize == 0 && bytes.Equal(head, headOf(r.Family)) {
		for i := range block {
			block[i] = report{packet.Node(binary.BigEndian.Uint16(mids[2*i : 2*i+2])), unlisted, defaultPriority}
		}
	} else {
		var addr [16]byte
		copy(addr[:], head)
		copy(addr[size-tailSize:], tail)
		for i := range block {
			copy(addr[len(head):], mids[i*midSize:][:midSize])
			whole := packet.Reader{Family: r.Family, Bytes: addr[:]}
			block[i] = report{packet.NodeOf(whole.Addr()), unlisted, defaultPriority}
		}
	}
	if flags&blockHasOnePrefix != 0 {
		r.Uint8()
	} else if flags&blockHasPrefixes != 0 {
		r.Raw(count)
	}
	return links, r.Err()
}

var head4, head6 = packet.Subnet4.Addr().AsSlice()[:2], packet.Subnet6.Addr().AsSlice()[:14]

// headOf is what all terminals' addresses share.
func headOf(family packet.Family) []byte {
	if family == packet.IPv4 {
		return head4
	}
	return head6
}

// openLength leaves room for a length, which closeLength fills with the count of bytes written since from.
func openLength(w *packet.Writer) (at int) {
	w.Uint16(0)
	return len(w.Bytes) - 2
}

func closeLength(w *packet.Writer, at, from int) {
	binary.BigEndian.PutUint16(w.Bytes[at:], uint16(len(w.Bytes)-from))
}

// timeOf reads a time code of RFC 5497: 5 bits of exponent and 3 of mantissa, in units of 1/1024 s.
func timeOf(code uint8) time.Duration {
	return time.Duration(float64(int64(8+code&7)<<(code>>3)) / (1 << 13) * float64(time.Second))
}

// timeCode rounds up, as section 5 of RFC 5497 asks.
func timeCode(d time.Duration) (code uint8) {
	for code < math.MaxUint8 && timeOf(code) < d {
		code++
	}
	return code
}
