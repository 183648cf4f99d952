package frames

import (
	"encoding/binary"
	"math/rand/v2"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// PortStream is the UDP port of the packets that a MulticastSession's declared sources send.
const PortStream = 6460

var streamPayload [packet.MaxLen]byte

// BuildStream writes over buf one packet of a declared source, as a program would send it.
func BuildStream(buf []byte, source packet.Node, group netip.Addr, payloadBytes int) packet.IP {
	header := packet.Header{Src: packet.FamilyOf(group).Addr(source), Dst: group, TTL: 1}
	return packet.BuildUDP(buf, header, PortStream, streamPayload[:min(max(payloadBytes, 0), packet.MaxLen)])
}

// HeaderBytes is the size of the IP and UDP headers of a whole packet to the group, with its number.
func HeaderBytes(group netip.Addr) int {
	const ipv4, ipv6WithOption, udp = 20, 48, 8
	if group.Is6() {
		return ipv6WithOption + udp
	}
	return ipv4 + udp
}

// Scramble gives a packet from BuildStream a payload that no other has, in place of zeros, which would
// survive being wiped or swapped for another packet's.
func Scramble(p packet.IP, seq uint16) {
	var random rand.PCG
	random.Seed(uint64(p.SrcNode()), uint64(seq))
	var word [8]byte
	for rest := StreamPayload(p); len(rest) > 0; {
		binary.LittleEndian.PutUint64(word[:], random.Uint64())
		rest = rest[copy(rest, word[:]):]
	}
	SealStream(p)
}

// StreamPayload is the UDP payload of a packet from BuildStream. SealStream must follow a change to it.
func StreamPayload(p packet.IP) []byte {
	const udpHeaderLen = 8
	return p.Payload()[udpHeaderLen:]
}

// SealStream brings the UDP checksum of a packet from BuildStream up to date.
func SealStream(p packet.IP) {
	field := p.Payload()[6:8]
	clear(field)
	checksum := p.PayloadChecksum()
	if checksum == 0 {
		checksum = 0xffff // 0 would mean that there is none.
	}
	binary.BigEndian.PutUint16(field, checksum)
}
