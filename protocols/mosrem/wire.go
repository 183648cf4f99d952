package mosrem

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// Port is the UDP port of the protocol's messages.
const Port = 6466

type kind uint8

const (
	rqm kind = iota + 1
	rpm
	ebnm
	rbnm
	rmIn
	rmOut
	bindingUpdate
	bindingAck
	announcement
	data   // a packet for the next branching router
	tunnel // a packet for a receiver that has roamed
)

type flags uint8

const (
	// flagS is set in an RqM that no branching router has acted on yet, and in an RpM that has passed the one that did.
	flagS flags = 0x80 >> iota
	// flagR keeps an RqM from the source. In Rm_IN it says that the receiver is registered.
	flagR
	// flagL makes an RqM a leave. In Rm_IN and a binding update it says that the receiver has left the old router for good.
	flagL
	// flagH, in Rm_OUT and Rm_IN, asks for a smooth hand-off.
	flagH
	// flagK, with flagH, says that the receiver keeps listening to the old router.
	flagK
	// flagP marks a move that is only predicted: in Rm_OUT, in the binding update that follows it, and in the bicast packets.
	flagP
)

// message is any of the protocol's messages. README.md says what each field means in each.
type message struct {
	kind  kind
	flags flags
	// unservedMs, in Rm_IN, is the time since the receiver last got a packet.
	unservedMs uint16
	// subject is the root of a data packet's tree, or the receiver of a tunnelled one unless it is bicast. They have only it and inner,
	// whose destination is their group.
	subject              packet.Node
	inner                packet.IP
	group                netip.Addr
	root, peer, receiver packet.Node
}

func (m *message) has(f flags) bool { return m.flags&f != 0 }

func (m *message) encode(w *packet.Writer) {
	w.Uint8(uint8(m.kind))
	w.Uint8(uint8(m.flags))
	w.Uint16(m.unservedMs)
	w.Node(m.subject)
	if m.kind >= data {
		w.Raw(m.inner)
		return
	}
	w.Addr(m.group)
	w.Node(m.root)
	w.Node(m.peer)
	w.Node(m.receiver)
}

func decode(b []byte, family packet.Family) (m message, err error) {
	r := packet.Reader{Family: family, Bytes: b}
	m.kind, m.flags = kind(r.Uint8()), flags(r.Uint8())
	m.unservedMs = r.Uint16()
	m.subject = r.Node()
	switch {
	case m.kind < rqm || m.kind > tunnel || r.Err() != nil:
		return m, packet.ErrMalformed
	case m.kind < data:
		m.group, m.root, m.peer, m.receiver = r.Addr(), r.Node(), r.Node(), r.Node()
		return m, r.End()
	}
	if m.inner, err = packet.ParseIP(r.Bytes); err != nil {
		return m, err
	}
	if _, ok := m.inner.DataID(); !ok {
		return m, packet.ErrMalformed
	}
	m.group = m.inner.Dst()
	return m, nil
}

var (
	kindNames = [...]string{
		rqm: "RqM", rpm: "RpM", ebnm: "eBNM", rbnm: "rBNM", rmIn: "Rm_IN", rmOut: "Rm_OUT", bindingUpdate: "BindingUpdate",
		bindingAck: "BindingAck", announcement: "Announcement", data: "data", tunnel: "tunnel",
	}
	// fieldNames are what subject and peer mean.
	fieldNames = map[kind][2]string{
		rqm: {"router", "by"}, rpm: {"router", "by"}, ebnm: {"new", "existing"}, rbnm: {"branching", "replaces"},
		rmIn: {"", "from"}, rmOut: {"", "towards"}, bindingUpdate: {"now", ""}, bindingAck: {"router", ""},
	}
)

func describe(p packet.IP, name func(packet.Node) string) string {
	payload, ok := p.UDP(Port)
	m, err := decode(payload, p.Family())
	if !ok || err != nil {
		return roaming.Describe(p)
	}
	words := []string{kindNames[m.kind]}
	if m.kind >= data {
		if m.has(flagP) {
			words[0] += " P"
		}
		id, _ := m.inner.DataID()
		return fmt.Sprintf("%s %s/%d from=%s for=%s", words[0], name(id.Source), id.Seq, name(p.SrcNode()), name(packet.NodeOf(p.Dst())))
	}
	for i, letter := range "SRLHKP" {
		if m.has(flagS >> i) {
			words = append(words, string(letter))
		}
	}
	labels := fieldNames[m.kind]
	if m.kind == rqm && m.has(flagL) {
		labels[1] = "successor"
	}
	for i, node := range [...]packet.Node{m.subject, m.peer, m.receiver} {
		if node != packet.NoNode {
			words = append(words, [...]string{labels[0], labels[1], "receiver"}[i]+"="+name(node))
		}
	}
	if m.unservedMs > 0 {
		words = append(words, fmt.Sprintf("unserved=%dms", m.unservedMs))
	}
	return strings.Join(words, " ")
}
