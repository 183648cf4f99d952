package mrdc

import (
	"fmt"
	"math"
	"net/netip"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Port is the UDP port of the protocol's messages.
const Port = 6462

type messageType uint8

const (
	advertisement messageType = iota + 1 // CA
	request                              // RAR
	acknowledge                          // RAA
	invitation                           // JI
	leave
	handOver
	dismiss
)

// round names one tree: a core and the reference of one of its advertisements.
type round struct {
	core      packet.Node
	reference uint16
}

// rank orders the terminals of one round's tree. A parent's is always below its child's, which
// rules out loops. The gaps leave room for the relays that a repair puts between the two.
type rank uint32

const (
	rankStep rank = 1 << 16
	anyRank  rank = math.MaxUint32
)

// message is any of the seven, which share one layout. README.md says what each field means in each.
type message struct {
	kind  messageType
	ttl   uint8
	group netip.Addr
	round
	// origin and id name a message that crosses several hops.
	origin packet.Node
	id     uint16
	target packet.Node
	// bound is the rank that a requester's new parent must be below. rank is an acknowledger's own.
	bound, rank rank
}

func (m *message) encode(w *packet.Writer) {
	w.Uint8(uint8(m.kind))
	w.Uint8(m.ttl)
	w.Uint16(m.reference)
	w.Addr(m.group)
	w.Node(m.core)
	w.Node(m.origin)
	w.Node(m.target)
	w.Uint16(m.id)
	if m.kind == request || m.kind == acknowledge {
		w.Uint32(uint32(m.bound))
	}
	if m.kind == acknowledge {
		w.Uint32(uint32(m.rank))
	}
}

func decode(b []byte, family packet.Family) (message, error) {
	r := packet.Reader{Family: family, Bytes: b}
	m := message{kind: messageType(r.Uint8()), ttl: r.Uint8()}
	m.reference, m.group, m.core = r.Uint16(), r.Addr(), r.Node()
	m.origin, m.target, m.id = r.Node(), r.Node(), r.Uint16()
	if m.kind == request || m.kind == acknowledge {
		m.bound = rank(r.Uint32())
	}
	if m.kind == acknowledge {
		m.rank = rank(r.Uint32())
	}
	if m.kind < advertisement || m.kind > dismiss || m.ttl == 0 || m.core == packet.NoNode {
		return m, packet.ErrMalformed
	}
	return m, r.End()
}

func (r rank) String() string { return fmt.Sprintf("%.4g", float64(r)/float64(rankStep)) }

func describe(p packet.IP, name func(packet.Node) string) string {
	payload, _ := p.UDP(Port)
	m, err := decode(payload, p.Family())
	if err != nil {
		return ""
	}
	target := func(word string) string {
		if m.target == packet.NoNode {
			return ""
		}
		return " " + word + " " + name(m.target)
	}
	tree := fmt.Sprintf("%s/%d", name(m.core), m.reference)
	switch m.kind {
	case advertisement:
		return "CA " + tree + target("succeeding")
	case request:
		text := "RAR " + tree + " from " + name(m.origin) + target("to")
		if m.bound == 0 {
			text += " overdue"
		} else if m.bound != anyRank {
			text += " below " + m.bound.String()
		}
		return text
	case acknowledge:
		return "RAA " + tree + target("for") + " rank " + m.rank.String()
	case invitation:
		return "JI " + tree + " from " + name(m.origin) + target("to")
	case leave:
		return "Leave " + tree
	case handOver:
		return "HandOver " + tree + target("to")
	default:
		return "Dismiss " + tree
	}
}
