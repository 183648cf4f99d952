//go:build linux

package veth

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/netnstest"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/internal/testneed"
)

const terminal = 0x0102

// newPod makes a dual-stack pod whose eth0 leads to a host.
func newPod(t *testing.T) (pod, host netnstest.Namespace) {
	pod, host = netnstest.New(t), netnstest.New(t)
	if !hasIPv6() {
		testneed.Missing(t, "a kernel with IPv6")
	}
	pod.Do(t, func() error {
		pair := netlink.NewVeth(netlink.LinkAttrs{Name: "eth0", TxQLen: -1})
		pair.PeerName, pair.PeerNamespace = "eth0", host.Fd()
		return errors.Join(netlink.LinkAdd(pair), sysctl{conf4 + "all/rp_filter", "2"}.write(), sysctl{conf4 + "all/forwarding", "0"}.write())
	})
	host.Do(t, func() error { return configureEth0("1", "2") })
	pod.Do(t, func() error { return configureEth0("2", "1") })
	return pod, host
}

func configureEth0(self, gateway string) error {
	eth0, err := netlink.LinkByName("eth0")
	if err != nil {
		return err
	}
	err = errors.Join(sysctl{conf6 + "eth0/accept_dad", "0"}.write(), netlink.LinkSetUp(eth0))
	for prefix, bits := range map[string]string{"192.0.2.": "/24", "2001:db8::": "/64"} {
		addr, _ := netlink.ParseAddr(prefix + self + bits)
		addr.Flags = unix.IFA_F_NODAD
		err = errors.Join(err, netlink.AddrAdd(eth0, addr),
			netlink.RouteAdd(&netlink.Route{LinkIndex: eth0.Attrs().Index, Gw: net.ParseIP(prefix + gateway)}))
	}
	return err
}

func newTerminal(t *testing.T) (pod, host netnstest.Namespace) {
	pod, host = newPod(t)
	if err := Create(pod.Path, terminal); err != nil {
		t.Fatal(err)
	}
	return pod, host
}

// describe lists the interfaces, rules and sysctls that Create changes.
func describe(t *testing.T, pod netnstest.Namespace) string {
	var text strings.Builder
	pod.Do(t, func() error {
		links, linkErr := netlink.LinkList()
		for _, link := range links {
			name := link.Attrs().Name
			fmt.Fprintln(&text, link.Attrs().Index, name, link.Attrs().Group,
				read(conf4+name+"/rp_filter"), read(conf4+name+"/forwarding"), read(conf6+name+"/accept_ra"), read(conf6+name+"/forwarding"))
		}
		for _, s := range router {
			fmt.Fprintln(&text, s.path, read(s.path))
		}
		rules, ruleErr := netlink.RuleList(netlink.FAMILY_ALL)
		fmt.Fprintln(&text, rules)
		return errors.Join(linkErr, ruleErr)
	})
	return text.String()
}

func TestCreateTwiceChangesNothing(t *testing.T) {
	pod, _ := newTerminal(t)
	before := describe(t, pod)
	if err := Create(pod.Path, terminal); err != nil {
		t.Fatal(err)
	}
	if after := describe(t, pod); after != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

func TestFailedCreateRollsBack(t *testing.T) {
	pod, _ := newPod(t)
	working := router
	defer func() { router = working }()
	router = append(router, sysctl{conf4 + "all/rp_filter", "not a number"})
	before := describe(t, pod)
	if err := CreateWith(pod.Path, terminal, []string{"radio1"}); !errors.Is(err, unix.EINVAL) {
		t.Fatalf("got %v, want the sysctl's error", err)
	}
	if after := describe(t, pod); after != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

func TestAnotherInterfaceNamedRadio0IsKept(t *testing.T) {
	pod := netnstest.New(t)
	pod.Do(t, func() error {
		return netlink.LinkAdd(&netlink.Veth{LinkAttrs: netlink.LinkAttrs{Name: radio0.Name}, PeerName: "other"})
	})
	before := describe(t, pod)
	if err := Create(pod.Path, terminal); !errors.Is(err, unix.EEXIST) {
		t.Errorf("got %v, want that the name is taken", err)
	}
	if after := describe(t, pod); after != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

func TestCheckFindsDamageAndCreateRepairsIt(t *testing.T) {
	for want, damage := range map[string]func(netlink.Link) error{
		"not found":                 netlink.LinkDel,
		"is down":                   netlink.LinkSetDown,
		"MTU 1400":                  func(l netlink.Link) error { return netlink.LinkSetMTU(l, 1400) },
		"address fd68:6c00::102/64": func(l netlink.Link) error { return netlink.AddrDel(l, &addresses(l, terminal)[1]) },
		"route to 224.0.0.0/4":      func(l netlink.Link) error { return netlink.RouteDel(&routes(l)[0]) },
		"route to ff00::/8":         func(l netlink.Link) error { return netlink.RouteDel(&routes(l)[2]) },
	} {
		t.Run(want, func(t *testing.T) {
			pod, _ := newTerminal(t)
			pod.Do(t, func() error {
				radio, err := running(radio0.Name, radio0.AirName)
				if err != nil {
					return err
				}
				return damage(radio)
			})
			if err := Check(pod.Path, terminal); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("Check gave %v", err)
			}
			if err := errors.Join(Create(pod.Path, terminal), Check(pod.Path, terminal)); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestForwardsOnTheRadioAlone(t *testing.T) {
	pod, _ := newTerminal(t)
	for _, c := range []struct {
		in, from, to string
		forwarded    bool
	}{
		{radio0.Name, "10.77.0.5", "10.77.0.6", true},
		{radio0.Name, "fd68:6c00::5", "fd68:6c00::6", true},
		{radio0.Name, "10.77.0.5", "192.0.2.1", false},
		{radio0.Name, "10.77.0.5", "198.51.100.1", false},
		{radio0.Name, "fd68:6c00::5", "2001:db8::1", false},
		{radio0.Name, "fd68:6c00::5", "2001:db8:1::1", false},
		{"eth0", "192.0.2.1", "10.77.0.6", false},
		{"eth0", "2001:db8::1", "fd68:6c00::6", false},
		{radio0.AirName, "10.77.0.5", "10.77.0.6", false},
		{radio0.AirName, "10.77.0.5", "10.77.1.2", false},
	} {
		pod.Do(t, func() error {
			_, err := netlink.RouteGetWithOptions(net.ParseIP(c.to), &netlink.RouteGetOptions{Iif: c.in, SrcAddr: net.ParseIP(c.from)})
			if (err == nil) != c.forwarded {
				t.Errorf("%+v: the route lookup gave %v", c, err)
			}
			return nil
		})
	}
}

func TestEth0KeepsItsSourceFilter(t *testing.T) {
	pod, _ := newTerminal(t)
	pod.Do(t, func() error {
		if got := read(conf4 + "eth0/rp_filter"); got != "2" {
			return fmt.Errorf("rp_filter is %s, want the 2 that it had from all", got)
		}
		return nil
	})
}
