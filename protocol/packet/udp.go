package packet

import (
	"encoding/binary"
)

const udpHeaderLen = 8

// BuildUDP writes a datagram from and to the port over buf, growing it if need be. payload must not lie in buf.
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
