//go:build linux

// Package veth builds the pair radio0 and air0 inside a network namespace.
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

// Create makes the namespace at netnsPath the given terminal. It does nothing if it already is,
// and takes back its changes if it fails. The addresses are usable once it returns.
func Create(netnsPath string, node packet.Node) error {
	return ns.WithNetNSPath(netnsPath, func(ns.NetNS) error {
		if check(node) == nil {
			return nil
		}
		if err := remove(); err != nil {
			return err
		}
		var changes undoLog
		if err := create(node, &changes); err != nil {
			return errors.Join(err, remove(), changes.undo())
		}
		return nil
	})
}

// CreateHere is Create for the calling thread's namespace, which must be new. If it fails, discard the namespace.
func CreateHere(node packet.Node) error { return create(node, new(undoLog)) }

// Check reports what, if anything, is missing of the pair that Create made.
func Check(netnsPath string, node packet.Node) error {
	return ns.WithNetNSPath(netnsPath, func(ns.NetNS) error { return check(node) })
}

// Remove deletes the pair. It succeeds when the pair or the whole namespace is already gone.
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

func create(node packet.Node, changes *undoLog) error {
	podLinks, err := netlink.LinkList()
	if err != nil {
		return fmt.Errorf("listing interfaces: %w", err)
	}
	podLinks = slices.DeleteFunc(podLinks, func(l netlink.Link) bool { return l.Attrs().Flags&net.FlagLoopback != 0 })

	attrs, mac := netlink.NewLinkAttrs(), node.MAC()
	attrs.Name, attrs.MTU, attrs.HardwareAddr = radio0.Name, radio0.MTU, mac[:]
	pair := netlink.NewVeth(attrs)
	pair.PeerName = radio0.AirName
	if err := netlink.LinkAdd(pair); err != nil {
		return fmt.Errorf("adding %s and %s: %w", radio0.Name, radio0.AirName, err)
	}
	if err := fenceOff(podLinks, families(), changes); err != nil {
		return err
	}
	if err := applySysctls(podLinks, changes); err != nil {
		return err
	}
	if err := disableOffloads(radio0.Name, radio0.AirName); err != nil {
		return err
	}
	if err := bringUp(pair); err != nil {
		return err
	}
	return configure(pair, node)
}

func bringUp(radio netlink.Link) error {
	air, err := netlink.LinkByName(radio0.AirName)
	if err == nil {
		err = errors.Join(netlink.LinkSetARPOff(air), netlink.LinkSetUp(air), netlink.LinkSetUp(radio))
	}
	if err != nil {
		return fmt.Errorf("bringing %s up: %w", radio0.Name, err)
	}
	// The kernel notices the carrier a moment later, and drops frames until then.
	for deadline := time.Now().Add(5 * time.Second); ; time.Sleep(time.Millisecond) {
		if _, err = runningRadio(); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}

// runningRadio is radio0, if both ends of the pair are up.
func runningRadio() (link netlink.Link, err error) {
	for _, name := range []string{radio0.AirName, radio0.Name} {
		if link, err = netlink.LinkByName(name); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if link.Attrs().OperState != netlink.OperUp {
			return nil, fmt.Errorf("%s is down", name)
		}
	}
	return link, nil
}

func check(node packet.Node) error {
	radio, err := runningRadio()
	if err != nil {
		return err
	}
	mac := node.MAC()
	if attrs := radio.Attrs(); !slices.Equal(attrs.HardwareAddr, mac[:]) || attrs.MTU != radio0.MTU {
		return fmt.Errorf("%s has MAC %s and MTU %d, but should have %s and %d",
			radio0.Name, attrs.HardwareAddr, attrs.MTU, net.HardwareAddr(mac[:]), radio0.MTU)
	}
	return checkConfigured(radio, node)
}

func remove() error {
	radio, err := netlink.LinkByName(radio0.Name)
	if errors.As(err, new(netlink.LinkNotFoundError)) {
		return removeFence(families())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", radio0.Name, err)
	}
	// A veth's parent is its peer. An interface of that name with another peer is someone else's.
	if air, err := netlink.LinkByName(radio0.AirName); err != nil || radio.Attrs().ParentIndex != air.Attrs().Index {
		return nil //nolint:nilerr // Without air0 there is nothing of ours.
	}
	if err := netlink.LinkDel(radio); err != nil {
		return fmt.Errorf("deleting %s: %w", radio0.Name, err)
	}
	return removeFence(families())
}
