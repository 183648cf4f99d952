package unicast

import (
	"fmt"
	"strings"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The IP protocol numbers of a packet within a packet (RFC 2003 and RFC 4213).
const (
	protoIPv4 = 4
	protoIPv6 = 41
)

// Tunnels carries packets of either family between terminals, over a Router.
type Tunnels struct {
	Router
	env     protocol.Env
	outer   packet.IP
	payload func(packet.IP) (uint8, []byte)
}

// NewTunnels starts a router and the tunnels over it.
func NewTunnels[P any](env protocol.Env, routing Definition[P], parameters P, unreachable func(packet.Node)) *Tunnels {
	return &Tunnels{Router: routing.New(env, parameters, unreachable), env: env, payload: routing.Payload}
}

// Arrival is a packet that was broadcast by a neighbour or routed to this terminal.
type Arrival struct {
	// Packet is out of its tunnel, and valid until the next Accept.
	Packet packet.IP
	// From is the neighbour that broadcast it, or the terminal that had it routed.
	From packet.Node
	// Hops is how far it was routed, and 0 for a broadcast.
	Hops int
}

// Routed reports whether the packet came by unicast.
func (a Arrival) Routed() bool { return a.Hops > 0 }

// SendControl routes the message that was begun with the sender's Start.
func (t *Tunnels) SendControl(to packet.Node, sender *kit.Sender) {
	if p := sender.Packet(to, InitialTTL); p.Family() == packet.IPv4 {
		t.Send(p, 0)
	} else {
		t.Send(t.wrap(to, p), 0)
	}
}

// SendData tunnels a source's packet, with a new TTL.
func (t *Tunnels) SendData(to packet.Node, p packet.IP, ttl uint8, delay time.Duration) {
	outer := t.wrap(to, p)
	packet.IP(outer.Payload()).SetTTL(ttl)
	t.Send(outer, delay)
}

func (t *Tunnels) wrap(to packet.Node, inner packet.IP) packet.IP {
	number := uint8(protoIPv4)
	if inner.Family() == packet.IPv6 {
		number = protoIPv6
	}
	t.outer = packet.BuildIP(t.outer, packet.Header{Src: t.env.Self().IPv4(), Dst: to.IPv4(), TTL: InitialTTL}, number, inner)
	return t.outer
}

func unwrap(p packet.IP) (packet.IP, error) {
	if number := p.Protocol(); number == protoIPv4 || number == protoIPv6 {
		return packet.ParseIP(p.Payload())
	}
	return p, nil
}

// Accept shows a frame to the router, and returns anything in it that may be for the overlay.
func (t *Tunnels) Accept(in protocol.In) (a Arrival, ok bool) {
	outer, arrived := t.Receive(in)
	if !arrived {
		return Arrival{Packet: in.Packet, From: in.From}, in.To == packet.Broadcast
	}
	inner, err := unwrap(outer)
	if err != nil {
		t.env.Drop(drop.Malformed, in.Packet)
		return Arrival{}, false
	}
	return Arrival{Packet: inner, From: outer.SrcNode(), Hops: InitialTTL - int(outer.TTL()) + 1}, true
}

// DataSentBy identifies the data in a frame that its transmitter broadcast, or itself put into a tunnel.
// A terminal that merely routes another's tunnel has not seen what is in it.
func (t *Tunnels) DataSentBy(in protocol.In) (id packet.DataID, ok bool) {
	if in.To == packet.Broadcast {
		return in.Packet.DataID()
	}
	if t.payload == nil || in.Packet.SrcNode() != in.From {
		return id, false
	}
	number, payload := t.payload(in.Packet)
	if number != protoIPv4 && number != protoIPv6 {
		return id, false
	}
	inner, err := packet.ParseIP(payload)
	if err != nil {
		return id, false
	}
	return inner.DataID()
}

// Describer extends an overlay's description of its own messages to routed and tunnelled packets.
func (d Definition[P]) Describer(message func(packet.IP, Namer) string) func(packet.IP, Namer) string {
	return func(p packet.IP, name Namer) string {
		routing, carried := d.Describe(p, name)
		if carried == nil {
			return routing
		}
		inner, err := unwrap(carried)
		if err != nil {
			return routing
		}
		text := message(inner, name)
		if id, isData := inner.DataID(); isData && len(inner) < len(carried) {
			text = fmt.Sprintf("tunnel data %s/%d", name(id.Source), id.Seq)
		}
		return strings.TrimSpace(text + " " + routing)
	}
}

// Names lists terminals with a separator between them.
func Names(nodes []packet.Node, separator string, name Namer) string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = name(n)
	}
	return strings.Join(names, separator)
}
