package membership

import (
	"math/bits"
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// mostRobustness is the largest that the QRV field holds. Any more is written as 0 (RFC 3376, 4.1.6).
const mostRobustness = 7

var igmpHosts = netip.MustParseAddr("224.0.0.1")

// Query asks hosts which groups they are in.
type Query struct {
	// Group is the unspecified address of its family in a general query.
	Group       netip.Addr
	MaxResponse time.Duration
	// Interval is how often the querier asks.
	Interval time.Duration
	// Robustness is the querier's.
	Robustness int
}

// BuildQuery writes over buf an IGMPv3 or MLDv2 query, in the group's family.
func BuildQuery(buf []byte, from packet.Node, q Query) packet.IP {
	family := packet.FamilyOf(q.Group)
	w := packet.Writer{Family: family}
	if family == packet.IPv4 {
		w.Raw([]byte{igmpQuery, uint8(encodeTime(q.MaxResponse/(100*time.Millisecond), 4)), 0, 0})
	} else {
		w.Raw([]byte{mldQuery, 0, 0, 0})
		w.Uint16(encodeTime(q.MaxResponse/time.Millisecond, 12))
		w.Uint16(0)
	}
	w.Addr(q.Group)
	var robustness uint8
	if q.Robustness <= mostRobustness {
		robustness = uint8(q.Robustness)
	}
	w.Raw([]byte{robustness, uint8(encodeTime(q.Interval/time.Second, 4)), 0, 0})
	to := q.Group
	if to.IsUnspecified() {
		to = pick(family, igmpHosts, netip.IPv6LinkLocalAllNodes())
	}
	return build(buf, from, to, w.Bytes)
}

// ParseQuery reads a query of any version. ok is false for any other packet.
func ParseQuery(p packet.IP) (q Query, ok bool) {
	r, ok := message(p)
	if !ok {
		return Query{}, false
	}
	head := r.Raw(4)
	if head[0] != pick[uint8](p.Family(), igmpQuery, mldQuery) {
		return Query{}, false
	}
	code, mantissaBits, unit := uint16(head[1]), 4, 100*time.Millisecond
	if p.Family() == packet.IPv6 {
		code, mantissaBits, unit = r.Uint16(), 12, time.Millisecond
		r.Raw(2)
	}
	q = Query{Group: r.Addr(), MaxResponse: time.Duration(code) * unit}
	if len(r.Bytes) >= 4 { // Older versions end before here, and have no floating-point times.
		q.MaxResponse = decodeTime(code, mantissaBits) * unit
		q.Robustness = int(r.Bytes[0] & mostRobustness)
		q.Interval = decodeTime(uint16(r.Bytes[1]), 4) * time.Second
	}
	return q, r.Err() == nil
}

// encodeTime writes a count of units as it is while it is small, and otherwise as a flag,
// a 3-bit exponent and a mantissa.
func encodeTime(units time.Duration, mantissaBits int) uint16 {
	flag := uint64(1) << (mantissaBits + 3)
	value := min(uint64(max(units, 0)), flag<<8-1)
	if value < flag {
		return uint16(value)
	}
	exponent := bits.Len64(value) - mantissaBits - 4
	return uint16(flag | uint64(exponent)<<mantissaBits | value>>(exponent+3)&(1<<mantissaBits-1))
}

func decodeTime(code uint16, mantissaBits int) (units time.Duration) {
	if code < 1<<(mantissaBits+3) {
		return time.Duration(code)
	}
	mantissa, exponent := time.Duration(code&(1<<mantissaBits-1)), code>>mantissaBits&7
	return (mantissa | 1<<mantissaBits) << (exponent + 3)
}
