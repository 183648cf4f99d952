package packet

import "encoding/binary"

// DataID names one data packet of a session. Seq counts the source's packets, and wraps.
type DataID struct {
	Source Node
	Seq    uint16
}

// SeqAfter reports whether a comes later than b, allowing for the wrap (RFC 1982).
func SeqAfter(a, b uint16) bool { return int16(a-b) > 0 }

const (
	optionExperiment = 0x9e // RFC 4727
	optionSMFDPD     = 0x08 // RFC 6621
	optionPadN       = 0x01
)

// Stamp writes over buf a copy of a program's packet that carries seq, because real stacks' own
// identifiers are zero, random or absent. A whole IPv4 packet holds it in Identification, at no
// cost in airtime. An IPv4 fragment needs that field for reassembly, and gets an option.
// IPv6 gets the hop-by-hop option SMF_DPD. It fails if the header has no room for an option.
func Stamp(buf []byte, p IP, seq uint16) (stamped IP, ok bool) {
	hi, lo := byte(seq>>8), byte(seq)
	switch {
	case p.Family() == IPv4 && !p.IsFragment():
		buf = append(buf[:0], p...)
		buf[4], buf[5] = hi, lo
	case p.Family() == IPv4:
		if p[0]&0xf == 0xf {
			return nil, false
		}
		buf = append(append(append(buf[:0], p[:ipv4HeaderLen]...), optionExperiment, 4, hi, lo), p[ipv4HeaderLen:]...)
		buf[0]++
	case p[6] != protoHopByHop:
		buf = append(append(buf[:0], p[:ipv6HeaderLen]...), p[6], 0, optionSMFDPD, 3, 0, hi, lo, 0)
		buf = append(buf, p[ipv6HeaderLen:]...)
		buf[6] = protoHopByHop
	default:
		if p[ipv6HeaderLen+1] == 0xff {
			return nil, false
		}
		buf = append(append(buf[:0], p[:ipv6HeaderLen+2]...), optionSMFDPD, 3, 0, hi, lo, optionPadN, 1, 0)
		buf = append(buf, p[ipv6HeaderLen+2:]...)
		buf[ipv6HeaderLen+1]++
	}
	return IP(buf).Seal(), true
}

// DataID identifies a stamped packet for a routed group. ok is false for any other packet.
func (p IP) DataID() (id DataID, ok bool) {
	// Every frame received comes here, and most hold whole IPv4 packets for a group outside 224/8.
	if len(p) >= ipv4HeaderLen && p.Family() == IPv4 && p[16]-225 < 15 && p[9] != ProtoIGMP && binary.BigEndian.Uint16(p[6:])&fragmentBits == 0 {
		id = DataID{Source: nodeOfIPv4(p[12:16]), Seq: binary.BigEndian.Uint16(p[4:])}
		return id, id.Source != NoNode
	}
	return p.anyDataID()
}

func (p IP) anyDataID() (id DataID, ok bool) {
	if !p.IsRoutedMulticast() {
		return DataID{}, false
	}
	var at int
	switch {
	case p.Family() == IPv4 && p[9] == ProtoIGMP:
		return DataID{}, false
	case p.Family() == IPv4 && !p.IsFragment():
		at = 4
	case p.Family() == IPv4 && p.HeaderLen() > ipv4HeaderLen && p[ipv4HeaderLen] == optionExperiment:
		at = ipv4HeaderLen + 2
	case p.Family() == IPv6 && p[6] == protoHopByHop && p[ipv6HeaderLen+2] == optionSMFDPD:
		at = ipv6HeaderLen + 5
	default:
		return DataID{}, false
	}
	id = DataID{Source: p.SrcNode(), Seq: binary.BigEndian.Uint16(p[at:])}
	return id, id.Source != NoNode
}

// Unstamp writes over buf a copy of a packet with a DataID, less the option that Stamp added,
// so that it fits the receiver's MTU again.
func Unstamp(buf []byte, p IP) IP {
	switch {
	case p.Family() == IPv4 && !p.IsFragment():
		return append(buf[:0], p...)
	case p.Family() == IPv4:
		buf = append(append(buf[:0], p[:ipv4HeaderLen]...), p[ipv4HeaderLen+4:]...)
		buf[0]--
	case p[ipv6HeaderLen+1] == 0:
		buf = append(append(buf[:0], p[:ipv6HeaderLen]...), p[ipv6HeaderLen+8:]...)
		buf[6] = p[ipv6HeaderLen]
	default:
		buf = append(append(buf[:0], p[:ipv6HeaderLen+2]...), p[ipv6HeaderLen+10:]...)
		buf[ipv6HeaderLen+1]--
	}
	return IP(buf).Seal()
}
