//go:build linux && amd64

package labclock

import (
	"encoding/binary"
	"maps"
	"net"
	"net/netip"
	"slices"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// probeDelay is the kernel's default for how long a stale entry is used before it is probed.
const probeDelay = 5 * time.Second

// hop is the way from one of a machine's interfaces to a neighbour, for one version of IP.
type hop struct {
	own, peer [6]byte
	is4       bool
}

// contact is what frames have shown of a hop, so that the kernel's table, which is slow to read, is read only for a probe.
type contact struct {
	// confirmed is when the neighbour was last known to hear, if trusted.
	confirmed time.Duration
	trusted   bool
	// timer runs from the use of a hop that is not trusted, until its probes have ended.
	timer *clock.Timer
	// probes has the frame for each address that has yet to answer.
	probes map[netip.Addr][]byte
}

func (c *contact) isProbing() bool { return c.timer != nil && c.timer.Running() }

func (m *machine) contactOver(h hop) *contact {
	n := m.agedNeighbours()
	if n.contacts[h] == nil {
		n.contacts[h] = &contact{}
	}
	return n.contacts[h]
}

// leadsTo reports whether one of the kernel's entries is for the hop's neighbour.
func (h hop) leadsTo(entry *netlink.Neigh) bool {
	return slices.Equal(entry.HardwareAddr, h.peer[:]) && h.is4 == (entry.Family == unix.AF_INET)
}

// noticeAnswer is told of each frame that comes in. TCP, too, tells the kernel that a neighbour hears.
func (m *machine) noticeAnswer(frame []byte, g glance) {
	address := g.advertised()
	if !address.IsValid() && g.protocol != unix.IPPROTO_TCP || !isUnicast(frame) || m.removed {
		return
	}
	c := m.contactOver(hop{own: [6]byte(frame), peer: [6]byte(frame[6:]), is4: etherType(frame) != unix.ETH_P_IPV6})
	c.trusted = true
	c.confirmed = m.clock.Now()
	delete(c.probes, address)
	if g.protocol == unix.IPPROTO_TCP && c.isProbing() {
		c.timer.Stop()
	}
}

// noticeUse is told of each frame that goes out.
func (m *machine) noticeUse(frame []byte, send func([]byte)) {
	kind := etherType(frame)
	if kind != unix.ETH_P_IP && kind != unix.ETH_P_IPV6 || !isUnicast(frame) {
		return
	}
	h := hop{own: [6]byte(frame[6:]), peer: [6]byte(frame), is4: kind == unix.ETH_P_IP}
	c := m.contactOver(h)
	if c.trusted || c.isProbing() {
		return
	}
	sent := 0
	c.timer = clock.After(&m.clock.queue, probeDelay, func() {
		if sent == 0 {
			c.probes = m.probesOver(h)
		}
		switch {
		case len(c.probes) == 0 || m.removed:
			c.trusted = true
			c.confirmed = m.clock.Now() - solicitationGap
		case sent == solicitations:
			m.giveUpOn(h, c.probes)
			c.trusted = false
		default:
			for _, address := range slices.SortedFunc(maps.Keys(c.probes), netip.Addr.Compare) {
				send(slices.Clone(c.probes[address]))
			}
			sent++
			c.timer.Reset(solicitationGap)
		}
	})
}

// probesOver makes a probe for each entry that has been used while stale. The kernel would send its own only at a tick of the wall clock.
func (m *machine) probesOver(h hop) map[netip.Addr][]byte {
	probes := map[netip.Addr][]byte{}
	m.editNeighbours(func(entry *netlink.Neigh) error {
		if entry.State != netlink.NUD_DELAY || !h.leadsTo(entry) {
			return nil
		}
		own, _ := netlink.AddrList(nil, entry.Family) // With none, there is no probe.
		source := sourceFor(entry, own)
		if source.IsValid() {
			target := addressOf(entry.IP)
			probes[target] = h.probe(source, target)
		}
		return nil
	})
	return probes
}

func (m *machine) giveUpOn(h hop, unanswered map[netip.Addr][]byte) {
	m.editNeighbours(func(entry *netlink.Neigh) error {
		if entry.State != netlink.NUD_DELAY || !h.leadsTo(entry) || unanswered[addressOf(entry.IP)] == nil {
			return nil
		}
		entry.State = netlink.NUD_FAILED
		return netlink.NeighSet(entry)
	})
}

// sourceFor prefers an address of the entry's interface, and among those IPv6's link-local one, or one in the neighbour's IPv4 subnet.
func sourceFor(entry *netlink.Neigh, own []netlink.Addr) (source netip.Addr) {
	best := 0
	for _, candidate := range own {
		address := addressOf(candidate.IP)
		rank := 1
		if candidate.LinkIndex == entry.LinkIndex {
			rank += 2
		}
		if address.Is4() && candidate.Contains(entry.IP) || address.Is6() && address.IsLinkLocalUnicast() {
			rank++
		}
		if rank > best && !address.IsLoopback() {
			best = rank
			source = address
		}
	}
	return source
}

func addressOf(ip net.IP) netip.Addr {
	address, _ := netip.AddrFromSlice(ip) // The zero address matches nothing.
	return address.Unmap()
}

// probe is an ARP request or a neighbour solicitation, for the hop's neighbour alone.
func (h hop) probe(source, target netip.Addr) []byte {
	if h.is4 {
		request := []byte{0x08, 0x06, 0, 1, 0x08, 0x00, 6, 4, 0, 1}
		return slices.Concat(h.peer[:], h.own[:], request, h.own[:], source.AsSlice(), make([]byte, 6), target.AsSlice())
	}
	const solicitation, ownAddressOption, hopLimit = 135, 1, 255
	addresses := slices.Concat(source.AsSlice(), target.AsSlice())
	body := slices.Concat([]byte{solicitation, 0, 0, 0, 0, 0, 0, 0}, target.AsSlice(), []byte{ownAddressOption, 1}, h.own[:])
	size := byte(len(body))
	binary.BigEndian.PutUint16(body[2:], packet.Checksum(slices.Concat(addresses, []byte{0, size, 0, unix.IPPROTO_ICMPV6}, body)))
	header := []byte{0x86, 0xdd, 0x60, 0, 0, 0, 0, size, unix.IPPROTO_ICMPV6, hopLimit}
	return slices.Concat(h.peer[:], h.own[:], header, addresses, body)
}
