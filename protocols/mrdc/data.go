package mrdc

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// maxHeld bounds the packets that wait for a tree.
const maxHeld = 512

// source is what a terminal knows as a sender.
type source struct {
	lastSeq uint16
	held    *kit.Hold
	// otherSource is the one heard last, to which a core would hand over.
	otherSource      packet.Node
	otherSourceHeard time.Duration
}

func (r *router) isSource() bool { return r.idleTimer.Running() }

// sourceLifetime allows for the gaps between a slow source's packets, each of which would otherwise find no tree.
func (r *router) sourceLifetime() time.Duration {
	return r.params.SourceTimeout.Duration + r.env.Session().LongestInterval
}

// Originate makes the first source the core, and any later one a member of its tree (III.A).
func (r *router) Originate(p packet.IP) {
	id, _ := p.DataID()
	r.lastSeq = id.Seq
	wasSource := r.isSource()
	r.idleTimer.Reset(r.sourceLifetime())
	switch {
	case r.core == packet.NoNode:
		r.becomeCore(packet.NoNode)
		r.setupTimer.Reset(r.params.SetupDelay.Duration)
	case !wasSource && !r.active:
		r.joinTree()
		r.setupTimer.Reset(r.params.SetupDelay.Duration)
	}
	if r.setupTimer.Running() && r.params.SetupDelay.Duration > 0 {
		r.held.Add(kit.Held{Packet: p})
	} else {
		r.forward(p, packet.NoNode, uint8(r.params.TTL), 0)
	}
}

// releaseHeld spreads the packets out, or each would collide with the copies of the one before.
func (r *router) releaseHeld() {
	gap := min(3*r.params.Jitter.Duration, r.params.SetupDelay.Duration/time.Duration(max(r.held.Len(), 1)))
	var delay time.Duration
	r.held.Release(packet.NoNode, func(h kit.Held) {
		r.forward(h.Packet, packet.NoNode, uint8(r.params.TTL), delay)
		delay += gap
	})
}

// onData accepts a packet from any neighbour, as a mesh would, and forwards it once (II).
func (r *router) onData(in protocol.In, id packet.DataID) {
	if id.Source == r.env.Self() || !r.active && !params.On(r.params.Overhearing) || !r.seen.Add(id, r.env.Now()) {
		return
	}
	r.otherSource, r.otherSourceHeard = id.Source, r.env.Now()
	r.env.Deliver(in.Packet)
	r.expectMoreData()
	switch ttl := in.Packet.TTL(); {
	case !r.active:
	case ttl <= 1:
		r.env.Drop(drop.HopLimit, in.Packet)
	case r.params.LinkDetection == params.LinkLayer:
		r.forward(in.Packet, in.From, ttl-1, 0)
	case len(r.children) > 0 || r.volunteers(): // A leaf only echoes.
		r.forward(in.Packet, in.From, ttl-1, r.jitter())
	}
}

func (r *router) forward(p packet.IP, from packet.Node, ttl uint8, delay time.Duration) {
	out := protocol.Out{Packet: p, To: packet.Broadcast, TTL: ttl, Delay: delay}
	if r.params.LinkDetection != params.LinkLayer {
		r.env.Send(out)
		r.expectEchoes(from)
		return
	}
	for l := range r.links {
		if out.To = l.node; out.To != from {
			r.env.Send(out)
		}
	}
	if from == packet.NoNode && out.To == packet.Broadcast {
		r.env.Drop(drop.NoRoute, p)
	}
}
