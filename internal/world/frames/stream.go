package frames

import (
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
