package prefixmesh

import (
	"net/netip"
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/igmp"
)

// gateway announces a prefix, and joins the mesh to the PIM router.
type gateway struct {
	mesh *mesh
	// info is the last GW_INFO; its address is invalid unless the terminal serves as a gateway.
	info          gwInfo
	advertisement *clock.Timer
	migs          *igmp.Querier
	// What the group filters allow.
	letsIn, letsOut bool
}

func newGateway(m *mesh) *gateway {
	g := &gateway{mesh: m, letsIn: passes(m.terminal, params.DirectionIn), letsOut: passes(m.terminal, params.DirectionOut)}
	g.advertisement = m.env.NewTimer(g.advertise)
	// Queries are jittered, or those of gateways that start together would always collide.
	g.migs = igmp.NewQuerier(m.env, m.airTiming(), m.broadcast, m.rootChanged)
	return g
}

// passes applies the group filters.
func passes(t *terminal, direction string) bool {
	session := t.env.Session()
	isSelf := func(name string) bool { return t.env.Named(name) == t.env.Self() }
	covers := func(text string) bool {
		groups, _ := params.ParseGroups(text)
		return groups.Contains(session.Group)
	}
	return !slices.ContainsFunc(t.params.GroupFilters, func(f params.GroupFilter) bool {
		applies := (f.Direction == "" || f.Direction == direction) && (len(f.Gateways) == 0 || slices.ContainsFunc(f.Gateways, isSelf))
		return applies && (len(f.Allow) > 0 && !slices.ContainsFunc(f.Allow, covers) || slices.ContainsFunc(f.Deny, covers))
	})
}

func (g *gateway) serving() bool { return g.info.address.IsValid() }

// serve starts or stops being a gateway.
func (g *gateway) serve(prefix netip.Prefix, serve bool) {
	m, was := g.mesh, g.serving()
	var address netip.Prefix
	if serve {
		address = netip.PrefixFrom(m.env.Self().In(prefix), prefix.Bits())
	}
	switch {
	case address == g.info.address:
		return
	case !serve:
		m.env.Note(protocol.LeftRoot, packet.NoNode)
		m.advertise(gwInfo{address: g.info.address, distance: withdrawn, seq: g.info.seq})
		g.advertisement.Stop()
		g.migs.Stop()
	case !was:
		m.env.Note(protocol.BecameRoot, packet.NoNode)
		g.advertisement.Reset(m.jitter())
		g.migs.Start()
	}
	g.info.address = address
	if serve && m.params.Continuity {
		for _, u := range m.uplinks {
			u.abandon()
		}
	}
	m.chooseHome()
}

// advertise numbers messages from the clock, so that those of a gateway that has restarted still count as new.
func (g *gateway) advertise() {
	m := g.mesh
	if m.reviewService(); !g.serving() { // The last source tree that kept it useful has ended.
		return
	}
	now, interval := m.env.Now(), m.params.AdvertisementInterval.Duration
	g.info.seq = uint16(now / interval)
	m.advertise(g.info)
	g.advertisement.ResetAt(now - now%interval + interval + rng.Jitter(m.env.Rand(), min(m.params.Jitter.Duration, interval)))
}

// onJoin answers a neighbour that does not yet know that it is a MIG.
func (g *gateway) onJoin(from packet.Node) {
	general := netip.IPv6Unspecified()
	if g.mesh.env.Session().Group.Is4() {
		general = netip.IPv4Unspecified()
	}
	g.mesh.sendQuery(from, general, 0)
}

// imports reports whether the mesh wants traffic from the wires, and may have it.
func (g *gateway) imports() bool {
	return g.serving() && g.letsIn && (g.migs.HasMembers() || g.mesh.hosts.HasMembers())
}

// exports reports whether a source's packets belong on the wires. A terminal's own get there without the mesh.
func (g *gateway) exports(t *tree) bool {
	self := g.mesh.env.Self()
	return g.serving() && g.letsOut && g.mesh.hasWire && t.round.gateway == self && t.source != self
}

// fromAir hands PIM a packet from the mesh, if it passes the RPF check.
func (g *gateway) fromAir(t *tree, p packet.IP) (taken bool) {
	if taken = g.exports(t) && (p.Family() == packet.IPv4 || g.info.address.Contains(p.Src())); taken {
		g.mesh.router.FromSource(p)
	}
	return taken
}

func (g *gateway) fromWire(p packet.IP) {
	m := g.mesh
	id, _ := p.DataID()
	// Without continuity, a source whose own tree reaches here needs no help from the wires.
	if g.imports() && (m.params.Continuity || !m.tree(id.Source).fresh()) && m.isNew(id) {
		m.relay(p)
	}
}
