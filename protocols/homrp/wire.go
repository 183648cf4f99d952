package homrp

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// Port is the UDP port of the protocol's messages.
const Port = 6463

type kind uint8

const (
	joinRequest kind = iota + 1
	joinReply
	joinConfirm
	treeConsolidation
	disjoinReq
	disjoinRelayReq
	disjoinRelayRep
	disjoinAck
	kinds
)

type flags uint8

const (
	// flagOrphan, in a JOIN_REQUEST: the sender has lost its parent, and any member not beneath it may answer.
	flagOrphan flags = 1 << iota
	// flagMRN: the sender, or a member beneath it in its local tree, holds a tunnel to another tree.
	flagMRN
)

// message has the fields of every kind; layouts says which are on the wire.
type message struct {
	kind  kind
	flags flags
	seq   uint16
	group netip.Addr
	rank  rank
	// number is the level of flooding, or the number of relay nodes.
	number uint8
	// peer is the requester, the parent or the leaving member.
	peer packet.Node
	// nodes is the sender's ancestors, or in a DISJOIN_REQ its children and relay nodes.
	nodes []packet.Node
}

// layout names a kind and the fields that follow its header, in this order. An empty name is an absent field.
type layout struct {
	name                string
	rank                bool
	number, peer, nodes string
}

var layouts = [kinds]layout{
	joinRequest:       {name: "JOIN_REQUEST", rank: true, number: "level"},
	joinReply:         {name: "JOIN_REPLY", rank: true, number: "relays", peer: "to", nodes: "ancestors"},
	joinConfirm:       {name: "JOIN_CONFIRM", rank: true, peer: "parent"},
	treeConsolidation: {name: "TREE_CONSOLIDATION", rank: true, nodes: "ancestors"},
	disjoinReq:        {name: "DISJOIN_REQ", nodes: "children"},
	disjoinRelayReq:   {name: "DISJOIN_RELAY_REQ", rank: true, peer: "leaver", nodes: "ancestors"},
	disjoinRelayRep:   {name: "DISJOIN_RELAY_REP", rank: true, peer: "parent"},
	disjoinAck:        {name: "DISJOIN_ACK"},
}

// encode names terminals by their IPv4 addresses, as the unicast routing does, whatever the group's family.
func (m *message) encode(w *packet.Writer) {
	node := func(n packet.Node) {
		address := n.IPv4().As4()
		w.Raw(address[:])
	}
	layout := &layouts[m.kind]
	w.Uint8(uint8(m.kind))
	w.Uint8(uint8(m.flags))
	w.Uint16(m.seq)
	w.Addr(m.group)
	if layout.rank {
		w.Uint8(m.rank.treeID)
		w.Uint8(m.rank.distance)
		w.Uint16(m.rank.epoch)
		node(m.rank.root)
		node(m.rank.core)
	}
	if layout.number != "" {
		w.Uint8(m.number)
	}
	if layout.peer != "" {
		node(m.peer)
	}
	for _, n := range m.nodes {
		node(n)
	}
}

// decode reuses m.nodes.
func (m *message) decode(family packet.Family, b []byte) error {
	r := packet.Reader{Family: family, Bytes: b}
	*m = message{kind: kind(r.Uint8()), flags: flags(r.Uint8()), seq: r.Uint16(), group: r.Addr(), nodes: m.nodes[:0]}
	if m.kind == 0 || m.kind >= kinds {
		return packet.ErrMalformed
	}
	r.Family = packet.IPv4
	layout := &layouts[m.kind]
	if layout.rank {
		m.rank = rank{treeID: r.Uint8(), distance: r.Uint8(), epoch: r.Uint16(), root: r.Node(), core: r.Node()}
	}
	if layout.number != "" {
		m.number = r.Uint8()
	}
	if layout.peer != "" {
		m.peer = r.Node()
	}
	for layout.nodes != "" && len(r.Bytes) > 0 {
		n := r.Node()
		if !unicast.IsTerminal(n) {
			return packet.ErrMalformed
		}
		m.nodes = append(m.nodes, n)
	}
	if max(m.rank.root, m.rank.core, m.peer) > packet.LastTerminal {
		return packet.ErrMalformed
	}
	return r.End()
}

func describe(p packet.IP, name unicast.Namer) string {
	b, ok := p.UDP(Port)
	var m message
	if !ok || m.decode(p.Family(), b) != nil {
		return ""
	}
	layout := &layouts[m.kind]
	words := []string{layout.name}
	if m.kind == joinRequest {
		words = append(words, "from="+name(p.SrcNode()))
	}
	if layout.peer != "" {
		words = append(words, layout.peer+"="+name(m.peer))
	}
	if r := m.rank; r.treeID != 0 {
		words = append(words, fmt.Sprintf("tree=%d core=%s distance=%d root=%s/%d", r.treeID, name(r.core), r.distance, name(r.root), r.epoch))
	}
	if layout.number != "" {
		words = append(words, fmt.Sprintf("%s=%d", layout.number, m.number))
	}
	if len(m.nodes) > 0 {
		words = append(words, layout.nodes+"="+unicast.Names(m.nodes, ",", name))
	}
	if m.flags&flagOrphan != 0 {
		words = append(words, "orphan")
	}
	if m.flags&flagMRN != 0 {
		words = append(words, "mrn")
	}
	return strings.Join(words, " ")
}
