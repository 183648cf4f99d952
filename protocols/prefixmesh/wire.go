package prefixmesh

import (
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Port is the UDP port of the protocol's messages.
const Port = 6467

// A message's first byte. That of a GW_INFO is its length.
const (
	typeGWInfo      = 24
	typeRequest     = 129
	typeReply       = 130
	typeNeighbourID = 131
)

const (
	// withdrawn is the distance of a GW_INFO that takes an earlier one back.
	withdrawn     = 255
	maxPrefixBits = 64

	flagGateway = 0x80
	flagPrune   = 0x40
)

var allRouters = netip.MustParseAddr("ff02::2")

// gwInfo is the GW_INFO of the draft's section 3.
type gwInfo struct {
	// address is the gateway's own, with the length of its prefix.
	address  netip.Prefix
	distance uint8
	seq      uint16
}

func (g gwInfo) gateway() packet.Node {
	if !g.address.IsValid() {
		return packet.NoNode
	}
	return packet.NodeOf(g.address.Addr())
}

func (g gwInfo) encode(w *packet.Writer) {
	w.Raw([]byte{typeGWInfo, 0, 0, 0, uint8(g.address.Bits()), g.distance})
	w.Uint16(g.seq)
	w.Addr(g.address.Addr())
}

// request is an MCAST_RREQ.
type request struct {
	// hops counts from the nearest root, and depth from the source.
	hops, depth uint8
	seq         uint32
	// gateway owns the source's prefix; NoNode if it has none.
	source, gateway packet.Node
}

func (r request) encode(w *packet.Writer, group netip.Addr) {
	w.Raw([]byte{typeRequest, r.hops, r.depth, 0})
	w.Uint32(r.seq)
	w.Addr(group)
	w.Node(r.source)
	w.Node(r.gateway)
}

// reply is an MCAST_RREP.
type reply struct {
	flags uint8
	// towards is a source or, with flagGateway, a gateway.
	towards packet.Node
}

func (r reply) encode(w *packet.Writer, group netip.Addr) {
	w.Raw([]byte{typeReply, r.flags, 0, 0})
	w.Addr(group)
	w.Node(r.towards)
}

// encodeNeighbourID gives the draft's Neighbor ID message (5.3), after a type.
func encodeNeighbourID(ack bool) []byte {
	if ack {
		return []byte{typeNeighbourID, 0, 1}
	}
	return []byte{typeNeighbourID, 0, 0}
}

// message holds whichever of the four its kind says.
type message struct {
	kind    uint8
	group   netip.Addr
	info    gwInfo
	request request
	reply   reply
	ack     bool
}

func decode(payload []byte, family packet.Family) (m message, err error) {
	r := packet.Reader{Family: family, Bytes: payload}
	valid := false
	switch m.kind = r.Uint8(); m.kind {
	case typeGWInfo:
		r.Raw(3)
		bits := int(r.Uint8())
		m.info = gwInfo{distance: r.Uint8(), seq: r.Uint16(), address: netip.PrefixFrom(r.Addr(), bits)}
		valid = family == packet.IPv6 && bits <= maxPrefixBits && isTerminal(m.info.gateway())
	case typeRequest:
		m.request.hops, m.request.depth = r.Uint8(), r.Uint8()
		r.Raw(1)
		m.request.seq, m.group, m.request.source, m.request.gateway = r.Uint32(), r.Addr(), r.Node(), r.Node()
		valid = m.request.hops <= m.request.depth && isTerminal(m.request.source) && m.request.gateway <= packet.LastTerminal
	case typeReply:
		m.reply.flags = r.Uint8()
		r.Raw(2)
		m.group, m.reply.towards = r.Addr(), r.Node()
		valid = isTerminal(m.reply.towards)
	case typeNeighbourID:
		r.Raw(1)
		m.ack, valid = r.Uint8() == 1, family == packet.IPv6
	}
	if !valid {
		return m, packet.ErrMalformed
	}
	return m, r.End()
}

func isTerminal(n packet.Node) bool { return n != packet.NoNode && n <= packet.LastTerminal }
