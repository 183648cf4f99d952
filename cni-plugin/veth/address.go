//go:build linux

package veth

import (
	"fmt"
	"net"
	"net/netip"
	"slices"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/protocol/packet"
)

// addresses are the same on each interface. Only radio0's bring a route to the other terminals.
func addresses(link netlink.Link, node packet.Node) []netlink.Addr {
	ipv4 := netlink.Addr{IPNet: ipNet(node.IPv4(), packet.Subnet4.Bits())}
	ipv6 := netlink.Addr{IPNet: ipNet(node.IPv6(), packet.Subnet6.Bits()), Flags: unix.IFA_F_NODAD}
	if link.Attrs().Name != radio0.Name {
		ipv4.IPNet = ipNet(node.IPv4(), 32)
		ipv6.IPNet = ipNet(node.IPv6(), 128)
		ipv6.Flags |= unix.IFA_F_NOPREFIXROUTE
	}
	if !hasIPv6() {
		return []netlink.Addr{ipv4}
	}
	return []netlink.Addr{ipv4, ipv6, {IPNet: ipNet(node.LinkLocal(), 64), Flags: unix.IFA_F_NODAD}}
}

// routes decide the interface of a multicast packet, and of a join, when the program names none.
func routes(radio netlink.Link) []netlink.Route {
	if radio.Attrs().Name != radio0.Name {
		return nil
	}
	index := radio.Attrs().Index
	all := []netlink.Route{
		{LinkIndex: index, Dst: ipNet(netip.MustParseAddr("224.0.0.0"), 4), Table: unix.RT_TABLE_MAIN, Scope: netlink.SCOPE_LINK},
		{LinkIndex: index, Dst: ipNet(packet.IPv4.Addr(packet.Broadcast), 32), Table: unix.RT_TABLE_MAIN, Scope: netlink.SCOPE_LINK},
	}
	if hasIPv6() {
		// The kernel gives each interface this route in the local table, with metric 256.
		all = append(all, netlink.Route{LinkIndex: index, Dst: ipNet(netip.MustParseAddr("ff00::"), 8), Table: unix.RT_TABLE_LOCAL, Priority: 1})
	}
	return all
}

func configure(radio netlink.Link, node packet.Node) error {
	for _, addr := range addresses(radio, node) {
		if err := netlink.AddrAdd(radio, &addr); err != nil {
			return fmt.Errorf("giving %s the address %s: %w", radio.Attrs().Name, addr.IPNet, err)
		}
	}
	for _, route := range routes(radio) {
		// Without NLM_F_EXCL the route goes ahead of any that the pod network has for the same prefix.
		if err := netlink.RouteAddEcmp(&route); err != nil {
			return fmt.Errorf("routing %s to %s: %w", route.Dst, radio0.Name, err)
		}
	}
	return nil
}

func checkConfigured(radio netlink.Link, node packet.Node) error {
	present, err := netlink.AddrList(radio, netlink.FAMILY_ALL)
	if err != nil {
		return fmt.Errorf("listing addresses: %w", err)
	}
	for _, addr := range addresses(radio, node) {
		if !slices.ContainsFunc(present, addr.Equal) {
			return fmt.Errorf("%s lacks the address %s", radio.Attrs().Name, addr.IPNet)
		}
	}
	for _, route := range routes(radio) {
		found, err := netlink.RouteListFiltered(netlink.FAMILY_ALL, &route, netlink.RT_FILTER_OIF|netlink.RT_FILTER_DST|netlink.RT_FILTER_TABLE)
		if err != nil {
			return fmt.Errorf("listing routes: %w", err)
		}
		if !slices.ContainsFunc(found, func(r netlink.Route) bool { return r.Priority == route.Priority }) {
			return fmt.Errorf("%s lacks the route to %s", radio0.Name, route.Dst)
		}
	}
	return nil
}

func ipNet(addr netip.Addr, bits int) *net.IPNet {
	return &net.IPNet{IP: addr.AsSlice(), Mask: net.CIDRMask(bits, addr.BitLen())}
}
