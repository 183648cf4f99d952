// Package igmp is the two sides of IGMPv3 (RFC 3376) and MLDv2 (RFC 3810), for a session's one group on one
// link. The group's family decides which of the two is spoken. Section numbers are those of RFC 3376.
package igmp

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/membership"
)

// Timing is the variables of section 8.
type Timing struct {
	// Robustness is how many times a change is sent, and how many queries may go unanswered.
	Robustness int
	// QueryInterval is the time between queries, and QueryResponse the longest that a host waits to answer one.
	QueryInterval, QueryResponse time.Duration
	// LastMemberInterval is the time between the queries that follow a leave.
	LastMemberInterval time.Duration
	// UnsolicitedInterval is the longest that a host waits to repeat a join or a leave.
	UnsolicitedInterval time.Duration
}

// DefaultTiming has the RFC's values.
func DefaultTiming() Timing {
	return Timing{
		Robustness: 2, QueryInterval: 125 * time.Second, QueryResponse: 10 * time.Second,
		LastMemberInterval: time.Second, UnsolicitedInterval: time.Second,
	}
}

// MembershipInterval is how long a report holds (8.4).
func (t Timing) MembershipInterval() time.Duration {
	return time.Duration(t.Robustness)*t.QueryInterval + t.QueryResponse
}

// Send puts a message on the link. The packet is only lent.
type Send func(p packet.IP)

// Over sends to one neighbour, or on the air to Broadcast.
func Over(env protocol.Env, via packet.Via, to packet.Node) Send {
	return func(p packet.IP) { env.Send(protocol.Out{Packet: p, To: to, Via: via}) }
}

// Channels lists the sources that the receivers of a source-specific group ask for, and is empty for any other group.
// They are the declared sources or, if only programs send, every host that has a wire.
func Channels(env protocol.Env) (sources []packet.Node) {
	session := env.Session()
	switch {
	case !membership.IsSourceSpecific(session.Group):
		return nil
	case len(session.Sources) > 0:
		return session.Sources
	}
	network := env.Wired()
	for _, station := range network.Plan().Stations {
		if station.Role == wired.Host && network.HasWire(station.Node) {
			sources = append(sources, station.Node)
		}
	}
	return sources
}
