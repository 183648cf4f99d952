package protocol_test

import (
	"fmt"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

type beaconParams struct {
	Delay protocol.Duration
	Hops  uint8
}

// beacon is the smallest protocol: it reaches the source's neighbours, and nobody forwards.
type beacon struct {
	protocol.Base
	env    protocol.Env
	params beaconParams
}

func (b *beacon) Originate(p packet.IP) {
	b.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: b.params.Hops, Delay: b.params.Delay.Duration})
}

func (b *beacon) Receive(in protocol.In) { b.env.Deliver(in.Packet) }

func ExampleDefine() {
	defaults := beaconParams{Delay: protocol.Span(time.Millisecond), Hops: 1}
	definition := protocol.Define("Beacon", defaults, func(env protocol.Env, p beaconParams) protocol.Protocol {
		return &beacon{env: env, params: p}
	})
	// hoplab does this with a session's spec.parameters.
	tuned, _ := definition.Tuned([]byte(`{"delay": "5ms"}`))
	parameters, _ := tuned.Parameters()
	fmt.Println(string(parameters))
	// Output: {"Delay":"5ms","Hops":1}
}
