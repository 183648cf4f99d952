package prefixmesh

import (
	"slices"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// gatewayNode is the owner of the node's prefix, or NoNode.
func (m *mesh) gatewayNode() packet.Node { return m.home.gateway() }

func (m *mesh) advertise(info gwInfo) {
	m.writer.Bytes = m.writer.Bytes[:0]
	info.encode(&m.writer)
	m.built = packet.BuildUDP(m.built, packet.Header{Src: m.env.Self().LinkLocal(), Dst: allRouters, TTL: 1}, Port, m.writer.Bytes)
	m.env.Send(protocol.Out{Packet: m.built, To: packet.Broadcast})
}

func (m *mesh) onGWInfo(from packet.Node, info gwInfo) {
	gateway := info.gateway()
	if m.neighbours[from] = gateway; info.distance == withdrawn {
		m.neighbours[from] = packet.NoNode
	}
	if m.params.Continuity && m.gateway.serving() {
		return
	}
	if gateway == m.env.Self() { // an echo of the time when this node served
		info.distance = withdrawn
	}
	u := m.uplinkTo(gateway)
	if u == nil && info.distance != withdrawn {
		u = newUplink(m, gateway)
		m.uplinks = append(m.uplinks, u)
	}
	if u != nil {
		u.hear(from, info)
	}
}

// uplinkTo is the uplink that deals with a gateway, or nil.
func (m *mesh) uplinkTo(gateway packet.Node) *uplink {
	i := slices.IndexFunc(m.uplinks, func(u *uplink) bool { return m.params.Continuity || u.towards == gateway })
	if i < 0 {
		return nil
	}
	return m.uplinks[i]
}

// nearest is the uplink with the fewest hops to its gateway, and among equals the chosen one; nil if none is attached.
func (m *mesh) nearest() (best *uplink) {
	for _, u := range m.uplinks {
		if u.attached() && (best == nil || u.info.distance < best.info.distance || u.info.distance == best.info.distance && u == m.chosen) {
			best = u
		}
	}
	return best
}

// chooseHome settles the node's prefix, after any change to its uplinks.
func (m *mesh) chooseHome() {
	old, wasChosen := m.home.address, m.chosen
	switch {
	case m.gateway.serving():
		m.chosen = nil
	case m.chosen == nil || !m.chosen.attached() || m.params.UpstreamSelection == params.SelectDistance:
		m.chosen = m.nearest()
	}
	if m.home = m.gateway.info; m.chosen != nil {
		m.home = m.chosen.info
	}
	if m.home.address != old {
		m.prefixChanged()
	}
	if m.home.address != old || m.chosen != wasChosen {
		m.rootChanged()
	}
}

func (m *mesh) prefixChanged() {
	if gateway := m.gatewayNode(); gateway != packet.NoNode {
		if m.lastGateway != packet.NoNode && m.lastGateway != gateway {
			m.env.Note(protocol.HandedOff, gateway)
		}
		m.lastGateway = gateway
	}
	for _, t := range slices.Clone(m.trees) {
		if t.own {
			t.startOver()
		} else if m.params.Continuity {
			t.forget()
		}
	}
}
