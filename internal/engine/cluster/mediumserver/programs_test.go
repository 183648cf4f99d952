//go:build linux

package mediumserver

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/cni-plugin/netnstest"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/cni-plugin/veth"
	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/engine/cluster/operatorapi"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecar"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
)

const port = 5001

// pod is a network namespace with radio0 and a sidecar.
type pod struct {
	netnstest.Namespace
	rig         *rig
	node        packet.Node
	stopSidecar func()
}

// newPods is a chain of them, all attached.
func newPods(t *testing.T, count int) (*rig, []*pod) {
	r := newRig(t, patient, chain(radio.Ideal, count))
	var pods []*pod
	for _, terminal := range r.topology.Terminals {
		p := &pod{Namespace: netnstest.New(t), rig: r, node: terminal.Node}
		if err := veth.Create(p.Path, p.node); err != nil {
			t.Fatal(err)
		}
		p.stopSidecar = r.startSidecar(p.node, p.openAir())
		pods = append(pods, p)
	}
	r.await("the terminals", func(s operatorapi.Status) bool { return s.ClockRunning })
	return r, pods
}

func (p *pod) openAir() (air *air0.Socket) {
	p.Do(p.rig.T, func() (err error) { air, err = air0.Open(p.node, sidecar.Room); return err })
	return air
}

func (p *pod) socket(family packet.Family) (conn *net.UDPConn) {
	p.Do(p.rig.T, func() (err error) {
		conn, err = net.ListenUDP(fmt.Sprint("udp", family), &net.UDPAddr{Port: port})
		return err
	})
	p.rig.Cleanup(func() { conn.Close() })
	return conn
}

type joiner interface {
	JoinGroup(*net.Interface, net.Addr) error
	JoinSourceSpecificGroup(i *net.Interface, group, source net.Addr) error
	LeaveSourceSpecificGroup(i *net.Interface, group, source net.Addr) error
}

func udp(addr netip.Addr) *net.UDPAddr {
	return net.UDPAddrFromAddrPort(netip.AddrPortFrom(addr, port))
}

func (p *pod) member(group netip.Addr) (*net.UDPConn, joiner) {
	conn := p.socket(packet.FamilyOf(group))
	if group.Is4() {
		return conn, ipv4.NewPacketConn(conn)
	}
	return conn, ipv6.NewPacketConn(conn)
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) startGroup(group netip.Addr) {
	r.apply(operatorapi.Run{ID: "a", Session: scenario.Session{Name: "a", Group: group, Protocol: "Flooding"}})
	r.awaitPhase("a", operatorapi.Running)
}

func (r *rig) awaitMember(n packet.Node, want bool) {
	r.Helper()
	eventually(r.T, fmt.Sprintf("membership to be %v", want), func() (holds bool) {
		r.inLoop(func(l *loop) {
			holds = l.peers[n] != nil && !l.peers[n].speaksOfThePast() && l.running[0].life.Session().IsMember(n) == want
		})
		return holds
	})
}

func (r *rig) cross(from, to *net.UDPConn, address netip.Addr, size int) {
	r.Helper()
	sent, got := make([]byte, size), make([]byte, size+1)
	for i := range sent {
		sent[i] = byte(i % 251)
	}
	_, err := from.WriteTo(sent, udp(address))
	r.must(errors.Join(err, to.SetReadDeadline(time.Now().Add(longEnough))))
	if n, err := to.Read(got); err != nil || !bytes.Equal(got[:n], sent) {
		r.Fatalf("sent %d bytes and got %d: %v", size, n, err)
	}
}

func TestDatagramsOfAnySizeCrossThreeHopsWithTheDefaultTTL(t *testing.T) {
	for group, fullSize := range map[netip.Addr]int{group4: radio0.MTU - 28, group6: radio0.MTU - 48} {
		t.Run(group.String(), func(t *testing.T) {
			t.Parallel()
			r, pods := newPods(t, 4)
			receiver, membership := pods[3].member(group)
			r.must(membership.JoinGroup(nil, udp(group)))
			r.startGroup(group)
			r.awaitMember(4, true)
			sender := pods[0].socket(packet.FamilyOf(group))
			for _, size := range []int{1, fullSize, fullSize + 1, 60000} {
				r.cross(sender, receiver, group, size)
			}
			packets := int64(1 + 1 + 2 + 41)
			if group.Is6() {
				packets++
			}
			got := r.awaitRun("a", "the count", delivered(packets)).Results
			if got.PacketsSent != packets || got.DeliveryRatio != 1 || got.Duplicates != 0 {
				t.Errorf("%+v", got.Totals)
			}
		})
	}
}

