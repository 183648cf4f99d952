// Package frames holds what travels between terminals: Ethernet frames, the labels by which they are counted,
// and the pool that recycles them. Protocols see only the IP packets inside.
package frames

import (
	"encoding/binary"

	"github.com/hoplab/hoplab/protocol/packet"
)

// EthernetHeaderLen is the size of the header before a frame's payload.
const EthernetHeaderLen = 14

// EtherTypes of the two families.
const (
	EtherTypeIPv4 = 0x0800
	EtherTypeIPv6 = 0x86dd
)

// SessionID names one run of a MulticastSession on a topology. 0 is traffic outside any session.
type SessionID uint32

// Unicast is the session in which programs' unicast packets are routed. It lasts as long as its topology.
const Unicast SessionID = 1<<32 - 1

// Interface is a place in the list of those that a terminal's programs see: its radios, and then its named wires.
type Interface uint8

const (
	// Radio0 is the first, and the only one behind which hoplab routes unicast.
	Radio0 Interface = 0
	// AnyInterface is for a packet of hoplab's own. It leaves by each, and is delivered where programs have joined its group.
	AnyInterface Interface = 0xff
)

// Frame is an Ethernet frame on its way. It has one owner at a time; receivers only borrow it.
type Frame struct {
	Bytes    []byte
	From, To packet.Node // To is Broadcast for any group address
	Via      packet.Via
	// Channel is the one that it is on, once it is on the air.
	Channel packet.Channel
	// Interface is the one by which programs sent it, and then the one on which it reaches the receiver's.
	Interface Interface
	// Bundle says that it holds further data packets behind the one that Label names. The medium sets it.
	Bundle bool
	// Session keeps sessions that share the air apart, as a BSSID would.
	Session SessionID
	Label   Label
	// RateMbps, unless 0, replaces the radio's rate, and BelowFullPowerDB weakens its signal.
	RateMbps, BelowFullPowerDB float32
	// Signal is the power in milliwatts at the terminal that is receiving it, or 0 if it came with none.
	Signal float32
	// Serial is the same in the copies of a broadcast that left by several radios, and 0 in any other frame.
	Serial uint32
}

// IP is the packet in a frame of a session.
func (f *Frame) IP() packet.IP { return packet.IP(f.Bytes[EthernetHeaderLen:]) }

// IPOfFrame is the packet in an Ethernet frame of unknown content.
func IPOfFrame(frame []byte) (p packet.IP, ok bool) {
	if len(frame) < EthernetHeaderLen {
		return nil, false
	}
	etherType := binary.BigEndian.Uint16(frame[12:])
	p, err := packet.ParseIP(frame[EthernetHeaderLen:])
	return p, err == nil && etherType == etherTypeOf(p)
}

func etherTypeOf(p packet.IP) uint16 {
	if p.Family() == packet.IPv6 {
		return EtherTypeIPv6
	}
	return EtherTypeIPv4
}

// AppendEthernet appends a frame that carries p.
func AppendEthernet(buf []byte, from, to packet.Node, p packet.IP) []byte {
	dst, src := to.MAC(), from.MAC()
	etherType := etherTypeOf(p)
	switch {
	case to != packet.Broadcast:
	case etherType == EtherTypeIPv4 && p[16]>>4 == 0xe:
		dst = packet.MAC{0x01, 0x00, 0x5e, p[17] & 0x7f, p[18], p[19]}
	case etherType == EtherTypeIPv6 && p[24] == 0xff:
		dst = packet.MAC{0x33, 0x33, p[36], p[37], p[38], p[39]}
	}
	buf = append(append(buf, dst[:]...), src[:]...)
	return append(binary.BigEndian.AppendUint16(buf, etherType), p...)
}
