// Package routing carries programs' unicast packets over several hops. Each terminal runs it as one more protocol,
// in the session frames.Unicast, which no result counts.
package routing

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/dsr"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// Mode is a value of unicastRouting. With the zero Mode, unicast goes one hop.
type Mode string

// The modes that route.
const (
	ShortestPath Mode = "ShortestPath"
	DSR          Mode = "DSR"
)

// Definition is the mode's protocol. ok is false if it has none.
func (m Mode) Definition() (d protocol.Definition, ok bool) {
	switch m {
	case ShortestPath:
		return protocol.Define(string(m), struct{}{}, newForwarder).With(protocol.Traits{Stateless: true}), true
	case DSR:
		return protocol.Define(string(m), params.DefaultDSR(), newTunneller).With(protocol.Traits{Stateless: true, Overhears: true}), true
	}
	return d, false
}

// Destination is the terminal to which a packet can be routed, and NoNode if its address is not a terminal's own.
func Destination(p packet.IP) packet.Node {
	if dst := p.Dst(); packet.Subnet4.Contains(dst) || packet.Subnet6.Contains(dst) {
		if n := packet.NodeOf(dst); unicast.IsTerminal(n) {
			return n
		}
	}
	return packet.NoNode
}

// forwarder addresses each frame to the packet's destination. The medium, which knows every link, puts the next hop in its place.
type forwarder struct {
	protocol.Base
	env protocol.Env
}

func newForwarder(env protocol.Env, _ struct{}) protocol.Protocol { return &forwarder{env: env} }

func (f *forwarder) Originate(p packet.IP) { f.env.Send(protocol.Out{Packet: p, To: Destination(p)}) }

func (f *forwarder) Receive(in protocol.In) {
	switch p := in.Packet; {
	case Destination(p) == f.env.Self():
		f.env.Deliver(p)
	case p.TTL() <= 1:
		f.env.Drop(drop.HopLimit, p)
	default:
		f.env.Send(protocol.Out{Packet: p, To: Destination(p), TTL: p.TTL() - 1})
	}
}

// tunneller puts packets of either family into DSR's, which are IPv4.
type tunneller struct {
	protocol.Base
	env     protocol.Env
	tunnels *unicast.Tunnels
	arrived packet.IP
}

func newTunneller(env protocol.Env, p params.DSR) protocol.Protocol {
	own := dsr.With(func(p params.DSR) params.DSR { return p })
	return &tunneller{env: env, tunnels: unicast.NewTunnels(env, own, p, func(packet.Node) {})}
}

func (t *tunneller) Originate(p packet.IP)     { t.tunnels.SendData(Destination(p), p, p.TTL(), 0) }
func (t *tunneller) SendFailed(in protocol.In) { t.tunnels.SendFailed(in) }

func (t *tunneller) Receive(in protocol.In) {
	a, ok := t.tunnels.Accept(in)
	if !ok || !a.Routed() {
		return
	}
	left := int(a.Packet.TTL()) - (a.Hops - 1)
	if left < 1 {
		t.env.Drop(drop.HopLimit, a.Packet)
		return
	}
	t.arrived = append(t.arrived[:0], a.Packet...)
	t.arrived.SetTTL(uint8(left))
	t.env.Deliver(t.arrived)
}
