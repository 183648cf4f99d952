// Package membership reads and writes IGMP (RFC 3376) and MLD (RFC 3810), by which hosts join groups.
// It reads the older versions too. A source filter counts as a join of the whole group.
package membership

import (
	"encoding/binary"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Message types.
const (
	igmpQuery    = 0x11
	igmpV1Report = 0x12
	igmpV2Report = 0x16
	igmpV2Leave  = 0x17
	igmpV3Report = 0x22
	mldQuery     = 130
	mldV1Report  = 131
	mldV1Done    = 132
	mldV2Report  = 143
)

// message is the IGMP or ICMPv6 message in a packet, if it is whole and its checksum is right.
func message(p packet.IP) (r packet.Reader, ok bool) {
	r = packet.Reader{Family: p.Family(), Bytes: p.Payload()}
	switch {
	case len(r.Bytes) < 8 || p.IsFragment():
		return r, false
	case p.Family() == packet.IPv4:
		return r, p.Protocol() == packet.ProtoIGMP && packet.Checksum(r.Bytes) == 0
	default:
		return r, p.Protocol() == packet.ProtoICMPv6 && p.PayloadChecksum() == 0
	}
}

// build wraps a message, whose checksum field is still zero, for the link.
func build(buf []byte, from packet.Node, to netip.Addr, body []byte) packet.IP {
	if to.Is4() {
		binary.BigEndian.PutUint16(body[2:], packet.Checksum(body))
		return packet.BuildIP(buf, packet.Header{Src: from.IPv4(), Dst: to, TTL: 1, RouterAlert: true}, packet.ProtoIGMP, body)
	}
	p := packet.BuildIP(buf, packet.Header{Src: from.LinkLocal(), Dst: to, TTL: 1, RouterAlert: true}, packet.ProtoICMPv6, body)
	binary.BigEndian.PutUint16(p.Payload()[2:], p.PayloadChecksum())
	return p
}

// pick chooses between the IGMP and the MLD form of something.
func pick[T uint8 | netip.Addr](family packet.Family, igmp, mld T) T {
	if family == packet.IPv4 {
		return igmp
	}
	return mld
}
