// Package smf is Simplified Multicast Forwarding (RFC 6621) with E-CDS relays, over the neighbourhood
// discovery of RFC 6130. Relays forward for every group, so it holds no state for one.
package smf

import (
	"errors"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Definition describes the protocol.
var Definition = protocol.Define("SMF", params.DefaultSMF(), newRouter).
	With(protocol.Traits{Describe: describe, SharesControl: true, Stateless: true})

// settlingHellos is how many HELLO intervals two hops take to learn: heard, symmetric, then the priorities.
const settlingHellos = 3

// Beyond fewNeighbours an election is costly and changes are many, so it waits until a packet or a HELLO needs its result.
const fewNeighbours = 8

// router floods whoever the members are, and sends no unicast.
type router struct {
	protocol.Base
	// What each HELLO touches comes first, and is held by value, to share cache lines.
	env protocol.Env
	neighbourhood
	relay       bool
	hellos      *kit.Decoder[hello, *hello]
	expiryTimer clock.Timer
	params      params.SMF
	election    election

	helloTimer *clock.Timer
	// settling runs after a start, while the terminal floods: it knows too little to leave that to others.
	settling     *clock.Timer
	nextHelloMin time.Duration

	// Buffers that are reused.
	sent   hello
	writer packet.Writer
	packet packet.IP

	seen kit.Seen
}

func newRouter(env protocol.Env, p params.SMF) protocol.Protocol {
	r := &router{
		env: env, params: p, hellos: kit.NewDecoder[hello](env),
		neighbourhood: neighbourhood{self: env.Self(), own: priorityOf(0, env.Self())}, writer: packet.Writer{Family: env.Session().Family()},
	}
	r.params.HelloMinInterval.Duration = min(r.params.HelloMinInterval.Duration, r.params.HelloInterval.Duration)
	r.sent = hello{origin: env.Self(), interval: timeCode(r.params.HelloInterval.Duration), validity: timeCode(r.params.HoldTime.Duration)}
	r.helloTimer = clock.After(env, r.helloJitter(), r.sendHello)
	r.expiryTimer = *env.NewTimer(r.onExpiry)
	r.election.oneHop = params.On(p.OneHopElection)
	r.settling = env.NewTimer(r.elect)
	if params.On(p.StartupFlooding) {
		r.settling.Reset(settlingHellos*r.params.HelloMinInterval.Duration + r.params.HelloInterval.Duration/4)
	}
	return r
}

func (r *router) Originate(p packet.IP) {
	r.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: uint8(r.params.TTL)})
}

// Receive applies the forwarding rules of sections 5 and A.2, with identification-based duplicate detection.
func (r *router) Receive(in protocol.In) {
	if id, isData := in.Packet.DataID(); isData {
		if id.Source != r.self && r.seen.Add(id, r.env.Now()) {
			r.env.Deliver(in.Packet)
			if r.elect(); r.relay || r.settling.Running() {
				kit.Rebroadcast(r.env, in.Packet, r.params.Jitter.Duration)
			}
		}
		return
	}
	h, err := r.hellos.Decode(in.Packet)
	if errors.Is(err, errOtherPort) {
		return
	}
	if err != nil || h.origin == r.self {
		r.env.Drop(drop.Malformed, in.Packet)
		return
	}
	now := r.env.Now()
	until := now + timeOf(h.validity)
	r.afterChange(r.hear(in.From, h, now, r.params.HoldTime.Duration))
	if !r.expiryTimer.Running() || until < r.expiryTimer.Due() {
		r.expiryTimer.ResetAt(until)
	}
}

func (r *router) onExpiry() {
	changed, next := r.expire(r.env.Now())
	if next != 0 {
		r.expiryTimer.ResetAt(max(next, r.env.Now()+time.Duration(len(r.neighbours)-fewNeighbours)*time.Millisecond)) // So is a sweep.
	}
	r.afterChange(changed)
}

// afterChange brings the next HELLO forward if a link has changed (RFC 6130, section 11.2).
func (r *router) afterChange(linkChanged bool) {
	if len(r.neighbours) <= fewNeighbours {
		r.elect()
	}
	if linkChanged && r.params.HelloMinInterval != r.params.HelloInterval {
		r.helloTimer.ResetAt(min(r.helloTimer.Due(), max(r.env.Now()+r.helloJitter(), r.nextHelloMin)))
	}
}

// elect holds an election if anything has changed that could overturn the last.
func (r *router) elect() {
	was := r.relay
	if !r.changed.overturns(was) || r.settling.Running() {
		return
	}
	r.relay = r.election.isRelay(&r.neighbourhood)
	r.changed = 0
	if r.relay && !was {
		r.env.Note(protocol.Attached, packet.NoNode)
	} else if was && !r.relay {
		r.env.Note(protocol.Detached, packet.NoNode)
	}
}

func (r *router) helloJitter() time.Duration {
	return rng.Jitter(r.env.Rand(), r.params.HelloInterval.Duration/4)
}

func (r *router) sendHello() {
	priority := uint8(defaultPriority)
	if r.params.RouterPriority == params.ByDegree {
		priority = uint8(min(r.degree, maxPriority))
	}
	switch { // The others lose rank as this terminal gains it.
	case priority > r.sent.priority:
		r.changed |= neededMore
	case priority < r.sent.priority:
		r.changed |= neededLess
	}
	r.own = priorityOf(priority, r.self)
	r.sent.priority, r.sent.links = priority, r.sent.links[:0]
	for _, nb := range r.neighbours[:min(len(r.neighbours), maxLinks)] {
		r.sent.links = append(r.sent.links, report{node: nb.node, status: nb.status, priority: nb.priority})
	}
	r.writer.Bytes = r.writer.Bytes[:0]
	r.sent.encode(&r.writer)
	header := packet.Header{Src: r.writer.Family.Addr(r.self), Dst: manetRouters[r.writer.Family], TTL: 1}
	r.packet = packet.BuildUDP(r.packet, header, manetPort, r.writer.Bytes)
	r.env.Send(protocol.Out{Packet: r.packet, To: packet.Broadcast})

	// The least gap is jittered too (RFC 5148, section 5.2), or neighbours would stay in step.
	least := r.params.HelloMinInterval.Duration
	r.nextHelloMin = r.env.Now() + least - rng.Jitter(r.env.Rand(), least/4)
	r.helloTimer.Reset(r.params.HelloInterval.Duration - r.helloJitter())
	r.elect()
}

func (r *router) State() protocol.State {
	state := protocol.State{Connected: r.degree > 0, Detail: "neighbours=" + strconv.Itoa(r.degree)}
	if r.relay {
		state.Role = "relay"
	} else if r.settling.Running() {
		state.Role = "flooding"
	}
	return state
}
