package pim

import (
	"net/netip"

	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

const unicastTTL = 255

// register tunnels a directly connected source's packet to the RP, unless that has said to stop (4.4.1).
func (r *Router) register(s *source, p packet.IP) {
	if r.towardsRP != nil && s.suppressedUntil == 0 {
		r.sendUnicast(&message{kind: register, inner: p}, r.rp)
	}
}

func (r *Router) sendNullRegister(s *source) {
	r.sendUnicast(&message{kind: register, null: true, inner: dummyHeader(s.addr, r.env.Session().Group)}, r.rp)
}

func (r *Router) sendUnicast(m *message, to packet.Node) {
	family := r.writer.Family
	r.built = m.build(r.built, &r.writer, packet.Header{Src: family.Addr(r.env.Self()), Dst: family.Addr(to), TTL: unicastTTL})
	r.route(r.built)
}

// onRegister is 4.4.2. The RP joins the tree of any source that it has a route to; others stay in the tunnel.
func (r *Router) onRegister(m *message, from packet.Node) {
	stop := message{kind: registerStop, group: m.group, source: m.source}
	if !r.isRP() {
		r.sendUnicast(&stop, from)
		return
	}
	if _, isData := m.inner.DataID(); !isData && !m.null {
		r.env.Drop(drop.Malformed, m.inner)
		return
	}
	s, keepalive := r.source(m.source), r.config.Keepalive.Duration
	if s.onSPT || s.routable() && len(s.joins) == 0 && !r.wantsFromRPT(s) {
		r.sendUnicast(&stop, from)
		keepalive = max(keepalive, 3*r.config.RegisterSuppression.Duration+r.config.RegisterProbe.Duration)
	}
	r.keepAlive(s, keepalive)
	if !s.onSPT && !m.null {
		r.forward(m.inner, s, nil, false)
		if r.local {
			r.config.Local(m.inner)
		}
	}
}

// onRegisterStop takes the unspecified address to mean every source.
func (r *Router) onRegisterStop(addr netip.Addr) {
	suppression := r.config.RegisterSuppression.Duration
	for _, s := range r.sources {
		if (s.addr == addr || addr.IsUnspecified()) && s.probeAt == 0 {
			s.suppressedUntil = r.env.Now() + suppression/2 + rng.Jitter(r.env.Rand(), suppression)
			s.probeAt = s.suppressedUntil - r.config.RegisterProbe.Duration
		}
	}
	r.update()
}
