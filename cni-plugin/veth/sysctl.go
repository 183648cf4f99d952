//go:build linux

package veth

import (
	"fmt"
	"os"
	"strings"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/radio0"
)

const (
	conf4 = "/proc/sys/net/ipv4/conf/"
	conf6 = "/proc/sys/net/ipv6/conf/"
)

type sysctl struct{ path, value string }

// A container cannot write these, and babeld exits unless they already hold. Writing all/forwarding
// overwrites every interface's own, so they come first.
var router = []sysctl{
	{conf4 + "all/forwarding", "1"},
	{conf4 + "all/rp_filter", "0"},
	{conf4 + "all/send_redirects", "0"},
	{conf4 + "all/accept_redirects", "0"},
	{conf6 + "all/forwarding", "1"},
	{conf6 + "all/accept_redirects", "0"},
}

func pairSysctls(near, far string) []sysctl {
	return []sysctl{
		// A mesh sends a packet out where it came in, and its paths need not be symmetric.
		{conf4 + near + "/forwarding", "1"},
		{conf4 + near + "/rp_filter", "0"},
		{conf4 + near + "/send_redirects", "0"},
		{conf4 + near + "/accept_redirects", "0"},
		{conf6 + near + "/disable_ipv6", "0"},
		{conf6 + near + "/addr_gen_mode", "1"}, // None: the link-local address comes with the others.
		{conf6 + near + "/accept_redirects", "0"},
		{conf6 + near + "/router_solicitations", "0"},
		{conf6 + near + "/dad_transmits", "0"},

		// On an interface with no address, rp_filter refuses every source but 0.0.0.0, which is never forwarded.
		{conf4 + far + "/rp_filter", "1"},
		{conf4 + far + "/forwarding", "0"},
		{conf4 + far + "/arp_ignore", "8"},
		{conf6 + far + "/disable_ipv6", "1"},
	}
}

// lastingAddresses have an interface that goes down come back with the addresses that it had. They are set once it has those.
// The link-local one is then made from the MAC address, as a real card's is.
func lastingAddresses(near string) []sysctl {
	return []sysctl{{conf6 + near + "/keep_addr_on_down", "1"}, {conf6 + near + "/addr_gen_mode", "0"}}
}

func hasIPv6() bool {
	_, err := os.Stat(conf6)
	return err == nil
}

// takeTurn lets one copy of this program on the node go on at a time. The kernel spins, and does not sleep, while a write
// to a forwarding sysctl waits for its network lock, so many at once starve whoever holds that. Failing here only costs time.
func takeTurn() (done func()) {
	program, err := os.Open("/proc/self/exe")
	if err != nil {
		return func() {}
	}
	_ = unix.Flock(int(program.Fd()), unix.LOCK_EX)
	return func() { program.Close() }
}

func applySysctls(names []string, podLinks []netlink.Link, changes *undoLog) error {
	defer takeTurn()()
	// The pod's own interfaces go on behaving as they did.
	var before, after []sysctl
	for _, link := range podLinks {
		name := link.Attrs().Name
		before = append(before, sysctl{conf4 + name + "/rp_filter", max(read(conf4+"all/rp_filter"), read(conf4+name+"/rp_filter"))})
		if read(conf6+name+"/accept_ra") == "1" && read(conf6+name+"/forwarding") == "0" {
			before = append(before, sysctl{conf6 + name + "/accept_ra", "2"}) // Or forwarding would purge the routes it learnt.
		}
		after = append(after, sysctl{conf4 + name + "/forwarding", "0"}, sysctl{conf6 + name + "/forwarding", "0"})
	}
	for i, name := range names {
		after = append(after, pairSysctls(name, radio0.FarName(i))...)
	}
	for _, group := range [][]sysctl{before, router, after} {
		for _, s := range group {
			if err := s.apply(changes); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s sysctl) apply(changes *undoLog) error {
	old := read(s.path)
	if old == s.value || old == "" && strings.HasPrefix(s.path, conf6) { // A kernel may lack IPv6.
		return nil
	}
	if err := s.write(); err != nil {
		return err
	}
	*changes = append(*changes, func() error {
		if read(s.path) == "" {
			return nil // It went with its interface.
		}
		return sysctl{s.path, old}.write()
	})
	return nil
}

func (s sysctl) write() error {
	if err := os.WriteFile(s.path, []byte(s.value), 0); err != nil {
		return fmt.Errorf("setting a sysctl: %w", err)
	}
	return nil
}

// read is empty for a sysctl that does not exist.
func read(path string) string {
	value, _ := os.ReadFile(path)
	return strings.TrimSpace(string(value))
}
