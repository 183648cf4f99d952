package frames

import (
	"bytes"
	"iter"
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
	if id, _, found := findData(p.Payload(), group); found {
		return Label{Kind: Data, Data: id}
	}
	return Label{}
}

// findData looks in any bytes for a source's packet to the group, and gives those that follow it.
func findData(within []byte, group netip.Addr) (id packet.DataID, after []byte, found bool) {
	whole := group.As16()
	address, offset := whole[:], 24 // where the destination lies in an IP header
	if group.Is4() {
		address, offset = whole[12:], 16
	}
	for rest := within; len(rest) > offset; rest = rest[1:] {
		i := bytes.Index(rest[offset:], address)
		if i < 0 {
			break
		}
		rest = rest[i:]
		if inner, err := packet.ParseIP(rest); err == nil && inner.Dst() == group && isSound(inner) {
			if id, isData := inner.DataID(); isData {
				return id, rest[len(inner):], true
			}
		}
	}
	return packet.DataID{}, nil, false
}

// Others yields a data frame again for each further packet to the group that it holds, with that packet's label.
// The copies share the frame's bytes.
func (f *Frame) Others(group netip.Addr) iter.Seq[*Frame] {
	return func(yield func(*Frame) bool) {
		for id, rest, found := findData(f.IP(), group); found; id, rest, found = findData(rest, group) {
			if id == f.Label.Data {
				continue
			}
			other := *f
			other.Label.Data = id
			other.Bundle = false
			if !yield(&other) {
				return
			}
		}
	}
}

// HoldsOthers reports whether Others would yield anything. It is quick for a frame that is one bare packet.
func (f *Frame) HoldsOthers(group netip.Addr) bool {
	if p, err := packet.ParseIP(f.IP()); err == nil && len(p) == len(f.IP()) && p.IsRoutedMulticast() {
		return false
	}
	for id, rest, found := findData(f.IP(), group); found; id, rest, found = findData(rest, group) {
		if id != f.Label.Data {
			return true
		}
	}
	return false
}

// isSound rules out bytes that only look like a header, and a header that is quoted without its packet.
func isSound(p packet.IP) bool {
	return len(p.Payload()) > 0 && (p.Family() == packet.IPv6 || packet.Checksum(p[:p.HeaderLen()]) == 0)
}
