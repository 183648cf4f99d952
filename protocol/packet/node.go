// Package packet holds the address plan and the bytes that protocols exchange: IP packets, UDP datagrams and the
// fields of their messages.
package packet

import (
	"encoding/binary"
	"net/netip"
	"strconv"
)

// Node is a terminal's host number. Its MAC, IPv4 and IPv6 addresses all end in it.
type Node uint16

// Terminals are numbered from 1 to LastTerminal.
const (
	NoNode       Node = 0
	LastTerminal Node = 0xff00
	BaseStation  Node = 0xfffe
	Broadcast    Node = 0xffff
)

// The subnets of radio0.
var (
	Subnet4 = netip.MustParsePrefix("10.77.0.0/16")
	Subnet6 = netip.MustParsePrefix("fd68:6c00::/64")
)

// prefix4 is Subnet4 as a number, and prefix6 the first half of Subnet6.
const prefix4, prefix6 = 0x0a4d_0000, 0xfd68_6c00_0000_0000

// MAC is an Ethernet address.
type MAC [6]byte

func (n Node) String() string { return "#" + strconv.Itoa(int(n)) }

// MAC is the node's locally administered Ethernet address.
func (n Node) MAC() MAC {
	if n == Broadcast {
		return MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}
	}
	return MAC{0x02, 0x68, 0x6c, 0x00, byte(n >> 8), byte(n)}
}

// Node is the owner of the address: Broadcast for a group address, NoNode for one outside the plan.
func (m MAC) Node() Node {
	if m[0]&1 == 1 {
		return Broadcast
	}
	if n := Node(binary.BigEndian.Uint16(m[4:])); n.MAC() == m {
		return n
	}
	return NoNode
}

// IPv4 is the node's address in Subnet4.
func (n Node) IPv4() netip.Addr { return netip.AddrFrom4([4]byte{10, 77, byte(n >> 8), byte(n)}) }

// IPv6 is the node's address in Subnet6.
func (n Node) IPv6() netip.Addr {
	return netip.AddrFrom16([16]byte{0: 0xfd, 0x68, 0x6c, 14: byte(n >> 8), byte(n)})
}

// In is the node's address in an IPv6 prefix of at most 64 bits.
func (n Node) In(prefix netip.Prefix) netip.Addr {
	b := prefix.Masked().Addr().As16()
	binary.BigEndian.PutUint16(b[14:], uint16(n))
	return netip.AddrFrom16(b)
}

// LinkLocal is the IPv6 address that a kernel derives from the node's MAC.
func (n Node) LinkLocal() netip.Addr {
	return netip.AddrFrom16([16]byte{0: 0xfe, 0x80, 9: 0x68, 0x6c, 0xff, 0xfe, 0x00, byte(n >> 8), byte(n)})
}

// NodeOf is the owner of an address that IPv4, In or LinkLocal gave, and NoNode for any other.
func NodeOf(addr netip.Addr) Node {
	if addr.Is4() {
		b := addr.As4()
		return nodeOfBytes(b[:])
	}
	b := addr.As16()
	return nodeOfBytes(b[:])
}

func nodeOfIPv4(b []byte) Node {
	address := binary.BigEndian.Uint32(b)
	if address&^0xffff != prefix4 {
		return NoNode
	}
	return Node(address)
}

func nodeOfBytes(b []byte) Node {
	if len(b) == 4 {
		return nodeOfIPv4(b)
	}
	const fromMAC = 0x00686cfffe00
	id := binary.BigEndian.Uint64(b[8:])
	if b[0] == 0xff || id>>16 != 0 && id>>16 != fromMAC {
		return NoNode
	}
	return Node(id)
}

// Family is an IP version. A session's control messages use the family of its group.
type Family uint8

// The two families.
const (
	IPv4 Family = 4
	IPv6 Family = 6
)

// FamilyOf is the family of an address.
func FamilyOf(addr netip.Addr) Family {
	if addr.Is4() {
		return IPv4
	}
	return IPv6
}

// AddrLen is the size of an address in bytes.
func (f Family) AddrLen() int {
	if f == IPv4 {
		return 4
	}
	return 16
}

// Addr is the node's address in the family. For Broadcast it is 255.255.255.255 or ff02::1.
func (f Family) Addr(n Node) netip.Addr {
	switch {
	case f == IPv4 && n == Broadcast:
		return netip.AddrFrom4([4]byte{255, 255, 255, 255})
	case f == IPv4:
		return n.IPv4()
	case n == Broadcast:
		return netip.IPv6LinkLocalAllNodes()
	default:
		return n.IPv6()
	}
}
