package odmrp

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Port is the UDP port of the protocol's messages.
const Port = 6464

type messageType uint8

const (
	joinQuery messageType = 1 // section 4.1
	joinReply messageType = 2 // section 4.2
	// unreachable is the message of section 3.2 that the draft gives no format. It has a Join Reply's.
	unreachable messageType = 3
)

const (
	flagAckRequest = 0x8000
	flagForwarder  = 0x4000
	// maxEntries keeps a reply of IPv6 addresses within a frame.
	maxEntries = 40
)

// message is any of the three. The fields for GPS, which the draft makes optional, are left out.
type message struct {
	kind        messageType
	group       netip.Addr
	seq         uint32
	previousHop packet.Node

	// Of a Join Query. data is nil, or a packet of the source's.
	ttl, hops uint8
	source    packet.Node
	data      packet.IP

	// Of the others.
	flags   uint16
	entries []entry
}

type entry struct{ source, nextHop packet.Node }

func (m *message) encode(w *packet.Writer) {
	w.Uint8(uint8(m.kind))
	if m.kind == joinQuery {
		w.Uint8(0)
		w.Uint8(m.ttl)
		w.Uint8(m.hops)
		w.Addr(m.group)
		w.Uint32(m.seq)
		w.Node(m.source)
		w.Node(m.previousHop)
		w.Raw(m.data)
		return
	}
	w.Uint8(uint8(len(m.entries)))
	w.Uint16(m.flags)
	w.Addr(m.group)
	w.Node(m.previousHop)
	w.Uint32(m.seq)
	for _, e := range m.entries {
		w.Node(e.source)
		w.Node(e.nextHop)
	}
}

// decode reuses the room of m.entries. m.data points into b.
func (m *message) decode(b []byte, family packet.Family) error {
	r := packet.Reader{Family: family, Bytes: b}
	*m = message{kind: messageType(r.Uint8()), entries: m.entries[:0]}
	switch m.kind {
	case joinQuery:
		r.Uint8()
		m.ttl, m.hops, m.group, m.seq, m.source, m.previousHop = r.Uint8(), r.Uint8(), r.Addr(), r.Uint32(), r.Node(), r.Node()
		if r.Err() != nil || len(r.Bytes) == 0 {
			return r.Err()
		}
		return m.decodeData(r.Bytes)
	case joinReply, unreachable:
		count := r.Uint8()
		m.flags, m.group, m.previousHop, m.seq = r.Uint16(), r.Addr(), r.Node(), r.Uint32()
		for range count {
			m.entries = append(m.entries, entry{source: r.Node(), nextHop: r.Node()})
		}
		return r.End()
	}
	return packet.ErrMalformed
}

func (m *message) decodeData(b []byte) (err error) {
	if m.data, err = packet.ParseIP(b); err != nil {
		return err
	}
	if id, ok := m.data.DataID(); !ok || id.Source != m.source || m.data.Dst() != m.group {
		return packet.ErrMalformed
	}
	return nil
}

func describe(p packet.IP, name func(packet.Node) string) string {
	var m message
	if payload, ok := p.UDP(Port); !ok || m.decode(payload, p.Family()) != nil {
		return ""
	}
	if m.kind == joinQuery {
		text := fmt.Sprintf("JoinQuery source=%s seq=%d hops=%d", name(m.source), m.seq, m.hops)
		if m.data != nil {
			id, _ := m.data.DataID()
			text += fmt.Sprintf(" with data %s/%d", name(id.Source), id.Seq)
		}
		return text
	}
	words := []string{"JoinReply"}
	if m.kind == unreachable {
		words[0] = "Unreachable"
	}
	for _, e := range m.entries {
		words = append(words, fmt.Sprintf("[%s via %s]", name(e.source), name(e.nextHop)))
	}
	if m.flags&flagAckRequest != 0 {
		words = append(words, "R")
	}
	if m.flags&flagForwarder != 0 {
		words = append(words, "F")
	}
	return strings.Join(words, " ")
}
