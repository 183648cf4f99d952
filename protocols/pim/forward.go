package pim

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// FromSource routes a packet of the terminal's own, or of a source behind its radio, as the designated router.
func (r *Router) FromSource(p packet.IP) {
	switch s := r.source(p.Src()); {
	case s.rpf != nil: // The source has wires of its own, and uses them.
	case s.own:
		r.fromConnected(s, p, nil)
	default:
		r.keepAlive(s, r.config.Keepalive.Duration)
		if r.isRP() || r.specific { // No tree can lead to this source, so with no RP only the router's own hosts get it.
			r.forward(p, s, nil, false)
		} else {
			r.register(s, p)
		}
	}
}

func (r *Router) fromConnected(s *source, p packet.IP, from *link) {
	r.keepAlive(s, r.config.Keepalive.Duration)
	r.updateSPTBit(s)
	r.forward(p, s, from, true)
	r.register(s, p)
}

// onData is the forwarding rules of 4.2.
func (r *Router) onData(p packet.IP, from *link) {
	s := r.sourceByAddr[p.Src()]
	if s == nil && from.hosts != nil && from.peer == p.SrcNode() {
		s = r.source(p.Src())
	}
	switch {
	case s != nil && from == s.rpf && from.hosts != nil:
		r.fromConnected(s, p, from)
	case s != nil && from == s.rpf && r.joinDesired(s):
		r.keepAlive(s, r.config.Keepalive.Duration)
		r.updateSPTBit(s)
		r.forward(p, s, from, true)
	case from == r.towardsRP && (s == nil || !s.onSPT):
		r.forward(p, s, from, false)
		if r.config.SPTSwitchover && r.hasMembers() {
			r.keepAlive(r.source(p.Src()), r.config.Keepalive.Duration)
		}
	case s != nil && s.onSPT && from == r.towardsRP: // A duplicate, while the prune is on its way.
	default: // It failed the RPF check.
		r.env.Drop(drop.NoRoute, p)
	}
}

func (r *Router) hasMembers() bool {
	for _, l := range r.links {
		if l.hosts != nil && l.hosts.HasMembers() {
			return true
		}
	}
	return r.local
}

func (r *Router) keepAlive(s *source, span time.Duration) {
	was := s.keepaliveUntil
	if s.keepaliveUntil = r.env.Now() + span; was == 0 || s.keepaliveUntil < was {
		r.update()
	}
}

// updateSPTBit follows a packet's arrival on the source's RPF interface (4.2.2).
func (r *Router) updateSPTBit(s *source) {
	if !s.onSPT && r.joinDesired(s) {
		s.onSPT = true
		r.update()
	}
}

// forward copies a packet to the links of the shared tree, and perhaps to those of the source's own.
// from is nil for a packet that did not come by wire.
func (r *Router) forward(p packet.IP, s *source, from *link, sourceTree bool) {
	for _, l := range r.links {
		if l == from || !s.rptWants(l) && (!sourceTree || !s.joins.has(l)) {
			continue
		}
		if p.TTL() <= 1 {
			r.env.Drop(drop.HopLimit, p)
			break
		}
		r.env.Send(protocol.Out{Packet: p, To: l.peer, Via: packet.Wire, TTL: p.TTL() - 1})
	}
	if from != nil && r.local {
		r.config.Local(p)
	}
}
