package prefixmesh

import (
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
)

// Nodes answer a host in turns. Those with a prefix go first, in order of distance to their gateway. The others go by
// what they know of the group, so that a host between two pieces of a mesh comes to choose the one that it has a use for.
const (
	slotWithPeers = 16 + iota
	slotWithNoNews
	slotTriedInVain
)

// access is a mesh node's service to plain hosts. Its queries name the group, which tells them from a gateway's.
type access struct {
	*igmp.Querier
	mesh  *mesh
	query *clock.Timer
	// offset is the node's fixed place within its slot, so that a host that asks again gets the same answer first.
	offset time.Duration
}

func newAccess(m *mesh) *access {
	a := &access{mesh: m, offset: rng.Jitter(m.env.Rand(), m.params.Jitter.Duration)}
	a.query = m.env.NewTimer(a.queryHosts)
	a.Querier = igmp.NewQuerier(m.env, m.airTiming(), igmp.Over(m.env, packet.Air, packet.Broadcast), func() {
		a.query.Reset(m.params.Membership.AirQueryInterval.Duration)
		m.rootChanged()
	})
	return a
}

// queryHosts is silent at a node with no prefix, so that its hosts keep looking for one that has.
func (a *access) queryHosts() {
	if !a.HasMembers() {
		return
	}
	if a.mesh.gatewayNode() != packet.NoNode {
		a.QueryGroup()
	}
	a.query.Reset(a.mesh.params.Membership.AirQueryInterval.Duration)
}

// offer answers a host that is looking for a mesh node.
func (a *access) offer(host packet.Node) {
	m := a.mesh
	m.sendQuery(host, m.env.Session().Group, time.Duration(a.slot(host))*(m.params.Jitter.Duration+time.Millisecond)+a.offset)
}

func (a *access) slot(host packet.Node) int {
	m := a.mesh
	hasPeers := func(t *tree) bool { return t.fresh() && (t.source != host || t.forwards() || m.member) }
	switch {
	case m.gatewayNode() != packet.NoNode:
		return min(int(m.home.distance), slotWithPeers-1)
	case slices.ContainsFunc(m.trees, hasPeers):
		return slotWithPeers
	case m.tree(host) != nil: // The host's requests have come, and no receiver has joined through this node.
		return slotTriedInVain
	default:
		return slotWithNoNews
	}
}

// sendQuery asks one neighbour.
func (m *mesh) sendQuery(to packet.Node, group netip.Addr, delay time.Duration) {
	timing := m.airTiming()
	m.built = membership.BuildQuery(m.built, m.env.Self(), membership.Query{Group: group, MaxResponse: timing.QueryResponse, Interval: timing.QueryInterval, Robustness: timing.Robustness})
	m.env.Send(protocol.Out{Packet: m.built, To: to, Delay: delay})
}

// onMembership takes an IGMP or MLD message.
func (m *mesh) onMembership(in protocol.In) {
	if query, isQuery := membership.ParseQuery(in.Packet); isQuery {
		for _, u := range m.uplinks {
			u.mig.onQuery(in, query)
		}
		return
	}
	if _, isReport := membership.ParseReport(in.Packet); !isReport {
		return
	}
	switch _, fromMeshNode := m.neighbours[in.From]; {
	case in.To == packet.Broadcast:
		delete(m.neighbours, in.From)
		m.hosts.offer(in.From)
	case !fromMeshNode:
		m.hosts.Receive(in.Packet)
	case m.gateway.serving():
		m.gateway.migs.Receive(in.Packet)
	}
}