func TestUnicastCrossesWithNoSession(t *testing.T) {
	t.Parallel()
	r, pods := newPods(t, 2)
	for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
		a, b := pods[0].socket(family), pods[1].socket(family)
		r.cross(a, b, family.Addr(2), 4000)
		r.cross(b, a, family.Addr(1), 10)
	}
}

func TestUnicastIsRoutedOverThreeHops(t *testing.T) {
	for _, mode := range []routing.Mode{routing.ShortestPath, routing.DSR} {
		t.Run(string(mode), func(t *testing.T) {
			t.Parallel()
			r, pods := newPods(t, 4)
			r.topology.Unicast = mode
			r.startGroup(group4)
			for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
				a, b := pods[0].socket(family), pods[3].socket(family)
				r.cross(a, b, family.Addr(4), 4000)
				r.cross(b, a, family.Addr(1), 10)
			}
			if twins := r.twins(); len(twins) != 4 {
				t.Errorf("only %v kept their twins", twins)
			}
		})
	}
}

func TestJoinsAndLeavesOfEveryVersion(t *testing.T) {
	const igmp, mld = "/proc/sys/net/ipv4/conf/radio0/force_igmp_version", "/proc/sys/net/ipv6/conf/radio0/force_mld_version"
	for name, c := range map[string]struct {
		group           netip.Addr
		sysctl, version string
	}{
		"IGMPv1, which leaves in silence": {group4, igmp, "1"}, "IGMPv2": {group4, igmp, "2"}, "IGMPv3": {group4, igmp, "3"},
		"MLDv1": {group6, mld, "1"}, "MLDv2": {group6, mld, "2"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, pods := newPods(t, 1)
			pods[0].Do(t, func() error { return os.WriteFile(c.sysctl, []byte(c.version), 0) })
			r.startGroup(c.group)
			conn, membership := pods[0].member(c.group)
			r.must(membership.JoinGroup(nil, udp(c.group)))
			r.awaitMember(1, true)
			conn.Close()
			r.awaitMember(1, false)
		})
	}
}

func TestASourceSpecificMemberStaysUntilItsLastSourceGoes(t *testing.T) {
	for _, group := range []netip.Addr{netip.MustParseAddr("232.1.2.3"), netip.MustParseAddr("ff35::8000:1")} {
		t.Run(group.String(), func(t *testing.T) {
			t.Parallel()
			family := packet.FamilyOf(group)
			r, pods := newPods(t, 2)
			r.startGroup(group)
			receiver, membership := pods[1].member(group)
			for _, source := range []packet.Node{1, 9} {
				r.must(membership.JoinSourceSpecificGroup(nil, udp(group), udp(family.Addr(source))))
			}
			r.must(membership.LeaveSourceSpecificGroup(nil, udp(group), udp(family.Addr(9))))
			r.awaitMember(2, true)
			r.cross(pods[0].socket(family), receiver, group, 100)
			r.must(membership.LeaveSourceSpecificGroup(nil, udp(group), udp(family.Addr(1))))
			r.awaitMember(2, false)
		})
	}
}

func TestARestartedSidecarRelearnsMembership(t *testing.T) {
	t.Parallel()
	r, pods := newPods(t, 2)
	r.startGroup(group4)
	pods[1].stopSidecar()
	r.await("it to detach", func(s operatorapi.Status) bool { return !s.Terminals[1].Attached })
	receiver, membership := pods[1].member(group4)
	r.must(membership.JoinGroup(nil, udp(group4)))
	time.Sleep(2500 * time.Millisecond) // The kernel repeats its report within a second or two.
	r.startSidecar(2, pods[1].openAir())
	r.awaitMember(2, true)
	r.cross(pods[0].socket(packet.IPv4), receiver, group4, 100)
}

