package frames

import (
	"bytes"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Kind is the heading under which a transmission is counted.
type Kind uint8

// The kinds of traffic.
const (
	Control Kind = iota // a multicast protocol's own messages
	Data                // a source's packet, bare or in a tunnel
	Routing             // the unicast routing beneath a multicast protocol
	Other               // what programs send outside any session: ARP, unicast, link-local groups
)

// Label travels beside a frame, for measurement and for the order of the radio's queue. It is not on the air, and no protocol sees it.
type Label struct {
	Kind Kind
	// Data is the source's packet that the frame carries, when Kind is Data.
	Data packet.DataID
}

// LabelOf is Data for a source's packet to the group, whether p is that packet or holds it behind any other
// headers, and Control for all else. Reading the bytes means that no protocol can mislabel its traffic by an oversight.
func LabelOf(p packet.IP, group netip.Addr) Label {
	if len(p) == 0 {
		return Label{}
	}
	if id, isData := p.DataID(); isData {
		return Label{Kind: Data, Data: id}
	}
	whole := group.As16()
	address, offset := whole[:], 24 // where the destination lies in an IP header
	if group.Is4() {
		address, offset = whole[12:], 16
	}
	for rest := p.Payload(); len(rest) > offset; rest = rest[1:] {
		i := bytes.Index(rest[offset:], address)
		if i < 0 {
			break
		}
		rest = rest[i:]
		if inner, err := packet.ParseIP(rest); err == nil && inner.Dst() == group && isSound(inner) {
			if id, isData := inner.DataID(); isData {
				return Label{Kind: Data, Data: id}
			}
		}
	}
	return Label{}
}

// isSound rules out bytes that only look like a header, and a header that is quoted without its packet.
func isSound(p packet.IP) bool {
	return len(p.Payload()) > 0 && (p.Family() == packet.IPv6 || packet.Checksum(p[:p.HeaderLen()]) == 0)
}
