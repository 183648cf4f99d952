package mobileip

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// agent is a home agent's record of where its hosts are. A foreign agent only relays, and keeps nothing.
type agent struct {
	bindings kit.Table[packet.Node, binding]
}

// binding has a second care-of address while the host keeps its old router: a simultaneous binding (RFC 5944, 3.6.1.2).
type binding struct {
	careOf, kept packet.Node
	id           uint16
}

func (t *terminal) receiveAsAgent(in protocol.In, m *message) {
	self, towardsHome := t.env.Self(), m.kind == registrationRequest || m.kind == reverseTunnel
	switch {
	case in.Via == packet.Wire && packet.NodeOf(in.Packet.Dst()) != self:
		roaming.Forward(t.env, in.Packet)
	case !towardsHome && in.Via == packet.Wire:
		t.sendOnAir(m.mobile, m)
	case !towardsHome:
	case m.home != self && in.Via == packet.Air:
		t.sendByWire(m.home, m)
	case m.home != self || !t.querying:
	case m.kind == reverseTunnel:
		t.fromMobile(m.mobile, m.inner)
	default:
		t.bind(m)
	}
}

// bind answers a registration, unless a later one has overtaken it.
func (t *terminal) bind(m *message) {
	now := t.env.Now()
	old, known := t.bindings.Get(m.mobile, now)
	if known && old.id-m.id-1 < reorderWindow {
		return
	}
	t.bindings.Set(m.mobile, binding{m.careOf, m.kept, m.id}, now, min(time.Duration(m.lifetime)*time.Second, t.params.BindingLifetime.Duration))
	reply := *m
	if reply.kind = registrationReply; t.listeners.Has(m.mobile, now) {
		reply.flags = flagMember
	}
	t.sendByWayOf(m.careOf, &reply)
}

// reorderWindow is how far behind a registration can be and count as late, and not as that of a host that has restarted.
const reorderWindow = 8

// sendAway tunnels a packet to each care-of address of a host, and reports whether the host is also at home.
func (t *terminal) sendAway(mobile packet.Node, p packet.IP) (atHome bool) {
	b, _ := t.bindings.Get(mobile, t.env.Now())
	for _, careOf := range [...]packet.Node{b.careOf, b.kept} {
		if careOf == t.env.Self() {
			atHome = true
		} else if careOf != packet.NoNode {
			t.tunnelTo(mobile, careOf, p)
		}
	}
	return atHome
}

func (t *terminal) tunnelTo(mobile, careOf packet.Node, p packet.IP) {
	t.sendByWayOf(careOf, &message{kind: forwardTunnel, mobile: mobile, home: t.env.Self(), inner: p})
}

func (t *terminal) sendByWayOf(careOf packet.Node, m *message) {
	if careOf == t.env.Self() {
		t.sendOnAir(m.mobile, m)
	} else {
		t.sendByWire(careOf, m)
	}
}

func (t *terminal) sendByWire(to packet.Node, m *message) {
	m.encode(t.sender.Start())
	roaming.Route(t.env, t.sender.Packet(to, initialTTL), initialTTL)
}

func (t *terminal) sendOnAir(to packet.Node, m *message) {
	m.encode(t.sender.Start())
	t.sender.Send(to, 1, 0)
}
