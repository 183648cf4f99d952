// Package flooding is classical flooding: every terminal forwards every packet once.
package flooding

import (
	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Definition describes the protocol.
var Definition = protocol.Define("Flooding", params.DefaultFlooding(), newFlooder).With(protocol.Traits{Stateless: true})

type flooder struct {
	protocol.Base
	env    protocol.Env
	params params.Flooding
	seen   kit.Seen
}

func newFlooder(env protocol.Env, p params.Flooding) protocol.Protocol {
	return &flooder{env: env, params: p}
}

func (f *flooder) Originate(p packet.IP) {
	id, _ := p.DataID()
	f.seen.Add(id, f.env.Now())
	f.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: uint8(f.params.TTL)})
}

func (f *flooder) Receive(in protocol.In) {
	if id, isData := in.Packet.DataID(); isData && f.seen.Add(id, f.env.Now()) {
		f.env.Deliver(in.Packet)
		kit.Rebroadcast(f.env, in.Packet, f.params.Jitter.Duration)
	}
}
