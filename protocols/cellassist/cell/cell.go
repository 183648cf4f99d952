// Package cell is the cellular channel, and its contract with the cellular network that controls it.
package cell

import (
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// LocateInterval is how often the network is told where terminals are.
const LocateInterval = time.Second

// Site is a base station and the reach of its cell.
type Site struct {
	Position geo.Point
	Radius   float64
}

// Power is the cost of a channel that reaches so far; 1 for the whole cell.
func (s Site) Power(reach, exponent float64) float64 {
	return math.Pow(min(reach, s.Radius)/s.Radius, exponent)
}

// Mode is how the cell serves a group.
type Mode string

// The modes. A group with no member has none.
const (
	Unicast     Mode = "Unicast"     // a channel for each member
	Multicast   Mode = "Multicast"   // one channel that reaches every member
	Assisted    Mode = "Assisted"    // a smaller MZONE, and ad hoc trees beyond it
	Unavailable Mode = "Unavailable" // nothing fits the power budget
)

// Plan is the network's decision on how to serve a group. The channel follows it, and charges for it.
type Plan struct {
	Mode Mode
	// MZoneRadius is the reach of the multicast channel; 0 if there is none.
	MZoneRadius float64
	// Gateways are the active gateways, in order.
	Gateways []packet.Node
	// Unicast lists, in order, the members that have a channel of their own.
	Unicast []packet.Node
	// Reason says why the plan changed, in a sentence for people.
	Reason string
}

// Fix is one measurement, with its error, of where a terminal within the cell is.
type Fix struct {
	Node     packet.Node
	Name     string
	Position geo.Point
	// Height is in metres above the base station, and has no error.
	Height float64 `json:",omitempty"`
}

// Network is the cellular network of one session, as the channel calls it. Arguments are only lent.
type Network interface {
	// Locate gives a fix of each working terminal in the cell, in order of Node, at the session's start
	// and then each LocateInterval.
	Locate(fixes []Fix)
	// Uplink gives a signalling packet from a terminal: an IGMP or MLD report, or an Inf_* message.
	Uplink(from packet.Node, p packet.IP)
}

// GatewayWatcher is a Network that wants to know when the group's packets do not reach one of its gateways.
type GatewayWatcher interface {
	// Missed says that a packet has just been sent, and that an active gateway is in the cell but outside the MZONE.
	// It is said at most once in a LocateInterval for each gateway.
	Missed(gateway packet.Node)
}

// Base is the channel, as the network calls it. No call on it calls back into the network.
type Base interface {
	// Downlink sends a signalling packet to one terminal, copying it.
	Downlink(to packet.Node, p packet.IP)
	// Apply changes how the group's packets are sent. The plan is the channel's to keep.
	Apply(plan Plan)
}