func TestASidecarOutlastsAir0GoingDownButNotItsDeletion(t *testing.T) {
	t.Parallel()
	r, pods := newPods(t, 2)
	p := pods[0]
	p.stopSidecar()
	r.await("it to detach", func(s operatorapi.Status) bool { return !s.Terminals[0].Attached })
	config, ended := sidecar.Config{Medium: r.on.Link.Addr().String(), Hello: helloOf(1), Air: p.openAir(), Log: quiet}, make(chan error, 1)
	go func() { ended <- sidecar.Run(t.Context(), config) }()
	r.await("it to attach", func(s operatorapi.Status) bool { return s.Terminals[0].Attached })

	link := &netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: radio0.AirName}}
	p.Do(t, func() error { return errors.Join(netlink.LinkSetDown(link), netlink.LinkSetUp(link)) })
	eventually(t, "the carrier", func() bool { return veth.Check(p.Path, 1) == nil })
	r.cross(p.socket(packet.IPv4), pods[1].socket(packet.IPv4), packet.IPv4.Addr(2), 10)

	r.must(veth.Remove(p.Path))
	if err := <-ended; !errors.Is(err, air0.ErrNoRadio) {
		t.Errorf("the sidecar ended with %v", err)
	}
	p.Do(t, func() error {
		if _, err := air0.Open(p.node, sidecar.Room); !errors.Is(err, air0.ErrNoRadio) {
			t.Errorf("opening no air0: %v", err)
		}
		return nil
	})
}

func TestAMemberWhoseRadioIsDownOrDeletedMissesItsPackets(t *testing.T) {
	for name, harm := range map[string]func(netlink.Link) error{"down": netlink.LinkSetDown, "deleted": netlink.LinkDel} {
		for _, noTwins := range []bool{false, true} {
			t.Run(fmt.Sprint(name, noTwins), func(t *testing.T) {
				t.Parallel()
				r, pods := newPods(t, 2)
				receiver, membership := pods[1].member(group4)
				r.must(membership.JoinGroup(nil, udp(group4)))
				r.apply(operatorapi.Run{ID: "a", NoTwins: noTwins, Session: scenario.Session{Name: "a", Group: group4, Protocol: "Flooding", Explain: true}})
				r.awaitPhase("a", operatorapi.Running)
				r.awaitMember(2, true)
				sender := pods[0].socket(packet.IPv4)
				r.cross(sender, receiver, group4, 100)

				link := &netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: radio0.Name}}
				pods[1].Do(t, func() error { return harm(link) })
				time.Sleep(air0.RecheckInterval * 3 / 2) // The sidecar looks at the groups again.
				for range 5 {
					_, err := sender.WriteTo([]byte("lost"), udp(group4))
					r.must(err)
				}
				got := r.awaitRun("a", "the misses", func(s *operatorapi.RunStatus) bool { return s.Results.Missed[results.RadioDown] == 5 })
				if got.Results.Expected != 6 || got.Results.Delivered != 1 || got.DisturbanceCount != 0 {
					t.Errorf("%+v", got)
				}
			})
		}
	}
}

// As with kubectl debug, which puts a program in a pod that was declared without one.
func TestProgramsWorkInTerminalsThatWereTakenForBare(t *testing.T) {
	t.Parallel()
	r, pods := newPods(t, 4)
	r.topology = bare(r.topology)
	r.startGroup(group4)
	receiver, joiner := pods[3].member(group4)
	r.must(joiner.JoinGroup(nil, udp(group4)))
	r.awaitMember(4, true)
	sender := pods[0].socket(packet.IPv4)
	for range 20 {
		r.cross(sender, receiver, group4, 1000)
	}
	if twins := r.twins(); len(twins) != 4 {
		t.Errorf("only %v kept their twins", twins)
	}
}

func (r *rig) twins() (nodes []packet.Node) {
	r.inLoop(func(l *loop) { nodes = l.twinned() })
	return nodes
}
