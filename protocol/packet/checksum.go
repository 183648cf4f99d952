package packet

import "encoding/binary"

// Checksum is the Internet checksum of RFC 1071. It is 0 over bytes that hold their own correct checksum.
func Checksum(b []byte) uint16 { return fold(sum(b)) }

// PayloadChecksum is Checksum over the pseudo-header and the payload, as UDP and ICMPv6 need it.
func (p IP) PayloadChecksum() uint16 {
	addresses := p[12:20]
	if p.Family() == IPv6 {
		addresses = p[8:40]
	}
	payload := p.Payload()
	return fold(sum(addresses) + uint64(p.Protocol()) + uint64(len(payload)) + sum(payload))
}

func sum(b []byte) (total uint64) {
	for ; len(b) >= 16; b = b[16:] {
		first, second := binary.BigEndian.Uint64(b), binary.BigEndian.Uint64(b[8:])
		total += first>>32 + first&0xffffffff + second>>32 + second&0xffffffff
	}
	for ; len(b) >= 4; b = b[4:] {
		total += uint64(binary.BigEndian.Uint32(b))
	}
	for i, octet := range b {
		total += uint64(octet) << (8 * (1 - i%2))
	}
	return total
}

func fold(total uint64) uint16 {
	total = total>>32 + total&0xffffffff
	total = total>>16 + total&0xffff
	total = total>>16 + total&0xffff
	total = total>>16 + total&0xffff
	return ^uint16(total)
}
