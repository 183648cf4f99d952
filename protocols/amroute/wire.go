package amroute

import (
	"fmt"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// Port is the UDP port of the protocol's messages.
const Port = 6465

const version = 1

// kind is the Message-ID (5.6).
type kind uint8

const (
	joinReq kind = iota + 1
	joinAck
	joinNak
	treeCreate
	treeCreateNak
	kinds
)

var kindNames = [kinds]string{"", "JOIN-REQ", "JOIN-ACK", "JOIN-NAK", "TREE-CREATE", "TREE-CREATE-NAK"}

// message is any of the five (5.1 to 5.5).
type message struct {
	kind kind
	// seq also numbers a JOIN-REQ, in a byte that the draft leaves unused, so that each terminal passes it on once.
	seq        uint8
	initialTTL uint8
	// source is the sender, but in a TREE-CREATE and its NAK the core.
	source packet.Node
	group  netip.Addr
}

func (m message) encode(w *packet.Writer) {
	w.Raw([]byte{version, uint8(m.kind), m.seq, m.initialTTL})
	w.Node(m.source)
	w.Addr(m.group)
	if m.kind == treeCreate {
		w.Uint32(0) // the path vector, which only optimised trees use
	}
}

func decode(family packet.Family, b []byte) (message, error) {
	r := packet.Reader{Family: family, Bytes: b}
	known := r.Uint8() == version
	m := message{kind: kind(r.Uint8()), seq: r.Uint8(), initialTTL: r.Uint8(), source: r.Node(), group: r.Addr()}
	if !known || m.kind == 0 || m.kind >= kinds || !unicast.IsTerminal(m.source) {
		return message{}, packet.ErrMalformed
	}
	if m.kind == treeCreate {
		r.Uint32()
	}
	return m, r.End()
}

func describe(p packet.IP, name unicast.Namer) string {
	b, ok := p.UDP(Port)
	m, err := decode(p.Family(), b)
	switch {
	case !ok || err != nil:
		return ""
	case m.kind == joinReq:
		return fmt.Sprintf("JOIN-REQ core=%s ttl=%d/%d", name(m.source), p.TTL(), m.initialTTL)
	case m.kind >= treeCreate:
		return fmt.Sprintf("%s core=%s seq=%d", kindNames[m.kind], name(m.source), m.seq)
	default:
		return kindNames[m.kind]
	}
}
