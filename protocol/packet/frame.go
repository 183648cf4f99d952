package packet

import "encoding/binary"

const (
	// EthernetHeaderLen is the size of the header before a frame's payload.
	EthernetHeaderLen = 14
	// MaxPayload is the most that a frame carries: 802.11's largest MSDU, less its LLC header.
	// It leaves room to tunnel a packet of radio0's MTU.
	MaxPayload = 2296
)

// EtherTypes of the two families.
const (
	EtherTypeIPv4 = 0x0800
	EtherTypeIPv6 = 0x86dd
)

// Via is the kind of link that a frame crosses.
type Via uint8

// The kinds of link.
const (
	Air Via = iota
	Cell
	Wire
)

// Kind is the heading under which a transmission is counted.
type Kind uint8

// The kinds of traffic.
const (
	Control Kind = iota // a multicast protocol's own messages
	Data                // a source's packet, bare or in a tunnel
	Routing             // the unicast routing beneath a multicast protocol
	Other               // what programs send outside any session: ARP, unicast, link-local groups
)

// Label is for accounting alone: it is not on the air, and no routing decision may rest on it.
type Label struct {
	Kind Kind
	// Data is the packet within, when Kind is Data.
	Data DataID
}

// SessionID names one run of a MulticastSession on a topology. 0 is traffic outside any session.
type SessionID uint32

// Frame is an Ethernet frame on its way. It has one owner at a time; receivers only borrow it.
type Frame struct {
	Bytes    []byte
	From, To Node // To is Broadcast for any group address
	Via      Via
	// Session keeps sessions that share the air apart, as a BSSID would.
	Session SessionID
	Label   Label
}

// IP is the packet in a frame of a session.
func (f *Frame) IP() IP { return IP(f.Bytes[EthernetHeaderLen:]) }

// IPOfFrame is the packet in an Ethernet frame of unknown content.
func IPOfFrame(frame []byte) (p IP, ok bool) {
	if len(frame) < EthernetHeaderLen {
		return nil, false
	}
	etherType := binary.BigEndian.Uint16(frame[12:])
	p, err := ParseIP(frame[EthernetHeaderLen:])
	return p, err == nil && etherType == p.etherType()
}

func (p IP) etherType() uint16 {
	if p.Family() == IPv6 {
		return EtherTypeIPv6
	}
	return EtherTypeIPv4
}

// AppendEthernet appends a frame that carries p.
func AppendEthernet(buf []byte, from, to Node, p IP) []byte {
	dst, src := to.MAC(), from.MAC()
	etherType := p.etherType()
	switch {
	case to != Broadcast:
	case etherType == EtherTypeIPv4 && p[16]>>4 == 0xe:
		dst = MAC{0x01, 0x00, 0x5e, p[17] & 0x7f, p[18], p[19]}
	case etherType == EtherTypeIPv6 && p[24] == 0xff:
		dst = MAC{0x33, 0x33, p[36], p[37], p[38], p[39]}
	}
	buf = append(append(buf, dst[:]...), src[:]...)
	return append(binary.BigEndian.AppendUint16(buf, etherType), p...)
}

// Pool recycles frames, so that steady traffic allocates nothing. The zero value is ready.
type Pool struct{ free []*Frame }

// Get returns an empty frame.
func (p *Pool) Get() *Frame {
	last := len(p.free) - 1
	if last < 0 {
		return new(Frame)
	}
	f := p.free[last]
	p.free = p.free[:last]
	*f = Frame{Bytes: f.Bytes[:0]}
	return f
}

// Clone returns a copy that the caller owns.
func (p *Pool) Clone(f *Frame) *Frame {
	clone := p.Get()
	bytes := append(clone.Bytes, f.Bytes...)
	*clone = *f
	clone.Bytes = bytes
	return clone
}

// Put takes back a frame from its owner.
func (p *Pool) Put(f *Frame) { p.free = append(p.free, f) }
