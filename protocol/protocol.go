// Package protocol is the contract between a multicast routing protocol and the terminal that runs it.
// Write a type that implements [Protocol], describe it with [Define], and give that to hoplab.Main.
//
// A protocol is a state machine for one session at one terminal. It has no goroutine, socket, wall
// clock or global state, and knows only what it has heard. It must not let the order of a Go map
// decide what it sends, or equal seeds would give different runs.
package protocol

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Protocol is what a terminal calls. Packets are only lent: copy one to change it or to keep it.
// Embed [Base] to leave out the methods that you have no use for.
type Protocol interface {
	// Join and Leave say that the terminal has joined or left the group. They come in turn, starting with Join.
	Join()
	Leave()
	// Originate routes a packet of the terminal's own. It has a DataID, and the TTL is the protocol's to set.
	Originate(p packet.IP)
	// Receive takes a packet from a neighbour.
	Receive(in In)
	// SendFailed returns a unicast packet that the radio gave up on. in.To is the silent neighbour.
	SendFailed(in In)
	// State describes the terminal's part in the session. It must change nothing.
	State() State
}

// Base is the methods of a Protocol that ignores membership, sends no unicast and builds no tree.
type Base struct{}

// Join does nothing.
func (Base) Join() {}

// Leave does nothing.
func (Base) Leave() {}

// SendFailed does nothing.
func (Base) SendFailed(In) {}

// State says that the terminal is connected, and holds no state for the group.
func (Base) State() State { return State{Connected: true} }

// Rerouter is a Protocol that wants to know when Env.Wired has changed.
type Rerouter interface {
	RoutesChanged()
}

// StateHolder is a Protocol whose State is costly. A busy terminal is asked twice a second whether it is Forwarding,
// and this method then answers in State's place. It must change nothing.
type StateHolder interface {
	HoldsForwardingState() bool
}

// Env is all that a protocol can reach. No call on it calls back into the protocol.
// Later releases may add methods, so a test double must embed an Env, which may be nil.
type Env interface {
	// Clock gives the time, and timers that end with the session.
	clock.Clock
	// Self is this terminal.
	Self() packet.Node
	// Session describes the session. It must not be changed.
	Session() *Session
	// Rand is the terminal's own random numbers, which the topology's seed fixes.
	Rand() *rand.Rand
	// Wired is what configuration and link-state routing would tell a terminal of the wired side.
	// It is never nil, and is replaced on a change.
	Wired() *wired.Network
	// Named is the terminal with a name that the session's parameters mention, and NoNode for any other name.
	Named(name string) packet.Node
	// Readings gives the terminal's position, velocity, battery and queue. It panics without Traits.TakesReadings.
	Readings() Readings
	// Radios lists the terminal's radios, each on a channel of its own. It must not be changed.
	Radios() []Radio

	// Send transmits a copy of a packet, so the caller may reuse its buffer.
	Send(out Out)
	// Purge gives up on the session's packets that wait in the radio's queue for a neighbour that has gone.
	// Each comes back through SendFailed.
	Purge(neighbour packet.Node)
	// Deliver hands a packet with a DataID to the terminal's programs. It is ignored at a terminal that
	// is not a member, and at the source. Each further call for the same packet counts as a duplicate.
	// The addresses and the payload must be the source's own: any other bytes count as the drop altered, and not as a delivery.
	Deliver(p packet.IP)

	// Drop counts a packet that the protocol could not send on. Discarding a duplicate is not a loss.
	Drop(reason drop.Reason, p packet.IP)
	// Decline says that the protocol could have passed a data packet on, and chose not to.
	// A member that misses the packet for that reason is counted under the cause notForwarded.
	Decline(p packet.IP)
	// Count adds to one of the counters that Traits.Counters names. It panics on any other name.
	Count(counter string, amount uint32)
	// Record adds a value to one of the distributions that Traits.Distributions names.
	// It panics on any other name, and on a value that is not a number or is beyond ±1e100.
	Record(distribution string, value float64)
	// Note puts an event on the session's timeline. peer may be NoNode.
	Note(event Event, peer packet.Node)

	mayGrow()
}

// Session is what every terminal is told of a MulticastSession.
type Session struct {
	// Name is the MulticastSession's name.
	Name string
	// Group is its multicast address.
	Group netip.Addr
	// ShortestInterval and LongestInterval are the gaps between the packets of the fastest declared source,
	// and of the slowest. Both are 0 if only programs send.
	ShortestInterval, LongestInterval time.Duration
	// Sources are the declared sources, in order, as a description of the session would list them. Programs may send too.
	Sources []packet.Node
	// AsPublished asks for the protocol as its paper gives it, with any improvement of your own turned off.
	AsPublished bool
	// Radio describes the terminal's first radio.
	Radio Radio
}

// Family is the IP version of the group, and of the session's control messages.
func (s *Session) Family() packet.Family { return packet.FamilyOf(s.Group) }

// In is a received packet.
type In struct {
	Packet packet.IP
	// From is the neighbour that transmitted it. To is this terminal, Broadcast, or, if overheard, another.
	From, To packet.Node
	Via      packet.Via
	// Channel is the one that it came by, and AnyChannel over a wire or the cell.
	Channel packet.Channel
	// Signal is the frame's power at this terminal, fading included. It is 0 unless the frame came over a radio that HasSignal.
	Signal Signal
}

// Out is a packet to transmit. hoplab counts it as data if it is a source's packet, or holds one whole
// behind headers of any kind. It counts all else as control, which the radio sends ahead of data.
type Out struct {
	Packet packet.IP
	// To is a neighbour or Broadcast; over the cell it is BaseStation, and on a wire the far end.
	To  packet.Node
	Via packet.Via
	// Channel picks one of Env.Radios, and Send panics on any other. With AnyChannel, a unicast leaves by the fastest radio that reliably
	// reaches the neighbour. A broadcast leaves by each, and a neighbour that hears it on several is given only the first copy.
	Channel packet.Channel
	// TTL, unless 0, replaces the packet's in the copy that is sent.
	TTL uint8
	// Delay holds the packet back, as for jitter.
	Delay time.Duration
	// Carries names the source's packet within, if the protocol has compressed or coded it beyond recognition.
	Carries packet.DataID
	// Routing counts a control packet as the work of a unicast routing protocol beneath the multicast one.
	Routing bool
	// RateMbps, unless 0, is the rate at which it goes on the air. Send panics on one that the Radio lacks.
	// With AnyChannel that is the first radio, and another that lacks the rate or the power keeps its own.
	RateMbps float64
	// BelowFullPowerDB weakens its signal on the air. Send panics if it is below 0, or is set on a Radio without HasSignal.
	BelowFullPowerDB float64
}
