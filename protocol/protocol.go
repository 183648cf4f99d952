// Package protocol is the contract between a multicast routing protocol and the terminal that runs it.
//
// A protocol is a state machine for one session at one terminal. It has no goroutine, socket, wall
// clock or global state, and knows only what it has heard. It must not let the order of a Go map
// decide what it sends, or equal seeds would give different runs.
package protocol

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Protocol is what a terminal calls. Packets are only lent: copy one to change it or to keep it.
type Protocol interface {
	// Join and Leave come in turn, starting with Join.
	Join()
	Leave()
	// Originate routes a packet of the terminal's own. It has a DataID, and the TTL is the protocol's to set.
	Originate(p packet.IP)
	Receive(in In)
	// SendFailed returns a unicast frame that the radio gave up on. in.To is the silent neighbour.
	SendFailed(in In)
	State() State
}

// Rerouter is a Protocol that wants to know when Env.Wired has changed.
type Rerouter interface {
	RoutesChanged()
}

// Env is all that a protocol can reach. No call on it calls back into the protocol.
type Env interface {
	// Timers end with the session.
	clock.Clock
	Self() packet.Node
	Session() *Session
	Rand() *rand.Rand
	// Wired is what configuration and link-state routing would tell a terminal of the wired side.
	// It is never nil, and is replaced on a change.
	Wired() *wired.Network
	// Send copies the packet, so the caller may reuse its buffer.
	Send(out Out)
	// Deliver hands a packet with a DataID to the terminal's programs. It is ignored at a terminal that
	// is not a member, and at the source. Each further call for the same packet counts as a duplicate.
	Deliver(p packet.IP)
	// Drop counts a packet that the protocol gave up on. Discarding a duplicate is not a loss.
	Drop(reason drop.Reason, label packet.Label)
	// Note puts an event on the session's timeline. peer may be NoNode.
	Note(event Event, peer packet.Node)
}

// Session is what every terminal is told of a MulticastSession.
type Session struct {
	ID       packet.SessionID
	Name     string
	Group    netip.Addr
	Protocol string
	Params   params.Blocks
	Seed     int64
	// PacketInterval is the longest gap between the packets of any one declared source; 0 if there is none.
	PacketInterval time.Duration
	// ShortestInterval is that of the fastest.
	ShortestInterval time.Duration
	// Named gives the number of each terminal that Params names.
	Named map[string]packet.Node `json:",omitempty"`
}

// Family is the IP version of the group, and of the session's control messages.
func (s *Session) Family() packet.Family { return packet.FamilyOf(s.Group) }

// In is a received packet.
type In struct {
	Packet packet.IP
	// From is the neighbour that transmitted it. To is this terminal, Broadcast, or, if overheard, another.
	From, To packet.Node
	Via      packet.Via
	// Label is to be passed on when forwarding a packet whose content is another layer's.
	Label packet.Label
}

// Out is a packet to transmit.
type Out struct {
	Packet packet.IP
	// To is a neighbour or Broadcast; over the cell it is BaseStation, and on a wire the far end.
	To  packet.Node
	Via packet.Via
	// Label is filled in for a packet that has a DataID. Otherwise its zero value means Control.
	Label packet.Label
	// TTL, unless 0, replaces the packet's in the copy that is sent.
	TTL uint8
	// Delay holds the packet back, as for jitter.
	Delay time.Duration
}

// Definition describes a protocol to the registry.
type Definition struct {
	// Name is the value of a MulticastSession's spec.protocol.
	Name string
	New  func(Env) Protocol
	// Describe renders one of the protocol's packets in a line, for transcripts. It returns "" for any other.
	Describe func(p packet.IP, name func(packet.Node) string) string
	// Overhears asks for unicast frames addressed to others too.
	Overhears bool
	// Stateless says that its State is never Forwarding, which spares each terminal a timer.
	Stateless bool
	// UsesCell gives the session a cellular channel, and a cellular network to control it.
	UsesCell bool
	// Paths says which ways its packets can take, to tell a partition from a loss of the protocol's own.
	Paths Paths
}

// Paths is the links that a protocol uses, and the terminals that it lets relay.
type Paths uint8

// The kinds of network.
const (
	AdHoc  Paths = iota // the air alone, and every terminal relays
	Access              // wires, and one radio hop to or from a gateway; only routers, gateways and wired mesh nodes relay
	Hybrid              // wires and the air, and all but hosts relay
)
