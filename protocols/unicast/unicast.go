// Package unicast is what an overlay multicast protocol stands on: an interchangeable unicast routing
// protocol, tunnels over it, and the bookkeeping that every overlay needs.
package unicast

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// InitialTTL is the TTL that a routed packet starts with, from which its receiver counts the hops.
const InitialTTL = 255

// Router is a unicast routing protocol at one terminal. It routes IPv4, which every terminal has.
// It sends its own packets with Out.Routing set. Packets are only lent.
type Router interface {
	// Send routes a packet from this terminal to another, no sooner than after delay if the route is known.
	Send(p packet.IP, delay time.Duration)
	// Receive is shown every frame that the terminal hears. If one brings a routed packet to its
	// destination, Receive returns that packet, which is valid until the next Receive.
	Receive(in protocol.In) (p packet.IP, arrived bool)
	// SendFailed takes back a frame that the radio gave up on.
	SendFailed(in protocol.In)
	// Abandon drops whatever is still waiting for a route to a terminal.
	Abandon(to packet.Node)
}

// Hinted is a Router that can make use of knowing about how many hops away a terminal is.
type Hinted interface {
	Hint(to packet.Node, hops uint8)
}

// Namer gives the name of a terminal.
type Namer = func(packet.Node) string

// Definition describes a unicast routing protocol to an overlay whose parameters are a P.
type Definition[P any] struct {
	// New starts a router. It calls unreachable, from a timer, when it gives up on a destination.
	New func(env protocol.Env, parameters P, unreachable func(packet.Node)) Router
	// Describe renders the router's part of a packet, "" if there is none, and returns what the
	// packet carries for others, nil if nothing.
	Describe func(p packet.IP, name Namer) (text string, carried packet.IP)
	// Payload, which may be nil, returns what a routed packet carries and its IP protocol number.
	// It is for frames that were only overheard, and must not allocate.
	Payload func(p packet.IP) (number uint8, payload []byte)
	// Overhears asks for unicast frames addressed to others too.
	Overhears bool
}

// Destination is the terminal that a packet is addressed to.
func Destination(p packet.IP) packet.Node { return packet.NodeOf(p.Dst()) }

// IsTerminal reports whether a node that was read from a packet can be a terminal.
func IsTerminal(n packet.Node) bool { return n != packet.NoNode && n <= packet.LastTerminal }

// FloodLifetime is how long to remember a flooded search. A congested network can hold a copy in one queue after
// another, each for up to half a second, so it is several times what a quiet one needs.
func FloodLifetime(jitter time.Duration) time.Duration { return 5 * kit.CopyLifetime(jitter) }
