// Package roaming is what the protocols for mobile hosts on a wired network share, so that they meet on equal terms:
// the parts that terminals play, unicast routing on wires, and movement detection as in Mobile IP.
package roaming

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
)

// Discarded is the counter of the duplicate packets that member hosts received, and kept from their programs.
const Discarded = "duplicatesDiscarded"

// Stance is the part that a terminal's role and wires give it. Both can be edited during a session.
type Stance uint8

// The stances. A mesh node is a router if it has a wire, and otherwise a mobile host.
const (
	MobileHost Stance = iota
	WiredHost
	Router
)

// StanceOf is a terminal's part now.
func StanceOf(network *wired.Network, n packet.Node) Stance {
	switch role, hasWire := network.Station(n).Role, network.HasWire(n); {
	case role == wired.Router || role == wired.Gateway || role == wired.MeshNode && hasWire:
		return Router
	case hasWire:
		return WiredHost
	default:
		return MobileHost
	}
}

// IsGateway reports whether the terminal is an access router.
func IsGateway(env protocol.Env) bool { return env.Wired().Station(env.Self()).Role == wired.Gateway }

// Timing is that of IGMP or MLD between a host and its router.
func Timing(p params.Roaming) igmp.Timing {
	timing := igmp.DefaultTiming()
	timing.Robustness, timing.QueryInterval, timing.QueryResponse = int(p.Robustness), p.QueryInterval.Duration, p.QueryInterval.Duration/5
	return timing
}

// NextHop is the first wire of the way to a terminal, and NoNode if there is none.
func NextHop(env protocol.Env, to packet.Node) packet.Node {
	route, _ := env.Wired().Route(env.Self(), to)
	return route.NextHop
}

// Route sends a unicast packet one wire towards its destination, with a TTL.
func Route(env protocol.Env, p packet.IP, ttl uint8) {
	switch hop := NextHop(env, packet.NodeOf(p.Dst())); {
	case hop == packet.NoNode:
		env.Drop(drop.NoRoute, p)
	case ttl == 0:
		env.Drop(drop.HopLimit, p)
	default:
		env.Send(protocol.Out{Packet: p, To: hop, Via: packet.Wire, TTL: ttl})
	}
}

// Forward passes on another terminal's unicast packet.
func Forward(env protocol.Env, p packet.IP) { Route(env, p, max(p.TTL(), 1)-1) }
