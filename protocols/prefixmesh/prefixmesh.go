// Package prefixmesh is the multicast for wireless mesh networks of Ruiz, Galera, Jelger and Noel, "Efficient
// Multicast Routing in Wireless Mesh Networks Connected to Internet". Roman section numbers are the paper's.
// "The draft" is draft-jelger-manet-gateway-autoconf-v6-02, which gives its gateway discovery.
package prefixmesh

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/pim"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// Definition describes the protocol.
var Definition = protocol.Define("PrefixMesh", params.DefaultPrefixMesh(), newTerminal).
	With(protocol.Traits{Describe: describe, Paths: protocol.Hybrid, Overhears: true, Counters: []string{roaming.Discarded}})

// terminal is a plain host, or else a PIM router on any wires and a mesh node on any radio.
// An edit can change its role, so it has all three parts and uses those that apply.
type terminal struct {
	env    protocol.Env
	host   *host
	router *pim.Router
	mesh   *mesh

	role              wired.Role
	hasWire, hasRadio bool
	member            bool

	params    params.PrefixMesh
	delivered kit.Seen
	restored  packet.IP // scratch space
}

func newTerminal(env protocol.Env, p params.PrefixMesh) protocol.Protocol {
	t := &terminal{env: env, params: p}
	t.host, t.mesh = newHost(t), newMesh(t)
	t.router = pim.NewRouter(env, pim.Config{PIM: t.params.PIM, Hosts: t.timing(t.params.Membership.WireQueryInterval), Local: t.fromWire})
	t.RoutesChanged()
	return t
}

func (t *terminal) timing(queryInterval params.Duration) igmp.Timing {
	m := &t.params.Membership
	return igmp.Timing{
		Robustness: int(m.Robustness), QueryInterval: queryInterval.Duration, QueryResponse: m.QueryResponse.Duration,
		LastMemberInterval: m.LastMemberInterval.Duration, UnsolicitedInterval: m.UnsolicitedInterval.Duration,
	}
}

func (t *terminal) airTiming() igmp.Timing { return t.timing(t.params.Membership.AirQueryInterval) }

func (t *terminal) isHost() bool     { return t.role == wired.Host }
func (t *terminal) isMeshNode() bool { return t.hasRadio && !t.isHost() }

// RoutesChanged implements protocol.Rerouter.
func (t *terminal) RoutesChanged() {
	network, self, hadWire := t.env.Wired(), t.env.Self(), t.hasWire
	t.role, t.hasWire, t.hasRadio = network.Station(self).Role, network.HasWire(self), network.HasRadio(self)
	if t.hasWire || hadWire || t.role == wired.Gateway {
		t.router.RoutesChanged()
	}
	t.reviewService()
	t.host.routesChanged()
	t.setMember(t.member)
}

// reviewService makes a mesh node of a gateway that is cut off, since it would be a dead end.
func (t *terminal) reviewService() {
	t.mesh.gateway.serve(t.env.Wired().Station(t.env.Self()).Prefix, t.role == wired.Gateway && !t.router.CutOff())
}

func (t *terminal) Join()  { t.setMember(true) }
func (t *terminal) Leave() { t.setMember(false) }

func (t *terminal) setMember(member bool) {
	t.member = member
	t.host.setMember(member && t.isHost())
	t.mesh.rootChanged()
}

func (t *terminal) Originate(p packet.IP) {
	p.SetTTL(uint8(t.params.TTL))
	if t.isHost() {
		t.host.originate(p)
		return
	}
	if t.hasWire {
		t.router.FromSource(p)
	}
	if t.hasRadio {
		t.mesh.originate(p)
	}
}

func (t *terminal) Receive(in protocol.In) {
	if in.Via == packet.Air {
		t.mesh.crowd.Hear(in.From, t.env.Now())
	}
	switch {
	case in.To != packet.Broadcast && in.To != t.env.Self():
	case t.isHost():
		t.host.receive(in)
	case in.Via == packet.Wire:
		t.router.Receive(in)
	default:
		t.mesh.receive(in)
	}
}

func (t *terminal) SendFailed(in protocol.In) {
	if t.isHost() {
		t.host.sendFailed(in)
	} else {
		t.mesh.sendFailed(in)
	}
}

func (t *terminal) fromWire(p packet.IP) {
	t.deliver(p)
	t.mesh.gateway.fromWire(p)
}

// deliver gives the source its radio0 address back, so that programs see one sender whatever its prefix.
func (t *terminal) deliver(p packet.IP) {
	if !t.member {
		return
	}
	if id, _ := p.DataID(); !t.delivered.Add(id, t.env.Now()) {
		if t.isHost() {
			t.env.Count(roaming.Discarded, 1)
		}
		return
	}
	if p.Family() == packet.IPv6 && !packet.Subnet6.Contains(p.Src()) {
		t.restored = readdress(t.restored, p, packet.Subnet6)
		p = t.restored
	}
	t.env.Deliver(p)
}

// HoldsForwardingState implements protocol.StateHolder.
func (t *terminal) HoldsForwardingState() bool {
	return !t.isHost() && (t.hasRadio && t.mesh.forwards() || t.router.State().Forwarding)
}

func (t *terminal) State() protocol.State {
	if t.isHost() {
		return t.host.state()
	}
	wires := t.router.State()
	if !t.hasRadio {
		wires.Role = cmp.Or(wires.Role, "router")
		return wires
	}
	air := t.mesh.state()
	air.Downstream = append(air.Downstream, wires.Downstream...)
	slices.Sort(air.Downstream)
	if t.mesh.gateway.serving() { // It is the root of its prefix. Paths that went on by wire could lead back into the mesh.
		air.Upstream = packet.NoNode
	}
	air.Connected = air.Connected || wires.Connected
	air.Role, air.Detail = strings.TrimSpace(air.Role+" "+wires.Role), strings.TrimSpace(air.Detail+" "+wires.Detail)
	air.Forwarding, air.Downstream = air.Forwarding || wires.Forwarding, slices.Compact(air.Downstream)
	return air
}
