package maodv

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// links watches the next hops on the tree (9.11). A silent one is sent a Hello of its own,
// and the link is broken if the radio cannot deliver that (RFC 3561, 6.10).
type links struct {
	// lastBroadcast is of data or a Hello. Were floods counted, all the Hellos after one would come together.
	lastBroadcast time.Duration
	lastHello     time.Duration
	helloTimer    *clock.Timer
	upstreamTimer *clock.Timer
}

func (r *router) hear(from packet.Node) {
	if from == r.upstream.node {
		r.upstream.heard = r.env.Now()
	} else if i, found := r.findChild(from); found {
		r.children[i].heard = r.env.Now()
	}
}

func (r *router) longestSilence() time.Duration {
	return time.Duration(r.params.AllowedHelloLoss) * r.params.HelloInterval.Duration
}

// varied shortens an interval at random, so that what is periodic does not stay in step with a stream or a neighbour.
func (r *router) varied(interval time.Duration) time.Duration {
	return interval - rng.Jitter(r.env.Rand(), interval/10)
}

func (r *router) onHelloTimer() {
	now := r.env.Now()
	gap := r.varied(r.params.HelloInterval.Duration)
	if now-r.lastBroadcast >= gap {
		r.lastBroadcast = now
		r.lastHello = now
		r.sendHello(packet.Broadcast)
	}
	r.helloTimer.ResetAt(r.lastBroadcast + gap)
	for i, child := range r.children {
		if now-child.heard > r.longestSilence() {
			r.children[i].heard = now
			r.sendHello(child.node)
		}
	}
}

// putOffHello lets a broadcast of data stand in for a Hello, but not for long. Only a Hello
// tells an upstream neighbour that gave the link up after one lost frame that it still stands.
func (r *router) putOffHello() {
	now := r.env.Now()
	if now-r.lastHello < r.longestSilence() {
		r.lastBroadcast = now
	}
}

func (r *router) sendHello(to packet.Node) {
	hello := message{
		kind: reply, destination: r.env.Session().Family().Addr(r.env.Self()), groupSeq: r.ownSeq,
		origin: r.upstream.node, lifetimeMs: uint32(r.longestSilence().Milliseconds()),
	}
	r.send(hello, to, 1, 0)
}

func (r *router) upstreamDeadline() time.Duration {
	patience := r.longestSilence()
	if r.dataUntil > r.upstream.heard {
		patience = min(patience, r.params.RetransmitTime.Duration)
	}
	return r.upstream.heard + patience
}

func (r *router) watchUpstream() {
	if r.env.Now() >= r.upstreamDeadline() {
		r.upstream.heard = r.env.Now()
		r.sendHello(r.upstream.node)
	}
	r.upstreamTimer.ResetAt(r.upstreamDeadline())
}

// noteTraffic shortens the wait for the upstream neighbour, since the tree is in use.
func (r *router) noteTraffic() {
	r.dataUntil = r.env.Now() + r.params.RetransmitTime.Duration
	if r.upstreamTimer.Running() && r.upstreamTimer.Due() > r.dataUntil {
		r.upstreamTimer.ResetAt(r.dataUntil)
	}
}

// onHello mends a link that only one of its ends believes in, as after a lost activation.
func (r *router) onHello(m message, in protocol.In) {
	namesThis := m.origin == r.env.Self()
	switch {
	case in.From == r.upstream.node && namesThis:
		r.repair()
	case in.From == r.upstream.node:
	case namesThis && r.onTree:
		r.addChild(in.From)
	case namesThis:
		r.activate(in.From, activationReboot)
	default:
		r.loseChild(in.From)
		if in.To != packet.Broadcast {
			r.activate(in.From, activationPrune)
		}
	}
}

// loseLink follows 9.8.
func (r *router) loseLink(n packet.Node) {
	if n == r.route.via {
		r.loseRoute()
	}
	if n == r.upstream.node {
		r.repair()
		return
	}
	r.loseChild(n)
}

func (r *router) loseChild(n packet.Node) {
	if r.removeChild(n) {
		r.pruneTimer.Reset(r.params.ActiveRouteTimeout.Duration)
	}
}

// repair gives up on the upstream neighbour.
func (r *router) repair() {
	r.env.Note(protocol.Broke, r.upstream.node)
	r.forgetUpstream()
	r.pruneIfNeedless()
	if r.onTree {
		r.beginSearch(toRepair)
	}
}
