//go:build linux

package veth

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const (
	// podGroup is the interface group of the pod's own interfaces.
	podGroup = 0x686c
	// fenceProtocol marks our rules. The kernel's headers assign this number to no daemon.
	fenceProtocol = 0x68
	// The rules come just before the main table's, so that a routing daemon's own go ahead of them.
	fencePriority = 32764
)

// fenceOff keeps a terminal from forwarding between its interfaces and the pod network, in either
// direction. It takes rules, because IPv6 forwarding is on for every interface or for none.
func fenceOff(names []string, podLinks []netlink.Link, families []int, changes *undoLog) error {
	var rules []netlink.Rule
	for _, name := range names {
		butToThePod := inputRule(name)
		butToThePod.Table = unix.RT_TABLE_MAIN
		butToThePod.SuppressIfgroup = podGroup
		rules = append(rules, butToThePod, unreachableFrom(name))
	}
	for _, link := range podLinks {
		if err := netlink.LinkSetGroup(link, podGroup); err != nil {
			return fmt.Errorf("setting the group of %s: %w", link.Attrs().Name, err)
		}
		*changes = append(*changes, func() error { return netlink.LinkSetGroup(link, int(link.Attrs().Group)) })
		rules = append(rules, unreachableFrom(link.Attrs().Name))
	}
	for _, family := range families {
		for _, rule := range rules {
			rule.Family = family
			err := netlink.RuleAdd(&rule)
			if lacksRules(err) && !routable(podLinks, family) {
				break // There is nothing to fence off.
			}
			if err != nil {
				return fmt.Errorf("adding a routing rule for %s: %w", rule.IifName, err)
			}
		}
	}
	return nil
}

func removeFence(families []int) error {
	for _, family := range families {
		rule := netlink.NewRule()
		rule.Family, rule.Protocol = family, fenceProtocol
		var err error
		for err == nil {
			err = netlink.RuleDel(rule) // Each call takes the first that matches.
		}
		if !errors.Is(err, unix.ENOENT) && !lacksRules(err) {
			return fmt.Errorf("deleting a routing rule: %w", err)
		}
	}
	return nil
}

// lacksRules reports whether the kernel was built without a family's policy routing, as WSL2's older ones were for IPv6.
func lacksRules(err error) bool {
	return errors.Is(err, unix.EAFNOSUPPORT) || errors.Is(err, unix.EOPNOTSUPP)
}

// routable reports whether a packet of this family could be forwarded to or from any of the links.
func routable(links []netlink.Link, family int) bool {
	return slices.ContainsFunc(links, func(link netlink.Link) bool {
		addresses, err := netlink.AddrList(link, family)
		return err != nil || slices.ContainsFunc(addresses, func(a netlink.Addr) bool { return a.IP.IsGlobalUnicast() })
	})
}

func inputRule(link string) netlink.Rule {
	rule := netlink.NewRule()
	rule.IifName, rule.Priority, rule.Protocol = link, fencePriority, fenceProtocol
	return *rule
}

func unreachableFrom(link string) netlink.Rule {
	rule := inputRule(link)
	rule.Priority, rule.Type = fencePriority+1, unix.FR_ACT_UNREACHABLE
	return rule
}

func families() []int {
	if hasIPv6() {
		return []int{netlink.FAMILY_V4, netlink.FAMILY_V6}
	}
	return []int{netlink.FAMILY_V4}
}
