package cellassist

import (
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Port is the UDP port of the protocol's messages.
const Port = 6461

// Type is the high four bits of a message's first byte.
type Type uint8

// The messages of section 4. The first four cross the cell, and the rest the air.
const (
	InstrMQuery Type = iota + 1
	InstrMConn
	InfNoRoute
	InfNOH
	MQuery
	MConn
	MReply
	MRepair
	MAck
	MTL
	// InfLoss is hoplab's own. It goes up the cell with the share of packets that a member is losing.
	InfLoss
)

// Flags is the low four bits of a message's first byte.
type Flags uint8

// The flags.
const (
	// Refresh marks the rebuilding of trees. In Instr_MConn it says that the member is on record as not connected.
	// In a validate or an MAck it asks the uplink for unicasts.
	Refresh Flags = 8 >> iota
	// Leave dismisses a gateway. In Instr_MConn it says that the service is unavailable.
	Leave
	// Idle says that, as far as the sender knows, the sources are silent.
	Idle
	// Crowded tells terminals, through Instr_MQuery and MQuery, to thin their floods.
	Crowded
)

// Message is any of them. A field that its type lacks is zero.
type Message struct {
	Type  Type
	Flags Flags
	// Hops is TTL in an instruction, the share lost times LossScale in Inf_Loss, and NOH in the others.
	Hops    uint8
	Seq     uint16
	Group   netip.Addr
	Origin  packet.Node
	Gateway packet.Node
	// Last is the last packet that a repairing terminal had from its uplink.
	Last packet.DataID
}

func (t Type) hasOrigin() bool  { return t == MConn || t == MReply || t == MRepair }
func (t Type) hasGateway() bool { return t == MQuery || t == MReply || t == MRepair }

// Has reports whether a flag is set.
func (m *Message) Has(flag Flags) bool { return m.Flags&flag != 0 }

func flagIf(set bool, flag Flags) Flags {
	if set {
		return flag
	}
	return 0
}

// Encode appends the message to a writer of its group's family.
func (m *Message) Encode(w *packet.Writer) {
	w.Uint8(uint8(m.Type)<<4 | uint8(m.Flags))
	w.Uint8(m.Hops)
	w.Uint16(m.Seq)
	w.Addr(m.Group)
	if m.Type.hasOrigin() {
		w.Node(m.Origin)
	}
	if m.Type.hasGateway() {
		w.Node(m.Gateway)
	}
	if m.Type == MRepair {
		w.Uint16(m.Last.Seq)
		w.Uint16(0) // Fragment offset: each fragment has an identification of its own here.
		w.Node(m.Last.Source)
	}
}

// Decode reads the payload of a datagram for packet.PortCellularAssisted.
func Decode(family packet.Family, payload []byte) (Message, error) {
	r := packet.Reader{Family: family, Bytes: payload}
	first := r.Uint8()
	m := Message{Type: Type(first >> 4), Flags: Flags(first & 0xf), Hops: r.Uint8(), Seq: r.Uint16(), Group: r.Addr()}
	if m.Type.hasOrigin() {
		m.Origin = r.Node()
	}
	if m.Type.hasGateway() {
		m.Gateway = r.Node()
	}
	if m.Type == MRepair {
		m.Last.Seq = r.Uint16()
		r.Uint16()
		m.Last.Source = r.Node()
	}
	if r.End() != nil || m.Type < InstrMQuery || m.Type > InfLoss || !m.Group.IsMulticast() {
		return Message{}, packet.ErrMalformed
	}
	return m, nil
}

// Parse reads the message in a packet, if it holds one.
func Parse(p packet.IP) (m Message, ok bool) {
	payload, ok := p.UDP(Port)
	if !ok {
		return Message{}, false
	}
	m, err := Decode(p.Family(), payload)
	return m, err == nil
}
