//go:build linux

package netstate

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// Snapshot has a namespace's interfaces, with their addresses, routes and routing rules.
type Snapshot struct {
	links     []netlink.Link
	addresses []netlink.Addr
	routes    []netlink.Route
	rules     []netlink.Rule
}

// Take needs no capability.
func Take() (s Snapshot, err error) {
	var errs [4]error
	s.links, errs[0] = netlink.LinkList()
	s.addresses, errs[1] = netlink.AddrList(nil, netlink.FAMILY_ALL)
	s.routes, errs[2] = addedRoutes()
	s.rules, errs[3] = netlink.RuleList(netlink.FAMILY_ALL)
	if errors.Is(errs[3], unix.EOPNOTSUPP) { // A kernel may lack routing rules.
		errs[3] = nil
	}
	// The others were learnt from a router, and come and go by themselves.
	s.addresses = slices.DeleteFunc(s.addresses, func(a netlink.Addr) bool { return a.Flags&unix.IFA_F_PERMANENT == 0 })
	return s, errors.Join(errs[:]...)
}

// Restore undoes what programs have changed since, and forgets the neighbours that were learnt. It does all that it can.
func (s Snapshot) Restore() error {
	var errs []error
	for _, step := range []func(now Snapshot) error{s.restoreLinks, s.restoreAddresses, s.restoreRoutes} {
		now, err := Take() // Each step takes away some of what the next would see.
		if err != nil {
			return err
		}
		errs = append(errs, step(now))
	}
	return errors.Join(append(errs, forgetNeighbours())...)
}

func (s Snapshot) restoreLinks(now Snapshot) (err error) {
	for _, link := range now.links {
		is := link.Attrs()
		i := slices.IndexFunc(s.links, func(l netlink.Link) bool { return l.Attrs().Index == is.Index })
		if i < 0 {
			err = errors.Join(err, netlink.LinkDel(link))
			continue
		}
		was := s.links[i].Attrs()
		if is.MTU != was.MTU {
			err = errors.Join(err, netlink.LinkSetMTU(link, was.MTU))
		}
		if !bytes.Equal(is.HardwareAddr, was.HardwareAddr) {
			err = errors.Join(err, netlink.LinkSetHardwareAddr(link, was.HardwareAddr))
		}
		if was.Flags&^is.Flags&net.FlagUp != 0 {
			err = errors.Join(err, netlink.LinkSetUp(link))
		}
	}
	return err
}

func (s Snapshot) restoreAddresses(now Snapshot) error {
	identify := func(a netlink.Addr) string { return fmt.Sprint(a.LinkIndex, a.IPNet) }
	onItsLink := func(change func(netlink.Link, *netlink.Addr) error) func(netlink.Addr) error {
		return func(a netlink.Addr) error {
			return change(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Index: a.LinkIndex}}, &netlink.Addr{IPNet: a.IPNet, Peer: a.Peer, Flags: a.Flags & unix.IFA_F_NODAD})
		}
	}
	return errors.Join(
		eachNotIn(s.addresses, now.addresses, identify, onItsLink(netlink.AddrDel)),
		eachNotIn(now.addresses, s.addresses, identify, onItsLink(netlink.AddrAdd)))
}

func (s Snapshot) restoreRoutes(now Snapshot) error {
	identifyRoute := func(r netlink.Route) string { return fmt.Sprint(r, r.Priority, r.Type) }
	identifyRule := func(r netlink.Rule) string { return fmt.Sprint(r, r.Family) }
	return errors.Join(
		eachNotIn(s.routes, now.routes, identifyRoute, func(r netlink.Route) error { return netlink.RouteDel(&r) }),
		eachNotIn(now.routes, s.routes, identifyRoute, addRoute),
		eachNotIn(s.rules, now.rules, identifyRule, func(r netlink.Rule) error { return netlink.RuleDel(&r) }))
}

// eachNotIn acts on those of the items that others lacks.
func eachNotIn[T netlink.Addr | netlink.Route | netlink.Rule](others, items []T, identify func(T) string, act func(T) error) (err error) {
	known := map[string]bool{}
	for _, other := range others {
		known[identify(other)] = true
	}
	for _, item := range items {
		if !known[identify(item)] {
			err = errors.Join(err, act(item))
		}
	}
	return err
}

// forgetNeighbours keeps permanent entries, which some pod networks rely on.
func forgetNeighbours() error {
	neighbours, err := netlink.NeighList(0, netlink.FAMILY_ALL)
	for _, neighbour := range neighbours {
		if neighbour.State&(unix.NUD_PERMANENT|unix.NUD_NOARP) == 0 {
			_ = netlink.NeighDel(&neighbour) // It may have expired.
		}
	}
	return err
}
