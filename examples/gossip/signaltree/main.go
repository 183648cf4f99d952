// Command signaltree is hoplab with one more protocol: a tree for each source, built from strong links where there are any.
package main

import (
	"maps"
	"slices"
	"time"

	"github.com/hoplab/hoplab"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

func main() { hoplab.Main(SignalTree) }

// SignalTree is the protocol, with its default parameters.
var SignalTree = protocol.Define("SignalTree", Params{WeakDBm: -76, ReserveJoules: 1}, New).
	With(protocol.Traits{Distributions: []string{"parentDBm"}, TakesReadings: true})

// Params are what a manifest can set in spec.parameters.
type Params struct {
	// WeakDBm is the signal below which a terminal waits for a better parent.
	WeakDBm float64 `json:"weakDBm"`
	// ReserveJoules is the battery below which a terminal does not offer to be a parent.
	ReserveJoules float64 `json:"reserveJoules"`
}

const (
	port       = 7000
	interval   = 2 * time.Second
	hesitation = 100 * time.Millisecond
	jitter     = 20 * time.Millisecond
)

// The kinds of message. Each has the source and the round after its kind.
const (
	beacon uint8 = iota
	join
)

// branch is a terminal's part in one source's tree.
type branch struct {
	source, parent packet.Node
	round          uint32
	joined         bool
	forwardUntil   time.Duration
	// offer is the round's strongest beacon so far. The timer choose ends the wait for a better one.
	offer  protocol.In
	choose *clock.Timer
}

// router is the protocol at one terminal.
type router struct {
	env        protocol.Env
	params     Params
	sender     *kit.Sender
	seen       kit.Seen
	member     bool
	nextBeacon time.Duration
	branches   map[packet.Node]*branch
}

// New starts the protocol at one terminal.
func New(env protocol.Env, p Params) protocol.Protocol {
	return &router{env: env, params: p, sender: kit.NewSender(env, port), branches: map[packet.Node]*branch{}}
}

func (r *router) Join()  { r.member = true }
func (r *router) Leave() { r.member = false }

// Originate sends a packet, and a beacon if one is due. Rounds are numbered by the clock, so they still rise after a restart.
func (r *router) Originate(p packet.IP) {
	if now := r.env.Now(); now >= r.nextBeacon {
		r.nextBeacon = now + interval
		own := r.branchOf(r.env.Self())
		own.round = uint32(now/interval) + 1
		r.send(beacon, own, packet.Broadcast, 0)
	}
	id, _ := p.DataID()
	r.seen.Add(id, r.env.Now())
	r.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: 255})
}

func (r *router) send(kind uint8, b *branch, to packet.Node, delay time.Duration) {
	message := r.sender.Start()
	message.Uint8(kind)
	message.Node(b.source)
	message.Uint32(b.round)
	r.sender.Send(to, 255, delay)
}

// Receive takes data, a beacon or a join.
func (r *router) Receive(in protocol.In) {
	if id, isData := in.Packet.DataID(); isData {
		r.forward(id, in.Packet)
		return
	}
	payload, _ := in.Packet.UDP(port)
	message := packet.Reader{Family: in.Packet.Family(), Bytes: payload}
	kind := message.Uint8()
	source := message.Node()
	round := message.Uint32()
	if message.End() != nil || source == r.env.Self() {
		return
	}
	b := r.branchOf(source)
	switch kind {
	case beacon:
		r.consider(b, round, in)
	case join:
		b.forwardUntil = r.env.Now() + 3*interval
		r.joinParent(b)
	}
}

func (r *router) forward(id packet.DataID, p packet.IP) {
	if !r.seen.Add(id, r.env.Now()) {
		return
	}
	r.env.Deliver(p)
	if r.env.Now() < r.branchOf(id.Source).forwardUntil {
		kit.Rebroadcast(r.env, p, jitter)
	}
}

func (r *router) branchOf(source packet.Node) *branch {
	b := r.branches[source]
	if b == nil {
		b = &branch{source: source}
		b.choose = r.env.NewTimer(func() { r.adopt(b) })
		r.branches[source] = b
	}
	return b
}

// consider takes a strong beacon at once, and holds a weak one in the hope of a better.
func (r *router) consider(b *branch, round uint32, in protocol.In) {
	switch {
	case round > b.round:
		b.round = round
		b.choose.Reset(hesitation)
	case round < b.round || !b.choose.Running() || in.Signal <= b.offer.Signal:
		return
	}
	b.offer = in
	b.offer.Packet = slices.Clone(in.Packet) // It is only lent.
	if !r.env.Session().Radio.HasSignal || in.Signal.DBm() >= r.params.WeakDBm {
		b.choose.Reset(0)
	}
}

// adopt makes the sender of the best beacon the parent, and passes the beacon on.
func (r *router) adopt(b *branch) {
	b.parent = b.offer.From
	b.joined = false
	if r.env.Session().Radio.HasSignal {
		r.env.Record("parentDBm", b.offer.Signal.DBm())
	}
	if r.member {
		r.joinParent(b)
	}
	if r.env.Readings().BatteryJoules > r.params.ReserveJoules {
		kit.Rebroadcast(r.env, b.offer.Packet, jitter)
	}
}

// joinParent asks the parent to forward, once in each round. The source needs no asking.
func (r *router) joinParent(b *branch) {
	if !b.joined && b.parent != packet.NoNode && b.parent != b.source {
		b.joined = true
		r.send(join, b, b.parent, rng.Jitter(r.env.Rand(), hesitation))
	}
}

// SendFailed gives up a parent that did not acknowledge a join. The next beacon brings another.
func (r *router) SendFailed(in protocol.In) {
	r.env.Note(protocol.Broke, in.To)
	for _, b := range r.branches {
		if b.parent == in.To {
			b.parent = packet.NoNode
		}
	}
}

// State shows the tree of the first source.
func (r *router) State() (state protocol.State) {
	for i, source := range slices.Sorted(maps.Keys(r.branches)) {
		b := r.branches[source]
		if i == 0 {
			state.Upstream = b.parent
			state.Connected = b.parent != packet.NoNode
		}
		if r.env.Now() < b.forwardUntil {
			state.Forwarding = true
			state.Role = "relay"
		}
	}
	return state
}
