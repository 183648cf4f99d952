// Package wired describes the fixed side of a topology: roles, wires and the unicast routes over them.
package wired

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Role is what kind of equipment a terminal is.
type Role string

// The roles. Protocols without a wired side treat every terminal as a mesh node.
const (
	MeshNode Role = "MeshNode" // a radio that routes; the zero Role means this too
	Router   Role = "Router"   // routes between wires, and has no radio
	Gateway  Role = "Gateway"  // an access router: wires, a radio, and a prefix to announce
	Host     Role = "Host"     // a plain IP host that routes nothing; it has a radio unless it has a wire
)

// Wire is a full-duplex link between two terminals.
type Wire struct {
	A, B  packet.Node
	Delay time.Duration
	// RateMbps is 0 for a wire that takes no time to transmit.
	RateMbps float64
	Loss     float64
	Down     bool
	// Cost is what routing counts from A to B, and ReverseCost from B to A. 0 means 1, and Cost.
	Cost, ReverseCost int
	// ReverseLoss takes the place of Loss from B to A.
	ReverseLoss *float64 `json:",omitempty"`
	// Interface is its name to the programs at both ends. Without one, they reach it through radio0.
	Interface string `json:",omitempty"`
}

// Station is a terminal that is not a mesh node.
type Station struct {
	Node packet.Node
	Role Role
	// Prefix is a gateway's IPv6 prefix.
	Prefix netip.Prefix
}

// Plan is what a link-state routing protocol would have told every router. It is plain data.
type Plan struct {
	// Stations are in order of Node.
	Stations []Station `json:",omitempty"`
	// Wires include those that are down, by their own setting, a fault or a failed end.
	Wires []Wire `json:",omitempty"`
}

// DefaultPrefix is announced by a gateway that states none.
func DefaultPrefix(gateway packet.Node) netip.Prefix {
	return netip.PrefixFrom(netip.AddrFrom16([16]byte{0xfd, 0x68, 0x6c, 0x00, 0, 0, byte(gateway >> 8), byte(gateway)}), 64)
}
