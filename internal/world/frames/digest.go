package frames

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Digest sums up what must be the same in a packet when it reaches a member as when it left its source: the addresses,
// the protocol, the place in its datagram and the payload. It leaves out what routers change, such as the TTL.
// An IPv4 header with a wrong checksum, which no IP stack would take, gives another digest.
func Digest(p packet.IP) uint32 {
	const fragmentBits = 0x3fff
	header := uint32(p.Protocol())
	addresses := p[12:20]
	if p.Family() == packet.IPv6 {
		addresses = p[8:40]
	} else {
		header |= uint32(binary.BigEndian.Uint16(p[6:])&fragmentBits) << 8
		if packet.Checksum(p[:p.HeaderLen()]) != 0 {
			header = ^header
		}
		if p.HeaderLen() == 20 { // The payload follows the addresses, so one call takes both.
			return crc32.Update(header, castagnoli, p[12:])
		}
	}
	digest := crc32.Update(header, castagnoli, addresses)
	return crc32.Update(digest, castagnoli, p.Payload())
}

// castagnoli is the polynomial for which processors have an instruction.
var castagnoli = crc32.MakeTable(crc32.Castagnoli)
