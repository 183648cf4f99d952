package packet

import (
	"encoding/binary"
	"net/netip"
)

// UDP ports of hoplab's own formats. Each is both the source and the destination port.
const (
	PortStream           = 6460 // the packets of a MulticastSession's own sources
	PortCellularAssisted = 6461
	PortMRDC             = 6462
	PortHOMRP            = 6463
	PortODMRP            = 6464
	PortAMRoute          = 6465
	PortMoSReM           = 6466
	PortPrefixMesh       = 6467
)

const udpHeaderLen = 8

// BuildUDP writes a datagram over buf, growing it if need be. payload must not lie in buf.
func BuildUDP(buf []byte, h Header, port uint16, payload []byte) IP {
	buf = startIP(buf, h, ProtoUDP)
	for _, field := range [...]uint16{port, port, uint16(udpHeaderLen + len(payload)), 0} {
		buf = binary.BigEndian.AppendUint16(buf, field)
	}
	p := IP(append(buf, payload...)).Seal()
	checksum := p.PayloadChecksum()
	if checksum == 0 {
		checksum = 0xffff // 0 would mean that there is none
	}
	binary.BigEndian.PutUint16(p.Payload()[6:], checksum)
	return p
}

// UDP returns the payload if the packet is a whole datagram for the port.
func (p IP) UDP(port uint16) (payload []byte, ok bool) {
	udp := p.Payload()
	if p.Protocol() != ProtoUDP || p.IsFragment() || len(udp) < udpHeaderLen ||
		binary.BigEndian.Uint16(udp[2:]) != port || int(binary.BigEndian.Uint16(udp[4:])) != len(udp) {
		return nil, false
	}
	return udp[udpHeaderLen:], true
}

var streamPayload [MaxPayload]byte

// BuildStream writes over buf one packet of a declared source, as a program would send it.
func BuildStream(buf []byte, source Node, group netip.Addr, payloadBytes int) IP {
	header := Header{Src: FamilyOf(group).Addr(source), Dst: group, TTL: 1}
	return BuildUDP(buf, header, PortStream, streamPayload[:min(max(payloadBytes, 0), MaxPayload)])
}
