// Package flooding is classical flooding: every terminal forwards every packet once.
package flooding

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Definition registers the protocol.
var Definition = protocol.Definition{Name: "Flooding", New: newFlooder, Stateless: true}

type flooder struct {
	env    protocol.Env
	params params.Flooding
	seen   protocol.Seen
}

func newFlooder(env protocol.Env) protocol.Protocol {
	return &flooder{env: env, params: params.Or(env.Session().Params.Flooding, params.DefaultFlooding)}
}

func (f *flooder) Originate(p packet.IP) {
	id, _ := p.DataID()
	f.seen.Add(id, f.env.Now())
	f.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: uint8(f.params.TTL)})
}

func (f *flooder) Receive(in protocol.In) {
	id, ok := in.Packet.DataID()
	if !ok || !f.seen.Add(id, f.env.Now()) {
		return
	}
	f.env.Deliver(in.Packet)
	if in.Packet.TTL() <= 1 {
		f.env.Drop(drop.HopLimit, in.Label)
		return
	}
	// Without jitter, all the neighbours of a sender would forward at the same instant.
	delay := rng.Jitter(f.env.Rand(), f.params.Jitter.Duration)
	f.env.Send(protocol.Out{Packet: in.Packet, To: packet.Broadcast, TTL: in.Packet.TTL() - 1, Delay: delay})
}

// Flooding holds no state for a group, and sends no unicast.
func (*flooder) Join()                  {}
func (*flooder) Leave()                 {}
func (*flooder) SendFailed(protocol.In) {}
func (*flooder) State() protocol.State  { return protocol.State{Connected: true} }
