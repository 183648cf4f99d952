package prefixmesh

import (
	"encoding/binary"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// IPv6 next headers that package packet has no use for.
const (
	nextRouting, nextFragment, nextOptions = 43, 44, 60
	nextUDPLite                            = 136
)

// readdress writes over buf a copy of an IPv6 packet whose source is in the prefix. The host number,
// and so the DataID, stays. The checksum is adjusted (RFC 1624), as a fragment is too little to work it out from.
func readdress(buf []byte, p packet.IP, prefix netip.Prefix) packet.IP {
	const sourceAt = 8
	address := p.SrcNode().In(prefix).As16()
	out := packet.IP(append(buf[:0], p...))
	copy(out[sourceAt:], address[:])
	if field := checksumField(out); field != nil && binary.BigEndian.Uint16(field) != 0 {
		var terms [34]byte
		for i := range address {
			terms[i], terms[16+i] = ^p[sourceAt+i], address[i]
		}
		terms[32], terms[33] = ^field[0], ^field[1]
		checksum := packet.Checksum(terms[:])
		if checksum == 0 {
			checksum = 0xffff // 0 would mean that there is none
		}
		binary.BigEndian.PutUint16(field, checksum)
	}
	return out
}

// checksumField is nil if the packet holds no checksum that covers its addresses.
func checksumField(p packet.IP) []byte {
	for next, rest := p.Protocol(), p.Payload(); len(rest) >= 8; {
		length := 8
		switch next {
		case packet.ProtoUDP, nextUDPLite:
			return rest[6:8]
		case packet.ProtoICMPv6:
			return rest[2:4]
		case nextRouting, nextOptions:
			length += 8 * int(rest[1])
		case nextFragment:
			if offset := binary.BigEndian.Uint16(rest[2:]) >> 3; offset != 0 {
				return nil
			}
		default:
			return nil
		}
		next, rest = rest[0], rest[min(length, len(rest)):]
	}
	return nil
}
