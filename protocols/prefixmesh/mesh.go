package prefixmesh

import (
	"fmt"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// mesh is a wireless mesh node.
type mesh struct {
	*terminal
	sender  *kit.Sender
	gateway *gateway
	hosts   *access

	// uplinks has one entry with continuity, and otherwise one for each gateway.
	uplinks []*uplink
	// home gives the node its address, and chosen is the uplink that it came by; nil at a gateway.
	home        gwInfo
	chosen      *uplink
	lastGateway packet.Node
	// neighbours gives, for each mesh node ever heard, the gateway whose prefix it last had.
	neighbours map[packet.Node]packet.Node
	doubts     kit.Table[packet.Node, doubt]

	trees  []*tree // in order of source
	crowd  kit.PeakCrowd
	aired  kit.Seen
	onTree bool // as last noted

	// Scratch space.
	writer           packet.Writer
	built, addressed packet.IP
}

func newMesh(t *terminal) *mesh {
	m := &mesh{
		terminal: t, sender: kit.NewSender(t.env, Port),
		neighbours: map[packet.Node]packet.Node{}, writer: packet.Writer{Family: packet.IPv6},
	}
	m.gateway, m.hosts = newGateway(m), newAccess(m)
	return m
}

func (m *mesh) jitter() time.Duration { return rng.Jitter(m.env.Rand(), m.params.Jitter.Duration) }

// spread is the jitter of a message that every neighbour is about to send. In a crowd it is long enough for them to follow
// one another, since data that is broadcast among so many contenders is often lost.
func (m *mesh) spread() time.Duration {
	const roomFor, timeForEach = 20, 4 * time.Millisecond
	if m.crowd.Size() <= roomFor || !params.On(m.params.CrowdControl) {
		return m.jitter()
	}
	return rng.Jitter(m.env.Rand(), min(time.Duration(m.crowd.Size())*timeForEach, m.params.RefreshInterval.Duration/3))
}

func (m *mesh) broadcast(p packet.IP) {
	m.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, Delay: m.jitter()})
}

func (m *mesh) receive(in protocol.In) {
	if id, isData := in.Packet.DataID(); isData {
		m.onData(in, id)
		return
	}
	payload, ok := in.Packet.UDP(Port)
	if !ok {
		m.onMembership(in)
		return
	}
	switch msg, err := decode(payload, in.Packet.Family()); {
	case err != nil || msg.group.IsValid() && msg.group != m.env.Session().Group:
		m.env.Drop(drop.Malformed, in.Packet)
	case msg.kind == typeNeighbourID:
		m.onNeighbourID(in.From, msg.ack)
	case msg.kind != typeReply && !m.twoWay(in.From):
	case msg.kind == typeGWInfo:
		m.onGWInfo(in.From, msg.info)
	case msg.kind == typeRequest:
		m.onRequest(in.From, msg.request)
	case in.To != packet.Broadcast:
		m.onReply(in.From, msg.reply)
	}
}

func (m *mesh) onReply(from packet.Node, r reply) {
	if _, known := m.neighbours[from]; !known {
		m.neighbours[from] = m.gatewayNode()
	}
	switch {
	case r.flags&flagGateway == 0:
		if t := m.tree(r.towards); t != nil {
			t.onReply(from, r)
		}
	case r.towards == m.env.Self() && m.gateway.serving():
		if r.flags&flagPrune == 0 && m.params.PromptQueries != nil && *m.params.PromptQueries {
			m.gateway.onJoin(from)
		}
	default:
		if u := m.uplinkTo(r.towards); u != nil {
			u.onReply(from, r)
		}
	}
}

// sendFailed takes a reply or a report that got no acknowledgement as news of a broken link.
func (m *mesh) sendFailed(in protocol.In) {
	m.suspect(in.To)
	if !params.On(m.params.LocalRepair) {
		return
	}
	for _, u := range m.uplinks {
		u.avoid(in.To)
	}
	for _, t := range m.trees {
		t.avoid(in.To)
	}
}

// isRoot reports whether the node has receivers: itself, or hosts, with which it forms a subtree (IV.C).
func (m *mesh) isRoot() bool { return m.member && m.isMeshNode() || m.hosts.HasMembers() }

func (m *mesh) rootChanged() {
	m.router.SetLocalMembers(m.member && m.hasWire && !m.isHost() || m.gateway.imports())
	for _, u := range m.uplinks {
		u.rootChanged()
	}
	for _, t := range m.trees {
		t.rootChanged()
	}
}

func (m *mesh) branches(yield func(*branch) bool) {
	for _, u := range m.uplinks {
		if !yield(&u.branch) {
			return
		}
	}
	for _, t := range m.trees {
		if !yield(&t.branch) {
			return
		}
	}
}

// noteTree notes the node's joining its first tree, and leaving its last.
func (m *mesh) noteTree() {
	parent := packet.NoNode
	for b := range m.branches {
		if parent = b.joined; parent != packet.NoNode {
			break
		}
	}
	was := m.onTree
	m.onTree = parent != packet.NoNode
	if m.onTree && !was {
		m.env.Note(protocol.Attached, parent)
	} else if was && !m.onTree {
		m.env.Note(protocol.Detached, packet.NoNode)
	}
}

func (m *mesh) forwards() bool {
	for b := range m.branches {
		if len(b.children) > 0 {
			return true
		}
	}
	return m.hosts.HasMembers() || m.gateway.imports()
}

// state gives as Upstream the way to the nearest gateway or, with none, to the lowest-numbered source.
func (m *mesh) state() protocol.State {
	var state protocol.State
	for b := range m.branches {
		state.Connected = state.Connected || b.joined != packet.NoNode && b.joined == b.parent
		for _, c := range b.children {
			state.Downstream = append(state.Downstream, c.node)
		}
	}
	state.Forwarding = m.forwards()
	if nearest := m.nearest(); nearest != nil {
		state.Upstream = nearest.parent
	} else if len(m.trees) > 0 {
		state.Upstream = m.trees[0].parent
	}
	switch {
	case m.gateway.serving():
		state.Role = "gateway"
	case slices.ContainsFunc(m.uplinks, func(u *uplink) bool { return u.mig.active() }):
		state.Role = "MIG"
	case slices.ContainsFunc(m.trees, func(t *tree) bool { return t.own }):
		state.Role = "source"
	case state.Forwarding:
		state.Role = "forwarder"
	}
	if m.home.address.IsValid() {
		state.Detail = fmt.Sprintf("%s distance=%d", m.env.Self().In(m.home.address), m.home.distance)
	}
	return state
}
