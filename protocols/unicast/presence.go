package unicast

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// backlogSize bounds the packets that a source holds while it looks for the tree.
const backlogSize = 64

// Overlay is a tree of members and sources alone, as Presence drives it.
type Overlay interface {
	// Enter and Exit come in turn, starting with Enter.
	Enter()
	Exit()
	// Spread passes a source's packet to every neighbour in the tree but the one that it came from.
	// from is the zero Arrival at the source. It reports whether there was any.
	Spread(p packet.IP, ttl uint8, from Arrival) bool
}

// Presence keeps a terminal in an overlay while it is a member or has lately been a source,
// and lets each data packet through once. It is the Join, Leave and Originate of a protocol.Protocol.
type Presence struct {
	env                          protocol.Env
	overlay                      Overlay
	member, inside, ready, holds bool
	linger                       time.Duration
	sending                      *clock.Timer
	backlog                      *kit.Hold
	seen                         kit.Seen
}

// NewPresence returns a Presence outside the overlay. A source stays for timeout after a packet is
// overdue, and holds its packets for up to hold until Ready.
func NewPresence(env protocol.Env, overlay Overlay, timeout, hold time.Duration) *Presence {
	p := &Presence{
		env: env, overlay: overlay, holds: hold > 0, linger: timeout + env.Session().LongestInterval,
		backlog: kit.NewHold(env, backlogSize, hold),
	}
	p.sending = env.NewTimer(p.update)
	return p
}

// Join implements protocol.Protocol.
func (p *Presence) Join() {
	p.member = true
	p.update()
}

// Leave implements protocol.Protocol.
func (p *Presence) Leave() {
	p.member = false
	p.update()
}

// Originate implements protocol.Protocol.
func (p *Presence) Originate(data packet.IP) {
	id, _ := data.DataID()
	p.seen.Add(id, p.env.Now())
	p.sending.Reset(p.linger)
	p.update()
	if held := (kit.Held{Packet: data}); p.ready || !p.holds {
		p.send(held)
	} else {
		p.backlog.Add(held)
	}
}

// Ready says that the terminal has found its place since Enter, and sends what it held.
func (p *Presence) Ready() {
	p.ready = true
	p.backlog.Release(packet.NoNode, p.send)
}

// Seen reports whether a data packet has been through before.
func (p *Presence) Seen(id packet.DataID) bool { return p.seen.Has(id, p.env.Now()) }

// Relay delivers and spreads another terminal's packet, unless it is a duplicate.
func (p *Presence) Relay(id packet.DataID, a Arrival) {
	if id.Source == p.env.Self() || !p.seen.Add(id, p.env.Now()) {
		return
	}
	p.env.Deliver(a.Packet)
	if ttl := a.Packet.TTL(); ttl > 1 {
		p.overlay.Spread(a.Packet, ttl-1, a)
	} else {
		p.env.Drop(drop.HopLimit, a.Packet)
	}
}

func (p *Presence) send(h kit.Held) {
	if !p.overlay.Spread(h.Packet, InitialTTL, Arrival{}) {
		p.env.Drop(drop.NoRoute, h.Packet)
	}
}

func (p *Presence) update() {
	was := p.inside
	p.inside = p.member || p.sending.Running()
	switch {
	case p.inside && !was:
		p.ready = false
		p.overlay.Enter()
	case was && !p.inside:
		p.overlay.Exit()
	}
}
