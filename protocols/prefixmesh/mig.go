package prefixmesh

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
)

// mig is the Multicast Internet Gateway of IV.B: a mesh node that hears its gateway's general queries,
// and reports to it for all the mesh behind.
type mig struct {
	uplink  *uplink
	reports *igmp.Host
	querier packet.Node
	until   time.Duration
}

func newMIG(u *uplink, m *mesh) *mig {
	g, env := &mig{uplink: u}, m.env
	g.reports = igmp.NewHost(env, m.airTiming(), func(p packet.IP) { env.Send(protocol.Out{Packet: p, To: g.querier}) })
	return g
}

func (g *mig) active() bool {
	u := g.uplink
	return u.attached() && g.querier == u.parent && g.querier == u.info.gateway() && u.mesh.env.Now() < g.until
}

func (g *mig) onQuery(in protocol.In, query membership.Query) {
	u := g.uplink
	if in.From != u.parent || in.From != u.info.gateway() {
		return
	}
	g.reports.Receive(in.Packet)
	if query.Group.IsUnspecified() {
		g.querier, g.until = in.From, u.mesh.env.Now()+u.mesh.airTiming().MembershipInterval()
		g.review()
	}
}

func (g *mig) review() { g.reports.SetMember(g.active() && g.uplink.wanted()) }
