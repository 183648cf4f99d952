// Command gossip is hoplab with one more protocol: each terminal passes a new packet on with a fixed probability.
package main

import (
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

func main() { hoplab.Main(Gossip) }

// Gossip is the protocol, with its default parameters and the names of its counters.
var Gossip = protocol.Define("Gossip", Params{Probability: 0.7, Jitter: protocol.Span(10 * time.Millisecond)}, New).
	With(protocol.Traits{Counters: []string{"forwarded", "declined"}, Stateless: true})

// Params are what a manifest can set in spec.parameters.
type Params struct {
	// Probability is the chance that a terminal passes on a packet that is new to it.
	Probability float64 `json:"probability"`
	// Jitter is the longest that it waits first, so that neighbours do not all send at once.
	Jitter protocol.Duration `json:"jitter"`
}

// Validate is called before any run starts.
func (p Params) Validate() error {
	if p.Probability < 0 || p.Probability > 1 {
		return protocol.ParameterError{Field: "probability", Cause: "must be from 0 to 1"}
	}
	return nil
}

// gossiper is the protocol at one terminal.
type gossiper struct {
	protocol.Base
	env    protocol.Env
	params Params
	seen   kit.Seen
}

// New starts the protocol at one terminal.
func New(env protocol.Env, p Params) protocol.Protocol { return &gossiper{env: env, params: p} }

// Originate sends a packet of the terminal's own.
func (g *gossiper) Originate(p packet.IP) {
	id, _ := p.DataID()
	g.seen.Add(id, g.env.Now())
	g.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: 255})
}

// Receive takes a packet from a neighbour.
func (g *gossiper) Receive(in protocol.In) {
	id, isData := in.Packet.DataID()
	if !isData || !g.seen.Add(id, g.env.Now()) {
		return
	}
	g.env.Deliver(in.Packet)
	if g.env.Rand().Float64() >= g.params.Probability {
		g.env.Decline(in.Packet)
		g.env.Count("declined", 1)
	} else if kit.Rebroadcast(g.env, in.Packet, g.params.Jitter.Duration) {
		g.env.Count("forwarded", 1)
	}
}
