package homrp

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// links yields each neighbour in the tree, and whether a tunnel leads to it.
func (t *table) links(yield func(to packet.Node, tunnel bool) bool) {
	if t.parent != packet.NoNode && !yield(t.parent, t.isCore()) {
		return
	}
	for _, b := range t.branches {
		if !yield(b.node, b.tunnel) {
			return
		}
	}
}

func (n *node) dataJitter() time.Duration {
	return rng.Jitter(n.env.Rand(), n.params.DataJitter.Duration)
}

func (n *node) tunnelToAll(p packet.IP, ttl uint8, except packet.Node) (sent bool) {
	for to := range n.links {
		if to != except {
			n.tunnels.SendData(to, p, ttl, 0)
			sent = true
		}
	}
	return sent
}

// Spread implements unicast.Overlay (3.8 and 3.10).
func (n *node) Spread(p packet.IP, ttl uint8, from unicast.Arrival) (sent bool) {
	if !params.On(n.params.LocalMulticast) {
		return n.tunnelToAll(p, ttl, from.From)
	}
	links := 0
	for to, tunnel := range n.links {
		links++
		sent = sent || !tunnel && to != from.From
	}
	var delay time.Duration
	if from.From != packet.NoNode && !from.Routed() {
		// A leaf keeps quiet even if it first heard the packet from a member that is not its parent.
		if sent = sent && links > 1; sent {
			delay = n.dataJitter() // others heard the same broadcast
		}
	}
	if sent {
		n.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: ttl, Delay: delay})
		n.watch(p, ttl, from.From)
	}
	// The tunnels go second. Their later hops are hidden from this member, and would spoil a broadcast
	// that came after them, which nothing repeats.
	for to, tunnel := range n.links {
		if tunnel && to != from.From {
			n.tunnels.SendData(to, p, ttl, delay)
			sent = true
		}
	}
	return sent
}
