//go:build linux

// Package netstate puts back what a terminal's network namespace had when it was made. All of it takes NET_ADMIN,
// and acts on the calling thread's namespace.
package netstate

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"syscall"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// Keeper gives an interface that is brought up again its routes for multicast and broadcast. The kernel drops them as it goes down.
type Keeper struct {
	news   *os.File
	routes []netlink.Route
	ended  chan struct{}
}

// KeepRoutes keeps those that there are now. within must call a function in the same namespace.
func KeepRoutes(within func(func() error) error) (*Keeper, error) {
	routes, err := addedRoutes()
	if err != nil {
		return nil, err
	}
	routes = slices.DeleteFunc(routes, func(r netlink.Route) bool {
		return r.Dst == nil || !r.Dst.IP.IsMulticast() && !r.Dst.IP.Equal(net.IPv4bcast)
	})
	fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.NETLINK_ROUTE)
	if err != nil {
		return nil, fmt.Errorf("watching the interfaces: %w", err)
	}
	if err := unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: unix.RTMGRP_LINK}); err != nil {
		unix.Close(fd)
		return nil, fmt.Errorf("watching the interfaces: %w", err)
	}
	k := &Keeper{news: os.NewFile(uintptr(fd), "interfaces"), routes: routes, ended: make(chan struct{})}
	go k.follow(within)
	return k, nil
}

// Close waits for any call of within to return. It may be called on nil.
func (k *Keeper) Close() {
	if k != nil {
		k.news.Close()
		<-k.ended
	}
}

func (k *Keeper) follow(within func(func() error) error) {
	defer close(k.ended)
	// Each message comes by itself, and only its beginning matters.
	var message [unix.SizeofNlMsghdr + unix.SizeofIfInfomsg]byte
	for {
		n, err := k.news.Read(message[:])
		if err != nil && !errors.Is(err, syscall.ENOBUFS) {
			return
		}
		if n < len(message) || binary.NativeEndian.Uint16(message[4:]) != unix.RTM_NEWLINK {
			continue
		}
		var link unix.IfInfomsg
		_, _ = binary.Decode(message[unix.SizeofNlMsghdr:], binary.NativeEndian, &link) // It is long enough.
		if link.Flags&link.Change&unix.IFF_UP != 0 {
			_ = within(func() error { return k.restore(int(link.Index)) }) // It may be down again, or still have them.
		}
	}
}

func (k *Keeper) restore(link int) (err error) {
	for _, route := range k.routes {
		if route.LinkIndex == link {
			err = errors.Join(err, addRoute(route))
		}
	}
	return err
}

// addedRoutes are those of every table that the kernel did not make or learn by itself.
func addedRoutes() ([]netlink.Route, error) {
	routes, err := netlink.RouteListFiltered(netlink.FAMILY_ALL, &netlink.Route{Table: unix.RT_TABLE_UNSPEC}, netlink.RT_FILTER_TABLE)
	if err != nil {
		return nil, fmt.Errorf("listing routes: %w", err)
	}
	for i := range routes {
		routes[i].Flags &= unix.RTNH_F_ONLINK // The others report a state, and cannot be set.
	}
	return slices.DeleteFunc(routes, func(r netlink.Route) bool { return r.Protocol == unix.RTPROT_KERNEL || r.Protocol == unix.RTPROT_RA }), nil
}

// addRoute puts it ahead of any other for the same prefix, as it first was.
func addRoute(route netlink.Route) error { return netlink.RouteAddEcmp(&route) }
