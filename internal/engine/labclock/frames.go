//go:build linux && amd64

package labclock

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// longestAnswer is the usual bound on the answer to a query for groups, and the one of IGMPv1.
const longestAnswer = 10 * time.Second

// glance is as much of an Ethernet frame as says which of the kernel's timers it concerns.
type glance struct {
	// protocol is the one that IP carries, or ETH_P_ARP. body begins with its header, and is empty if that is too short to be one.
	protocol int
	ends     ends
	body     []byte
}

type ends struct{ source, destination netip.Addr }

// etherType is 0 for a frame that is too short to have one.
func etherType(frame []byte) uint16 {
	if len(frame) < 14 {
		return 0
	}
	return binary.BigEndian.Uint16(frame[12:])
}

func isUnicast(frame []byte) bool { return frame[0]&1 == 0 }

func glanceAt(frame []byte) (g glance) {
	const ethernetSize, ip4Size, ip6Size, shortestBody = 14, 20, 40, 8
	if len(frame) < ethernetSize+ip4Size+shortestBody {
		return g
	}
	packet := frame[ethernetSize:]
	start := len(packet)
	switch etherType(frame) {
	case unix.ETH_P_ARP:
		return glance{protocol: unix.ETH_P_ARP, body: packet}
	case unix.ETH_P_IP:
		if laterFragment := binary.BigEndian.Uint16(packet[6:])&0x1fff != 0; !laterFragment {
			g = glance{protocol: int(packet[9]), ends: ends{netip.AddrFrom4([4]byte(packet[12:])), netip.AddrFrom4([4]byte(packet[16:]))}}
			start = int(packet[0]&0xf) * 4
		}
	case unix.ETH_P_IPV6:
		if len(packet) < ip6Size+shortestBody {
			return g
		}
		g = glance{protocol: int(packet[6]), ends: ends{netip.AddrFrom16([16]byte(packet[8:])), netip.AddrFrom16([16]byte(packet[24:]))}}
		start = ip6Size
		if g.protocol == unix.IPPROTO_HOPOPTS {
			g.protocol = int(packet[start])
			start += 8 + 8*int(packet[start+1])
		}
	}
	if start+shortestBody > len(packet) {
		return glance{}
	}
	g.body = packet[start:]
	return g
}

// solicited is the address whose neighbour the frame asks for, if it does.
func (g glance) solicited() (target netip.Addr) {
	const request, solicitation = 1, 135
	switch {
	case g.protocol == unix.ETH_P_ARP && g.body[7] == request:
		target = netip.AddrFrom4([4]byte(g.body[24:]))
	case g.protocol == unix.IPPROTO_ICMPV6 && g.body[0] == solicitation && len(g.body) >= 24:
		target = netip.AddrFrom16([16]byte(g.body[8:]))
	}
	return target
}

// advertised is the address for which the frame answers such a request, if it does.
func (g glance) advertised() (target netip.Addr) {
	const reply, advertisement, solicitedFlag = 2, 136, 0x40
	switch {
	case g.protocol == unix.ETH_P_ARP && g.body[7] == reply:
		target = netip.AddrFrom4([4]byte(g.body[14:]))
	case g.protocol == unix.IPPROTO_ICMPV6 && g.body[0] == advertisement && g.body[4]&solicitedFlag != 0 && len(g.body) >= 24:
		target = netip.AddrFrom16([16]byte(g.body[8:]))
	}
	return target
}

// answerTime is how long a kernel may wait to answer the frame, if it is a query for groups.
func (g glance) answerTime() time.Duration {
	const igmpQuery, mldQuery = 0x11, 130
	switch {
	case g.protocol == unix.IPPROTO_IGMP && g.body[0] == igmpQuery:
		tenths := int(g.body[1])
		if tenths == 0 {
			return longestAnswer
		}
		if tenths >= 0x80 { // IGMPv3 writes a long time as a fraction and an exponent.
			tenths = (tenths&0xf | 0x10) << (tenths>>4&7 + 3)
		}
		return time.Duration(tenths) * 100 * time.Millisecond
	case g.protocol == unix.IPPROTO_ICMPV6 && g.body[0] == mldQuery:
		return time.Duration(binary.BigEndian.Uint16(g.body[4:])) * time.Millisecond
	}
	return 0
}

// isLimitedError is true of the ICMP errors whose rate a kernel limits: all but those that say a packet was too big.
func (g glance) isLimitedError() bool {
	switch g.protocol {
	case unix.IPPROTO_ICMP:
		return g.body[0] == 3 && g.body[1] != 4 || g.body[0] == 11 || g.body[0] == 12
	case unix.IPPROTO_ICMPV6:
		return slices.Contains([]byte{1, 3, 4}, g.body[0])
	}
	return false
}

func (m *machine) Receiving(frame []byte) {
	m.Wake()
	g := glanceAt(frame)
	m.noticeQuery(g)
	m.noticeAnswer(frame, g)
}

func (m *machine) noticeQuery(g glance) {
	if span := g.answerTime(); span > 0 {
		m.clock.paceFor(groupQuery, span+reportTime)
	}
}

func (m *machine) Sent(frame []byte, resend func(frame []byte)) (send bool) {
	if m.removed {
		return true
	}
	g := glanceAt(frame)
	m.noticeQuery(g)
	if g.protocol == unix.IPPROTO_TCP {
		m.followTCP()
	}
	if target := g.solicited(); target.IsValid() {
		m.solicited(target, slices.Clone(frame), resend)
	}
	m.noticeUse(frame, resend)
	isReport := g.protocol == unix.IPPROTO_IGMP || g.protocol == unix.IPPROTO_ICMPV6
	if !m.awake && !isReport && m.shown != m.clock.Now() {
		m.wokeUnseen("a program or a driver")
		m.Wake()
	}
	return !g.isLimitedError() || m.network.errors.allow(g.ends, m.clock.Now())
}

// errorLimiter is the kernel's limit on ICMP errors, by the lab's clock: a few at once to each address, and then one in each gap.
type errorLimiter struct {
	gap4, gap6 time.Duration
	// paidUntil is when each pair of addresses will have its whole burst again.
	paidUntil map[ends]time.Duration
}

func (l *errorLimiter) allow(between ends, now time.Duration) bool {
	const burst = 6
	gap := l.gap6
	if between.source.Is4() {
		gap = l.gap4
	}
	until := max(l.paidUntil[between], now) + gap
	if until > now+burst*gap {
		return false
	}
	if l.paidUntil == nil {
		l.paidUntil = map[ends]time.Duration{}
	}
	l.paidUntil[between] = until
	return true
}
