package pim

import (
	"encoding/binary"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Proto is PIM's IP protocol number.
const Proto = 103

// Message types (4.9).
const (
	hello = iota
	register
	registerStop
	joinPrune
)

const (
	version           = 2
	headerLen         = 4
	registerHeaderLen = 8
	nullRegisterBit   = 1 << 30

	optionHoldtime     = 1
	optionDRPriority   = 19
	optionGenerationID = 20
	defaultHoldtime    = 105 // seconds, for a Hello that states none

	sparseBit, wildcardBit, rptBit = 4, 2, 1
)

var allRouters4, allRouters6 = netip.MustParseAddr("224.0.0.13"), netip.MustParseAddr("ff02::d")

// entry is an Encoded-Source address in a Join/Prune. With wildcardBit it is (*,G), and holds the RP's address.
type entry struct {
	addr  netip.Addr
	flags uint8
}

// message is any of the four. Of a Join/Prune it keeps only the entries for one group.
type message struct {
	kind       uint8
	holdtime   uint16 // Hello and Join/Prune, in seconds
	generation uint32 // Hello

	null  bool // Register
	inner packet.IP

	group, source netip.Addr // Register and Register-Stop

	upstream      netip.Addr // Join/Prune
	joins, prunes []entry
}

// addressFamily is IANA's number.
func addressFamily(f packet.Family) uint8 {
	if f == packet.IPv4 {
		return 1
	}
	return 2
}

func writeUnicast(w *packet.Writer, addr netip.Addr) {
	w.Raw([]byte{addressFamily(w.Family), 0})
	w.Addr(addr)
}

// writeMasked writes an Encoded-Group or Encoded-Source address.
func writeMasked(w *packet.Writer, e entry) {
	w.Raw([]byte{addressFamily(w.Family), 0, e.flags, uint8(e.addr.BitLen())})
	w.Addr(e.addr)
}

func (m *message) encode(w *packet.Writer) {
	w.Raw([]byte{version<<4 | m.kind, 0, 0, 0})
	switch m.kind {
	case hello:
		w.Raw([]byte{0, optionHoldtime, 0, 2})
		w.Uint16(m.holdtime)
		w.Raw([]byte{0, optionDRPriority, 0, 4, 0, 0, 0, 1, 0, optionGenerationID, 0, 4})
		w.Uint32(m.generation)
	case register:
		var flags uint32
		if m.null {
			flags = nullRegisterBit
		}
		w.Uint32(flags)
		w.Raw(m.inner)
	case registerStop:
		writeMasked(w, entry{addr: m.group})
		writeUnicast(w, m.source)
	case joinPrune:
		writeUnicast(w, m.upstream)
		w.Raw([]byte{0, 1})
		w.Uint16(m.holdtime)
		writeMasked(w, entry{addr: m.group})
		w.Uint16(uint16(len(m.joins)))
		w.Uint16(uint16(len(m.prunes)))
		for _, list := range [...][]entry{m.joins, m.prunes} {
			for _, e := range list {
				writeMasked(w, entry{e.addr, e.flags | sparseBit})
			}
		}
	}
}

// build writes the message's packet over buf, with w as scratch space.
func (m *message) build(buf []byte, w *packet.Writer, h packet.Header) packet.IP {
	w.Bytes = w.Bytes[:0]
	m.encode(w)
	p := packet.BuildIP(buf, h, Proto, w.Bytes)
	covered := len(w.Bytes)
	if m.kind == register {
		covered = registerHeaderLen
	}
	binary.BigEndian.PutUint16(p.Payload()[2:], checksum(p, covered))
	return p
}

// checksum covers the start of the payload and, in IPv6, a pseudo-header with that length.
func checksum(p packet.IP, covered int) uint16 {
	if p.Family() == packet.IPv4 {
		return packet.Checksum(p.Payload()[:covered])
	}
	return p[:p.HeaderLen()+covered].PayloadChecksum()
}

// dummyHeader is what a Null-Register holds in place of a packet (4.9.3).
func dummyHeader(source, group netip.Addr) packet.IP {
	h := packet.Header{Src: source, Dst: group}
	if group.Is4() {
		return packet.BuildIP(nil, h, Proto, nil)
	}
	p := packet.BuildIP(nil, h, Proto, make([]byte, headerLen))
	binary.BigEndian.PutUint16(p.Payload()[2:], p.PayloadChecksum())
	return p
}

// reader remembers any address that was not in the packet's own family and the native encoding.
type reader struct {
	packet.Reader
	foreign bool
}

func (r *reader) encoding() {
	family, encoding := r.Uint8(), r.Uint8()
	r.foreign = r.foreign || family != addressFamily(r.Family) || encoding != 0
}

func (r *reader) unicast() netip.Addr {
	r.encoding()
	return r.Addr()
}

// masked reports whether the entry is for one address, rather than a range.
func (r *reader) masked() (e entry, single bool) {
	r.encoding()
	flags, bits := r.Uint8(), int(r.Uint8())
	e = entry{r.Addr(), flags & (wildcardBit | rptBit)}
	return e, bits == e.addr.BitLen()
}

// decode keeps a Join/Prune's entries for the group or, if that is the zero Addr, for the first that it names.
func (m *message) decode(p packet.IP, group netip.Addr) error {
	b := p.Payload()
	if p.Protocol() != Proto || p.IsFragment() || len(b) < headerLen || b[0]>>4 != version {
		return packet.ErrMalformed
	}
	*m = message{kind: b[0] & 0xf, joins: m.joins[:0], prunes: m.prunes[:0]}
	headerOnly := m.kind == register && len(b) >= registerHeaderLen && checksum(p, registerHeaderLen) == 0
	if !headerOnly && checksum(p, len(b)) != 0 {
		return packet.ErrMalformed
	}
	r := reader{Reader: packet.Reader{Family: p.Family(), Bytes: b[headerLen:]}}
	switch m.kind {
	case hello:
		m.decodeOptions(&r)
	case register:
		m.null = r.Uint32()&nullRegisterBit != 0
		inner, err := packet.ParseIP(r.Bytes)
		if err != nil || inner.Family() != p.Family() {
			return packet.ErrMalformed
		}
		m.inner, m.source, m.group = inner, inner.Src(), inner.Dst()
	case registerStop:
		e, _ := r.masked()
		m.group, m.source = e.addr, r.unicast()
	case joinPrune:
		m.decodeGroups(&r, group)
	}
	if r.foreign {
		return packet.ErrMalformed
	}
	return r.Err()
}

func (m *message) decodeOptions(r *reader) {
	m.holdtime = defaultHoldtime
	for len(r.Bytes) > 0 {
		option := r.Uint16()
		switch value := r.Raw(int(r.Uint16())); {
		case option == optionHoldtime && len(value) == 2:
			m.holdtime = binary.BigEndian.Uint16(value)
		case option == optionGenerationID && len(value) == 4:
			m.generation = binary.BigEndian.Uint32(value)
		}
	}
}

func (m *message) decodeGroups(r *reader, wanted netip.Addr) {
	m.upstream, m.group = r.unicast(), wanted
	groups := r.Uint16() & 0xff
	m.holdtime = r.Uint16()
	for ; groups > 0 && r.Err() == nil; groups-- {
		group, oneGroup := r.masked()
		if !m.group.IsValid() {
			m.group = group.addr
		}
		joins, prunes := int(r.Uint16()), int(r.Uint16())
		for i := 0; i < joins+prunes && r.Err() == nil; i++ {
			switch e, oneSource := r.masked(); {
			case !oneGroup || !oneSource || group.addr != m.group:
			case i < joins:
				m.joins = append(m.joins, e)
			default:
				m.prunes = append(m.prunes, e)
			}
		}
	}
}
