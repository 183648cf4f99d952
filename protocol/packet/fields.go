package packet

import (
	"encoding/binary"
	"net/netip"
)

// Writer appends a message's fields in network order. Addresses take the size of the Family.
type Writer struct {
	Family Family
	Bytes  []byte
}

// Uint8 appends one byte.
func (w *Writer) Uint8(v uint8) { w.Bytes = append(w.Bytes, v) }

// Uint16 appends two bytes.
func (w *Writer) Uint16(v uint16) { w.Bytes = binary.BigEndian.AppendUint16(w.Bytes, v) }

// Uint32 appends four bytes.
func (w *Writer) Uint32(v uint32) { w.Bytes = binary.BigEndian.AppendUint32(w.Bytes, v) }

// Raw appends bytes as they are.
func (w *Writer) Raw(b []byte) { w.Bytes = append(w.Bytes, b...) }

// Addr appends an address, which must be of the writer's family.
func (w *Writer) Addr(addr netip.Addr) {
	b := addr.As16()
	w.Raw(b[16-w.Family.AddrLen():])
}

// Node appends a terminal's address.
func (w *Writer) Node(n Node) {
	switch {
	case n == Broadcast:
		w.Addr(w.Family.Addr(n))
	case w.Family == IPv4:
		w.Uint32(prefix4 | uint32(n))
	default:
		w.Bytes = binary.BigEndian.AppendUint64(w.Bytes, prefix6)
		w.Bytes = binary.BigEndian.AppendUint64(w.Bytes, uint64(n))
	}
}

// Reader takes a message's fields in order. Past the end it gives zeros, and Err says so,
// which lets a decoder check once.
type Reader struct {
	Family Family
	Bytes  []byte // what is left
	failed bool
}

// Raw takes n bytes, without copying them. Past the end it gives nil.
func (r *Reader) Raw(n int) []byte {
	if n < 0 || n > len(r.Bytes) {
		r.Bytes, r.failed = nil, true
		return nil
	}
	taken := r.Bytes[:n]
	r.Bytes = r.Bytes[n:]
	return taken
}

// zeros stands in for a field that is missing.
var zeros [16]byte

func (r *Reader) fixed(n int) []byte {
	b := r.Bytes
	if n > len(b) {
		r.Bytes, r.failed = nil, true
		return zeros[:]
	}
	r.Bytes = b[n:]
	return b
}

// Uint8 takes one byte.
func (r *Reader) Uint8() uint8 { return r.fixed(1)[0] }

// Uint16 takes two bytes.
func (r *Reader) Uint16() uint16 { return binary.BigEndian.Uint16(r.fixed(2)) }

// Uint32 takes four bytes.
func (r *Reader) Uint32() uint32 { return binary.BigEndian.Uint32(r.fixed(4)) }

// Addr takes an address.
func (r *Reader) Addr() netip.Addr {
	if r.Family == IPv4 {
		return netip.AddrFrom4([4]byte(r.fixed(4)))
	}
	return netip.AddrFrom16([16]byte(r.fixed(16)))
}

// Node takes an address that Writer.Node could have written, and fails on any other.
func (r *Reader) Node() Node {
	b := r.fixed(r.Family.AddrLen())
	var inSubnet bool
	var n Node
	if r.Family == IPv4 {
		address := binary.BigEndian.Uint32(b)
		inSubnet, n = address&^0xffff == prefix4, Node(address)
	} else {
		id := binary.BigEndian.Uint64(b[8:])
		inSubnet, n = binary.BigEndian.Uint64(b) == prefix6 && id>>16 == 0, Node(id)
	}
	if inSubnet && n != Broadcast {
		return n
	}
	return r.nodeOutsideSubnet(b)
}

func (r *Reader) nodeOutsideSubnet(b []byte) Node {
	addr, _ := netip.AddrFromSlice(b[:r.Family.AddrLen()])
	if addr == r.Family.Addr(Broadcast) {
		return Broadcast
	}
	r.failed = true
	return NodeOf(addr)
}

// Err is ErrMalformed if a field was missing or invalid.
func (r *Reader) Err() error {
	if r.failed {
		return ErrMalformed
	}
	return nil
}

// End is Err for a message that must have nothing left over.
func (r *Reader) End() error {
	if len(r.Bytes) > 0 {
		return ErrMalformed
	}
	return r.Err()
}
