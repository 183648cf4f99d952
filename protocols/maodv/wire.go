package maodv

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Port is the UDP port of the protocol's messages.
const Port = 6470

type messageType uint8

const (
	request    messageType = 1 // RREQ, section 5
	reply      messageType = 2 // RREP, section 6
	activation messageType = 4 // MACT, section 7
	groupHello messageType = 5 // GRPH, section 8
)

// The flags of each type.
const (
	requestJoin  = 0x8000
	requestMerge = 0x4000 // the draft's Repair flag, which only the joining of two trees sets

	replyMerge = 0x8000

	activationJoin   = 0x8000
	activationPrune  = 0x4000
	activationLead   = 0x2000
	activationUpdate = 0x1000
	activationReboot = 0x0800

	helloUpdate  = 0x8000
	helloOffTree = 0x4000
)

type extensionType uint8

// A message has at most one extension (section 10).
const (
	noExtension      extensionType = 0
	leaderExtension  extensionType = 3
	rebuildExtension extensionType = 4
	infoExtension    extensionType = 5
)

// message is any of the four. A Hello is a reply whose destination is its sender, as in RFC 3561.
type message struct {
	kind  messageType
	flags uint16
	hops  uint8
	// destination is the group, but for a Hello.
	destination netip.Addr
	groupSeq    uint32
	// origin began the request, or sent the activation. In a Hello it is the sender's upstream neighbour.
	origin packet.Node
	// originSeq also serves as a request's ID, since it rises with each.
	originSeq  uint32
	lifetimeMs uint32

	extension extensionType
	// leader is in a Group Hello, and in the leader and information extensions.
	leader      packet.Node
	previousHop packet.Node
	// distance is in hops from the leader, in the rebuild and information extensions.
	distance uint16
}

func (m *message) has(flag uint16) bool { return m.flags&flag != 0 }

func (m *message) isHello() bool { return m.kind == reply && !m.destination.IsMulticast() }

func (m *message) encode(w *packet.Writer) {
	w.Uint8(uint8(m.kind))
	w.Uint16(m.flags)
	w.Uint8(m.hops)
	switch m.kind {
	case request:
		w.Uint32(m.originSeq)
		w.Addr(m.destination)
		w.Uint32(m.groupSeq)
		w.Node(m.origin)
		w.Uint32(m.originSeq)
	case reply:
		w.Addr(m.destination)
		w.Uint32(m.groupSeq)
		w.Node(m.origin)
		w.Uint32(m.lifetimeMs)
	case activation:
		w.Addr(m.destination)
		w.Node(m.origin)
		w.Uint32(m.originSeq)
	case groupHello:
		w.Node(m.leader)
		w.Addr(m.destination)
		w.Uint32(m.groupSeq)
	}
	m.encodeExtension(w)
}

func (e extensionType) length(family packet.Family) uint8 {
	address := uint8(family.AddrLen())
	switch e {
	case leaderExtension:
		return 2 * address
	case infoExtension:
		return 2 + address
	}
	return 2
}

func (m *message) encodeExtension(w *packet.Writer) {
	if m.extension == noExtension {
		return
	}
	w.Uint8(uint8(m.extension))
	w.Uint8(m.extension.length(w.Family))
	switch m.extension {
	case leaderExtension:
		w.Node(m.leader)
		w.Node(m.previousHop)
	case rebuildExtension:
		w.Uint16(m.distance)
	case infoExtension:
		w.Uint16(m.distance)
		w.Node(m.leader)
	}
}

func decode(b []byte, family packet.Family) (message, error) {
	r := packet.Reader{Family: family, Bytes: b}
	m := message{kind: messageType(r.Uint8()), flags: r.Uint16(), hops: r.Uint8()}
	switch m.kind {
	case request:
		r.Uint32()
		m.destination = r.Addr()
		m.groupSeq = r.Uint32()
		m.origin = r.Node()
		m.originSeq = r.Uint32()
	case reply:
		m.destination = r.Addr()
		m.groupSeq = r.Uint32()
		m.origin = r.Node()
		m.lifetimeMs = r.Uint32()
	case activation:
		m.destination = r.Addr()
		m.origin = r.Node()
		m.originSeq = r.Uint32()
	case groupHello:
		m.leader = r.Node()
		m.destination = r.Addr()
		m.groupSeq = r.Uint32()
	default:
		return m, packet.ErrMalformed
	}
	if len(r.Bytes) > 0 && !m.decodeExtension(&r) {
		return m, packet.ErrMalformed
	}
	return m, r.End()
}

func (m *message) decodeExtension(r *packet.Reader) (ok bool) {
	m.extension = extensionType(r.Uint8())
	length := r.Uint8()
	switch {
	case m.kind == request && m.extension == leaderExtension:
		m.leader = r.Node()
		m.previousHop = r.Node()
	case m.kind == request && m.extension == rebuildExtension:
		m.distance = r.Uint16()
	case m.kind == reply && m.extension == infoExtension:
		m.distance = r.Uint16()
		m.leader = r.Node()
	default:
		return false
	}
	return length == m.extension.length(r.Family)
}

// flagLetters are the draft's, from the highest bit down.
var flagLetters = [...]string{request: "JR", reply: "R", activation: "JPGUR", groupHello: "UO"}

func describe(p packet.IP, name func(packet.Node) string) string {
	payload, ok := p.UDP(Port)
	if !ok {
		return ""
	}
	m, err := decode(payload, p.Family())
	if err != nil {
		return ""
	}
	words := []string{m.summary(name)}
	for i, letter := range flagLetters[m.kind] {
		if m.has(0x8000 >> i) {
			words = append(words, string(letter))
		}
	}
	if m.extension == leaderExtension || m.extension == infoExtension {
		words = append(words, "leader="+name(m.leader))
	}
	if m.extension == rebuildExtension || m.extension == infoExtension {
		words = append(words, fmt.Sprint("distance=", m.distance))
	}
	return strings.Join(words, " ")
}

func (m *message) summary(name func(packet.Node) string) string {
	switch {
	case m.isHello() && m.origin == packet.NoNode:
		return "RREP Hello"
	case m.isHello():
		return "RREP Hello upstream=" + name(m.origin)
	case m.kind == request:
		return fmt.Sprintf("RREQ origin=%s seq=%d hops=%d", name(m.origin), m.groupSeq, m.hops)
	case m.kind == reply:
		return fmt.Sprintf("RREP origin=%s seq=%d hops=%d", name(m.origin), m.groupSeq, m.hops)
	case m.kind == groupHello:
		return fmt.Sprintf("GRPH leader=%s seq=%d hops=%d", name(m.leader), m.groupSeq, m.hops)
	case m.has(activationUpdate):
		return fmt.Sprintf("MACT hops=%d", m.hops)
	}
	return "MACT"
}
