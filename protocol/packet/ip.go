package packet

import (
	"encoding/binary"
	"errors"
	"net/netip"
)

// IP protocol numbers.
const (
	protoHopByHop = 0
	ProtoIGMP     = 2
	ProtoUDP      = 17
	protoFragment = 44
	ProtoICMPv6   = 58
)

const (
	ipv4HeaderLen = 20
	ipv6HeaderLen = 40
)

// ErrMalformed is returned for bytes that are not the packet or message they claim to be.
var ErrMalformed = errors.New("malformed packet")

// IP is a whole IPv4 or IPv6 packet whose lengths have been checked, by ParseIP or by building it here.
type IP []byte

// ParseIP checks the lengths of a packet and drops any padding after it.
func ParseIP(b []byte) (IP, error) {
	var header, total int
	switch {
	case len(b) >= ipv4HeaderLen && b[0]>>4 == 4:
		header, total = int(b[0]&0xf)*4, int(binary.BigEndian.Uint16(b[2:]))
	case len(b) >= ipv6HeaderLen && b[0]>>4 == 6:
		header, total = ipv6HeaderLen, ipv6HeaderLen+int(binary.BigEndian.Uint16(b[4:]))
		if b[6] == protoHopByHop {
			// Hop-by-hop options may only come first (RFC 8200, 4.1), and Unstamp would make a second lot the first.
			if len(b) < ipv6HeaderLen+2 || b[ipv6HeaderLen] == protoHopByHop {
				return nil, ErrMalformed
			}
			header = IP(b).HeaderLen()
		}
	}
	if header < ipv4HeaderLen || header > total || total > len(b) {
		return nil, ErrMalformed
	}
	return IP(b[:total]), nil
}

// Family is the packet's IP version.
func (p IP) Family() Family { return Family(p[0] >> 4) }

// HeaderLen covers the header with its IPv4 options or its IPv6 hop-by-hop options.
func (p IP) HeaderLen() int {
	switch {
	case p.Family() == IPv4:
		return int(p[0]&0xf) * 4
	case p[6] == protoHopByHop:
		return ipv6HeaderLen + 8 + int(p[ipv6HeaderLen+1])*8
	default:
		return ipv6HeaderLen
	}
}

// Protocol is the number of what Payload holds.
func (p IP) Protocol() uint8 {
	switch {
	case p.Family() == IPv4:
		return p[9]
	case p[6] == protoHopByHop:
		return p[ipv6HeaderLen]
	default:
		return p[6]
	}
}

// Payload is what follows HeaderLen.
func (p IP) Payload() []byte { return p[p.HeaderLen():] }

// fragmentBits are the More Fragments flag and the offset of an IPv4 header.
const fragmentBits = 0x3fff

// IsFragment reports whether the packet is a part of a larger datagram.
func (p IP) IsFragment() bool {
	if p.Family() == IPv4 {
		return binary.BigEndian.Uint16(p[6:])&fragmentBits != 0
	}
	return p.Protocol() == protoFragment
}

// TTL is the time to live or the hop limit.
func (p IP) TTL() uint8 {
	if p.Family() == IPv4 {
		return p[8]
	}
	return p[7]
}

// SetTTL changes the packet in place. A received packet is shared with other receivers: copy it first.
func (p IP) SetTTL(ttl uint8) {
	if p.Family() == IPv6 {
		p[7] = ttl
		return
	}
	if p[8] = ttl; p.HeaderLen() != ipv4HeaderLen {
		p.sealIPv4()
		return
	}
	// Every relay comes here, so the sum of a plain header is written out.
	word := func(at int) uint64 { return uint64(binary.BigEndian.Uint32(p[at:])) }
	total := word(0) + word(4) + word(8)>>16 + word(12) + word(16)
	binary.BigEndian.PutUint16(p[10:], fold(total))
}

// Src is the source address.
func (p IP) Src() netip.Addr {
	if p.Family() == IPv4 {
		return netip.AddrFrom4([4]byte(p[12:]))
	}
	return netip.AddrFrom16([16]byte(p[8:]))
}

// Dst is the destination address.
func (p IP) Dst() netip.Addr {
	if p.Family() == IPv4 {
		return netip.AddrFrom4([4]byte(p[16:]))
	}
	return netip.AddrFrom16([16]byte(p[24:]))
}

// SrcNode is NodeOf(p.Src()).
func (p IP) SrcNode() Node {
	if p.Family() == IPv4 {
		return nodeOfBytes(p[12:16])
	}
	return nodeOfBytes(p[8:24])
}

// IsRoutedMulticast reports whether the packet is for a group that reaches beyond the link.
func (p IP) IsRoutedMulticast() bool {
	if p.Family() == IPv4 {
		return p[16]>>4 == 0xe && (p[16] != 224 || p[17] != 0 || p[18] != 0)
	}
	return p[24] == 0xff && p[25]&0xf > 2
}

// Header says where a packet that is being built goes.
type Header struct {
	Src, Dst netip.Addr
	TTL      uint8
	// RouterAlert adds the option that IGMP and MLD messages must carry.
	RouterAlert bool
}

// BuildIP writes a packet over buf, growing it if need be. payload must not lie in buf.
func BuildIP(buf []byte, h Header, protocol uint8, payload []byte) IP {
	return IP(append(startIP(buf, h, protocol), payload...)).Seal()
}

func startIP(buf []byte, h Header, protocol uint8) []byte {
	if h.Dst.Is4() {
		src, dst := h.Src.As4(), h.Dst.As4()
		buf = append(append(append(buf[:0], 0x45, 0, 0, 0, 0, 0, 0, 0, h.TTL, protocol, 0, 0), src[:]...), dst[:]...)
		if h.RouterAlert {
			buf[0]++
			buf = append(buf, 0x94, 4, 0, 0)
		}
		return buf
	}
	src, dst := h.Src.As16(), h.Dst.As16()
	buf = append(append(append(buf[:0], 0x60, 0, 0, 0, 0, 0, protocol, h.TTL), src[:]...), dst[:]...)
	if h.RouterAlert {
		buf[6] = protoHopByHop
		buf = append(buf, protocol, 0, 5, 2, 0, 0, 1, 0)
	}
	return buf
}

// Seal brings the length field and the header checksum up to date after an edit.
func (p IP) Seal() IP {
	if p.Family() == IPv6 {
		binary.BigEndian.PutUint16(p[4:], uint16(len(p)-ipv6HeaderLen))
		return p
	}
	binary.BigEndian.PutUint16(p[2:], uint16(len(p)))
	p.sealIPv4()
	return p
}

func (p IP) sealIPv4() {
	p[10], p[11] = 0, 0
	binary.BigEndian.PutUint16(p[10:], Checksum(p[:p.HeaderLen()]))
}
