package mobileip

import (
	"cmp"
	"fmt"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/pim"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// Port is the UDP port of the messages between a mobile host and its agents.
const Port = 6469

type kind uint8

const (
	registrationRequest kind = iota + 1
	registrationReply
	forwardTunnel
	reverseTunnel
)

// flagMember, in a reply, says that the home agent has the host on record as a member.
const flagMember = 0x80

// message is any of the four. README.md gives the layout.
type message struct {
	kind         kind
	flags        uint8
	id           uint16
	mobile, home packet.Node
	// A registration and its reply have these. The lifetime is in seconds.
	careOf, kept packet.Node
	lifetime     uint16
	// A tunnel has data, a query or a report.
	inner packet.IP
}

func (m *message) encode(w *packet.Writer) {
	w.Raw([]byte{uint8(m.kind), m.flags})
	w.Uint16(m.id)
	w.Node(m.mobile)
	w.Node(m.home)
	if m.kind >= forwardTunnel {
		w.Raw(m.inner)
		return
	}
	w.Node(m.careOf)
	w.Node(m.kept)
	w.Uint16(m.lifetime)
}

func decode(b []byte, family packet.Family) (m message, err error) {
	r := packet.Reader{Family: family, Bytes: b}
	m = message{kind: kind(r.Uint8()), flags: r.Uint8(), id: r.Uint16(), mobile: r.Node(), home: r.Node()}
	switch {
	case r.Err() != nil || m.kind < registrationRequest || m.kind > reverseTunnel || m.mobile == packet.NoNode || m.mobile > packet.LastTerminal:
		return m, packet.ErrMalformed
	case m.kind >= forwardTunnel:
		m.inner, err = packet.ParseIP(r.Bytes)
		return m, err
	}
	m.careOf, m.kept, m.lifetime = r.Node(), r.Node(), r.Uint16()
	return m, r.End()
}

func (t *terminal) decode(in protocol.In) (m message, ok bool) {
	payload, ok := in.Packet.UDP(Port)
	if _, isData := in.Packet.DataID(); !ok || isData || !t.tunnels {
		return m, false
	}
	m, err := decode(payload, in.Packet.Family())
	if err == nil && m.inner != nil {
		if _, isData := m.inner.DataID(); isData && m.inner.Dst() != t.env.Session().Group {
			err = packet.ErrMalformed
		}
	}
	if err != nil {
		t.env.Drop(drop.Malformed, in.Packet)
	}
	return m, err == nil
}

func describe(p packet.IP, name func(packet.Node) string) string {
	payload, ok := p.UDP(Port)
	m, err := decode(payload, p.Family())
	if !ok || err != nil {
		return cmp.Or(roaming.Describe(p), pim.Describe(p, name))
	}
	text := [...]string{"", "Registration", "Reply", "Tunnel", "ReverseTunnel"}[m.kind] + " mobile=" + name(m.mobile) + " home=" + name(m.home)
	if m.kind >= forwardTunnel {
		if id, isData := m.inner.DataID(); isData {
			return fmt.Sprintf("%s data %s/%d", text, name(id.Source), id.Seq)
		}
		return text + " membership"
	}
	if text += " at=" + name(m.careOf); m.kept != packet.NoNode {
		text += " and=" + name(m.kept)
	}
	return text
}
