package prefixmesh

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// maxHeld bounds the packets that a source keeps while it waits for a tree or an access router.
const maxHeld = 512

func (m *mesh) isNew(id packet.DataID) bool {
	return id.Source != m.env.Self() && m.aired.Add(id, m.env.Now())
}

func (m *mesh) onData(in protocol.In, id packet.DataID) {
	p, fromHost := in.Packet, in.To != packet.Broadcast
	if !fromHost && m.params.Continuity && m.neighbours[in.From] != m.gatewayNode() || !m.isNew(id) {
		return
	}
	m.deliver(p)
	if fromHost {
		m.originate(p)
		return
	}
	t := m.tree(id.Source)
	if t != nil {
		m.gateway.fromAir(t, p)
	}
	if m.hosts.HasMembers() || t != nil && t.forwards() || m.onDefaultTree() && !m.isInside(t, p) {
		m.relay(p)
	}
}

func (m *mesh) onDefaultTree() bool {
	return m.gateway.imports() || slices.ContainsFunc(m.uplinks, (*uplink).forwards)
}

// isInside reports whether a packet's source has a tree of its own here, and so no use for the default tree.
func (m *mesh) isInside(t *tree, p packet.IP) bool {
	if m.params.Continuity && p.Family() == packet.IPv6 {
		return m.home.address.Contains(p.Src())
	}
	return t.fresh()
}

func (m *mesh) relay(p packet.IP) {
	kit.Rebroadcast(m.env, p, m.params.Jitter.Duration)
}

// originate makes the node the source-root for a packet of its own or of a host's.
func (m *mesh) originate(p packet.IP) {
	t := m.tree(p.SrcNode())
	if t == nil {
		t = m.addTree(p.SrcNode())
	}
	if m.params.TreeWait.Duration == 0 { // A slow source's packets cannot each wait for a new tree, so the old one must last.
		t.nextDue = m.env.Now() + m.env.Session().LongestInterval
	}
	if !t.refresh.Running() {
		if !t.own || !t.forwards() {
			t.release.Reset(m.params.TreeWait.Duration)
		}
		t.flood()
	} else {
		t.sentSinceRequest = true
	}
	if !t.release.Running() || m.params.TreeWait.Duration == 0 {
		t.emit(p)
		return
	}
	t.waiting.Add(kit.Held{Packet: p})
}

// flood is lines 1 to 3 of Algorithm 1. Requests are numbered from the clock, so that they count as new
// after a restart, and when another node takes over a host.
func (t *tree) flood() {
	m := t.mesh
	seq := uint32(m.env.Now() / time.Millisecond)
	if t.round.source != packet.NoNode && int32(seq-t.round.seq) <= 0 {
		seq = t.round.seq + 1
	}
	t.own, t.sentSinceRequest = true, false
	t.begin(request{seq: seq, source: t.source, gateway: m.gatewayNode()})
	t.setParent(packet.NoNode)
	t.setJoined(packet.NoNode)
	t.relay.Reset(m.jitter())
	interval := m.params.RefreshInterval.Duration
	t.refresh.Reset(interval - min(m.jitter(), interval/2))
}

func (t *tree) refreshIfSending() {
	if t.sentSinceRequest || t.waiting.Len() > 0 || t.mesh.env.Now() <= t.nextDue {
		t.flood()
	}
}

// startOver builds a tree in the node's new prefix, once its neighbours have had time to follow it there.
func (t *tree) startOver() {
	p := &t.mesh.params
	if p.Continuity {
		t.children = t.children[:0]
	}
	if t.refresh.Running() {
		t.sentSinceRequest = true
		t.refresh.Reset(p.ReplyDelay.Duration)
		t.release.Reset(p.ReplyDelay.Duration + p.TreeWait.Duration)
	}
}

func (t *tree) releaseHeld() {
	t.waiting.Release(packet.NoNode, func(held kit.Held) { t.emit(held.Packet) })
}

// emit sends a source's packet from its autoconfigured address, which the wired routers' RPF checks need.
func (t *tree) emit(p packet.IP) {
	m := t.mesh
	if p.Family() == packet.IPv6 && m.home.address.IsValid() {
		m.addressed = readdress(m.addressed, p, m.home.address)
		p = m.addressed
	}
	onWires := m.gateway.fromAir(t, p) || m.hasWire && t.source == m.env.Self()
	switch wanted := t.forwards() || m.hosts.HasMembers(); {
	case wanted && t.source == m.env.Self():
		m.env.Send(protocol.Out{Packet: p, To: packet.Broadcast})
	case wanted:
		m.relay(p)
	case !onWires:
		m.env.Drop(drop.NoRoute, p)
	}
}
