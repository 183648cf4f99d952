//go:build linux && amd64

package labclock

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const (
	// reportTime is enough for the kernel to send both its reports of a join, once they are a millisecond apart.
	reportTime = 40 * time.Millisecond
	// setUpTime is enough for it to notice a carrier, and to check an address for duplicates.
	setUpTime = 2 * time.Second
)

// network is what the clock keeps of a machine's network stack, whose timers run by the wall clock.
type network struct {
	tcp        tcpWatch
	neighbours neighbours
	errors     errorLimiter
	// notices is a netlink socket that hears of changes to interfaces. It is 0 until a program could have made one.
	notices int
	// unsettledUntil is when the timers that those changes set will have ended. They can wake its programs.
	unsettledUntil time.Duration
}

// stopTimers takes what timers it can out of play, in the calling thread's namespace.
func (n *network) stopTimers() error {
	const neverMs, neverSeconds, fragmentBytes = "1000000000", "1000000", "268435456"
	n.errors.gap4 = readMilliseconds("ipv4/icmp_ratelimit")
	n.errors.gap6 = readMilliseconds("ipv6/icmp/ratelimit")
	settings := map[string]string{
		"ipv4/tcp_max_tw_buckets": "0",
		// errorLimiter does the work of these.
		"ipv4/icmp_ratemask": "0",
		"ipv6/icmp/ratemask": "\n",
		// The fragments of lost packets would be thrown away too slowly, and leave no room for new ones.
		"ipv4/ipfrag_high_thresh":  fragmentBytes,
		"ipv6/ip6frag_high_thresh": fragmentBytes,
	}
	links, err := netlink.LinkList()
	if err != nil {
		return err
	}
	for _, link := range links {
		if link.Attrs().RawFlags&(unix.IFF_LOOPBACK|unix.IFF_NOARP) != 0 {
			continue
		}
		name := link.Attrs().Name
		// neighbours does the work of these.
		for _, folder := range []string{"ipv4/neigh/" + name, "ipv6/neigh/" + name} {
			settings[folder+"/retrans_time_ms"] = neverMs
			settings[folder+"/base_reachable_time_ms"] = neverMs
			settings[folder+"/delay_first_probe_time"] = neverSeconds
		}
	}
	return apply(settings)
}

// hastenReports is for a namespace with no interface yet, since one starts the timer of its first reports as it comes up.
func hastenReports() error {
	return apply(map[string]string{
		"ipv4/conf/default/igmpv3_unsolicited_report_interval": "1",
		"ipv6/conf/default/mldv2_unsolicited_report_interval":  "1",
	})
}

func apply(settings map[string]string) error {
	for name, value := range settings {
		err := os.WriteFile("/proc/sys/net/"+name, []byte(value), 0)
		if lacksIPv6 := errors.Is(err, fs.ErrNotExist) && strings.HasPrefix(name, "ipv6"); err != nil && !lacksIPv6 {
			return err
		}
	}
	return nil
}

func readMilliseconds(setting string) time.Duration {
	text, _ := os.ReadFile("/proc/sys/net/" + setting) // A kernel may lack IPv6.
	count, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	return time.Duration(count) * time.Millisecond
}

func (n *network) close() {
	for _, fd := range []int{n.tcp.counters, n.notices} {
		if fd != 0 {
			unix.Close(fd)
		}
	}
	n.tcp = tcpWatch{}
	n.notices = 0
}

// inside calls f in the machine's network namespace.
func (m *machine) inside(f func() error) {
	done := make(chan error)
	go func() {
		runtime.LockOSThread() // The thread ends with the goroutine.
		namespace, err := os.Open(fmt.Sprintf("/proc/self/task/%d/ns/net", m.hostThread))
		if err != nil {
			done <- err
			return
		}
		defer namespace.Close()
		err = unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET)
		if err == nil {
			err = f()
		}
		done <- err
	}()
	// A machine that is being closed may have lost its thread already.
	if err := <-done; err != nil && !errors.Is(err, fs.ErrNotExist) {
		m.clock.fail(fmt.Errorf("following the network of Terminal %s: %w", m.name, err))
	}
}

