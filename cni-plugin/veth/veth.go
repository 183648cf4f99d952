//go:build linux

// Package veth builds a terminal's interfaces inside a network namespace. Each is one end of a pair, as radio0 is with air0.
package veth

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/containernetworking/plugins/pkg/ns"
	"github.com/vishvananda/netlink"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/protocol/packet"
)

// farMTU lets any frame reach hoplab, which counts one that is too large.
const farMTU = 65535

// Create makes the namespace at netnsPath the given terminal, with radio0.
// It does nothing if it already is, and takes back its changes if it fails. The addresses are usable once it returns.
func Create(netnsPath string, node packet.Node) error { return CreateWith(netnsPath, node, nil) }

// CreateWith is Create with further interfaces.
func CreateWith(netnsPath string, node packet.Node, further []string) error {
	return ns.WithNetNSPath(netnsPath, func(ns.NetNS) error {
		if check(node, radio0.Names(further)) == nil {
			return nil
		}
		if err := remove(); err != nil {
			return err
		}
		var changes undoLog
		if err := create(node, radio0.Names(further), families(), &changes); err != nil {
			return errors.Join(err, remove(), changes.undo())
		}
		return nil
	})
}

// CreateHere is Create for the calling thread's namespace, which must be new. If it fails, discard the namespace.
// It has no pod network, and so no fence, whose rules would cost a routing lookup for every packet that programs receive.
func CreateHere(node packet.Node) error { return CreateHereWith(node, nil) }

// CreateHereWith is CreateHere with further interfaces.
func CreateHereWith(node packet.Node, further []string) error {
	return create(node, radio0.Names(further), nil, new(undoLog))
}

// Check reports what, if anything, is missing of the pair that Create made.
func Check(netnsPath string, node packet.Node) error { return CheckWith(netnsPath, node, nil) }

// CheckWith is Check for what CreateWith made.
func CheckWith(netnsPath string, node packet.Node, further []string) error {
	return ns.WithNetNSPath(netnsPath, func(ns.NetNS) error { return check(node, radio0.Names(further)) })
}

// Remove deletes the pairs. It succeeds when they or the whole namespace are already gone.
func Remove(netnsPath string) error {
	err := ns.WithNetNSPath(netnsPath, func(ns.NetNS) error { return remove() })
	if errors.As(err, new(ns.NSPathNotExistErr)) || errors.As(err, new(ns.NSPathNotNSErr)) {
		return nil
	}
	return err
}

// undoLog holds the way back from each change to what the namespace had before.
type undoLog []func() error

func (u undoLog) undo() (err error) {
	for _, step := range slices.Backward(u) {
		err = errors.Join(err, step())
	}
	return err
}

// create fences off the pod network in the families given.
func create(node packet.Node, names []string, fenced []int, changes *undoLog) error {
	podLinks, err := netlink.LinkList()
	if err != nil {
		return fmt.Errorf("listing interfaces: %w", err)
	}
	podLinks = slices.DeleteFunc(podLinks, func(l netlink.Link) bool { return l.Attrs().Flags&net.FlagLoopback != 0 })

	var pairs []netlink.Link
	for i, name := range names {
		pair, err := addPair(node, name, radio0.FarName(i))
		if err != nil {
			return err
		}
		pairs = append(pairs, pair)
	}
	if err := fenceOff(names, podLinks, fenced, changes); err != nil {
		return err
	}
	if err := applySysctls(names, podLinks, changes); err != nil {
		return err
	}
	for i, pair := range pairs {
		if err := disableOffloads(names[i], radio0.FarName(i)); err != nil {
			return err
		}
		if err := bringUp(pair, radio0.FarName(i)); err != nil {
			return err
		}
		if err := configure(pair, node); err != nil {
			return err
		}
		for _, s := range lastingAddresses(names[i]) {
			if err := s.apply(changes); err != nil {
				return err
			}
		}
	}
	return nil
}

func addPair(node packet.Node, name, farName string) (netlink.Link, error) {
	mac := node.MAC()
	attrs := netlink.NewLinkAttrs()
	attrs.Name = name
	attrs.MTU = radio0.MTU
	attrs.HardwareAddr = mac[:]
	pair := netlink.NewVeth(attrs)
	pair.PeerName = farName
	pair.PeerMTU = farMTU
	if err := netlink.LinkAdd(pair); err != nil {
		return nil, fmt.Errorf("adding %s and %s: %w", name, farName, err)
	}
	return pair, nil
}

func bringUp(near netlink.Link, farName string) error {
	name := near.Attrs().Name
	far, err := netlink.LinkByName(farName)
	if err == nil {
		err = errors.Join(netlink.LinkSetARPOff(far), netlink.LinkSetUp(far), netlink.LinkSetUp(near))
	}
	if err != nil {
		return fmt.Errorf("bringing %s up: %w", name, err)
	}
	// The kernel notices the carrier a moment later, and drops frames until then.
	for deadline := time.Now().Add(5 * time.Second); ; time.Sleep(time.Millisecond) {
		if _, err = running(name, farName); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}

// running is an interface, if both ends of its pair are up.
func running(nearName, farName string) (link netlink.Link, err error) {
	for _, name := range []string{farName, nearName} {
		if link, err = netlink.LinkByName(name); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if link.Attrs().OperState != netlink.OperUp {
			return nil, fmt.Errorf("%s is down", name)
		}
	}
	return link, nil
}

func check(node packet.Node, names []string) error {
	mac := node.MAC()
	for i, name := range names {
		link, err := running(name, radio0.FarName(i))
		if err != nil {
			return err
		}
		if attrs := link.Attrs(); !slices.Equal(attrs.HardwareAddr, mac[:]) || attrs.MTU != radio0.MTU {
			return fmt.Errorf("%s has MAC %s and MTU %d, but should have %s and %d",
				name, attrs.HardwareAddr, attrs.MTU, net.HardwareAddr(mac[:]), radio0.MTU)
		}
		if err := checkConfigured(link, node); err != nil {
			return err
		}
	}
	return nil
}

func remove() error {
	links, err := netlink.LinkList()
	if err != nil {
		return fmt.Errorf("listing interfaces: %w", err)
	}
	for i := range radio0.MostInterfaces {
		far := slices.IndexFunc(links, func(l netlink.Link) bool { return l.Attrs().Name == radio0.FarName(i) })
		if far < 0 || !isPairedHere(links[far], links) {
			continue
		}
		if err := netlink.LinkDel(links[far]); err != nil {
			return fmt.Errorf("deleting %s: %w", radio0.FarName(i), err)
		}
	}
	return removeFence(families())
}

// isPairedHere tells one of our far ends from someone else's interface of that name. A veth's parent is its peer.
func isPairedHere(far netlink.Link, links []netlink.Link) bool {
	return slices.ContainsFunc(links, func(near netlink.Link) bool {
		isOurs := near.Attrs().Name == radio0.Name || far.Attrs().Name != radio0.AirName
		return isOurs && near.Attrs().Index == far.Attrs().ParentIndex && near.Attrs().ParentIndex == far.Attrs().Index
	})
}