// noticeFilter drops the notices of routes, of which a daemon makes many, unless one is added with an expiry. Only IPv6's can have one.
var noticeFilter = func() []unix.SockFilter {
	const typeField, expiryField, findAttribute = 4, 12, 0xfffff00c // The last is SKF_AD_OFF + SKF_AD_NLATTR.
	return []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_B | unix.BPF_ABS, K: typeField},
		jump(unix.BPF_JEQ, unix.RTM_DELROUTE, 9, 0),
		jump(unix.BPF_JEQ, unix.RTM_NEWROUTE, 0, 7),
		{Code: unix.BPF_LD | unix.BPF_IMM, K: unix.SizeofNlMsghdr + unix.SizeofRtMsg},
		{Code: unix.BPF_LDX | unix.BPF_IMM, K: unix.RTA_CACHEINFO},
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: findAttribute},
		jump(unix.BPF_JEQ, 0, 4, 0),
		{Code: unix.BPF_MISC | unix.BPF_TAX},
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_IND, K: expiryField},
		jump(unix.BPF_JEQ, 0, 1, 0),
		{Code: unix.BPF_RET, K: ^uint32(0)},
		{Code: unix.BPF_RET, K: 0},
	}
}()

// timedLinks are the kinds of interface that have timers of their own.
var timedLinks = []string{"amt", "batadv", "bond", "bridge", "hsr", "vxlan", "wireguard"}

func (m *machine) listenForNotices() {
	const groups = unix.RTMGRP_LINK | unix.RTMGRP_TC | unix.RTMGRP_IPV4_IFADDR | unix.RTMGRP_IPV6_IFADDR | unix.RTMGRP_IPV6_ROUTE
	if m.network.notices != 0 {
		return
	}
	m.inside(func() error {
		fd, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.NETLINK_ROUTE)
		if err != nil {
			return err
		}
		m.network.notices = fd
		err = unix.SetsockoptSockFprog(fd, unix.SOL_SOCKET, unix.SO_ATTACH_FILTER, &unix.SockFprog{Len: uint16(len(noticeFilter)), Filter: &noticeFilter[0]})
		if err != nil {
			return err
		}
		return unix.Bind(fd, &unix.SockaddrNetlink{Family: unix.AF_NETLINK, Groups: groups})
	})
}

// readNotices finds the changes that set timers in the kernel.
func (m *machine) readNotices() {
	c := m.clock
	for m.network.notices != 0 {
		n, err := unix.Read(m.network.notices, c.proc.buffer[:])
		if errors.Is(err, unix.ENOBUFS) {
			continue
		}
		if err != nil {
			return
		}
		messages, _ := syscall.ParseNetlinkMessage(c.proc.buffer[:n]) // Only one of a link can be too long.
		if len(messages) > 0 && messages[0].Header.Type == unix.RTM_NEWROUTE {
			m.escaped("lifetime", "a route", "has an expiry, which runs by the wall clock")
			continue
		}
		m.unsettle(interfaceSetUp, setUpTime)
		for _, message := range messages {
			if message.Header.Type == unix.RTM_NEWLINK {
				m.noticeLink(message.Data)
			}
			if message.Header.Type == unix.RTM_NEWQDISC {
				m.unsettle(queueing, forever)
			}
			if message.Header.Type == unix.RTM_NEWADDR && expires(&message) {
				m.escaped("lifetime", "an address", "has a lifetime, which runs by the wall clock")
			}
		}
	}
}

func (m *machine) noticeLink(notice []byte) {
	link, err := netlink.LinkDeserialize(nil, notice)
	if err == nil && slices.Contains(timedLinks, link.Type()) {
		m.escaped("link", "an interface of type "+link.Type(), "has timers that run by the wall clock")
	}
}

func (m *machine) unsettle(cause Cause, span time.Duration) {
	m.network.unsettledUntil = max(m.network.unsettledUntil, m.clock.Now()+span)
	m.watch()
	m.clock.paceFor(cause, span)
}

func expires(address *syscall.NetlinkMessage) bool {
	attributes, _ := syscall.ParseNetlinkRouteAttr(address) // The kernel wrote them.
	for _, attribute := range attributes {
		if attribute.Attr.Type == unix.IFA_CACHEINFO {
			return binary.NativeEndian.Uint32(attribute.Value) != ^uint32(0)
		}
	}
	return false
}
