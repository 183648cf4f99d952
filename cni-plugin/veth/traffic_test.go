//go:build linux

package veth

import (
	"bytes"
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"os"
	"testing"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/cni-plugin/netnstest"
	"github.com/hoplab/hoplab/cni-plugin/radio0"
	"github.com/hoplab/hoplab/protocol/packet"
)

const patience = 10 * time.Second

// tap opens a packet socket on an interface.
func tap(t *testing.T, pod netnstest.Namespace, name string) (file *os.File) {
	pod.Do(t, func() error {
		link, err := netlink.LinkByName(name)
		if err != nil {
			return err
		}
		fd, err := unix.Socket(unix.AF_PACKET, unix.SOCK_RAW|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, 0)
		if err != nil {
			return err
		}
		file = os.NewFile(uintptr(fd), name)
		t.Cleanup(func() { file.Close() })
		all := binary.NativeEndian.Uint16([]byte{0, unix.ETH_P_ALL})
		return unix.Bind(fd, &unix.SockaddrLinklayer{Protocol: all, Ifindex: link.Attrs().Index})
	})
	return file
}

// join carries frames between two terminals. It drops any that no radio could send.
func join(t *testing.T, a, b netnstest.Namespace) {
	carry := func(from, to *os.File) {
		frame := make([]byte, 1<<16)
		for {
			n, err := from.Read(frame)
			if err != nil {
				return
			}
			_, _ = to.Write(frame[:n])
		}
	}
	airA, airB := tap(t, a, radio0.AirName), tap(t, b, radio0.AirName)
	go carry(airA, airB)
	go carry(airB, airA)
}

// exchange sends one datagram with no socket options, and gives the source that the receiver saw.
func exchange(t *testing.T, sender, receiver netnstest.Namespace, to netip.Addr, size int) netip.Addr {
	t.Helper()
	address, payload := net.UDPAddrFromAddrPort(netip.AddrPortFrom(to, 5001)), bytes.Repeat([]byte{7}, size)
	var listener *net.UDPConn
	receiver.Do(t, func() (err error) {
		if to.IsMulticast() {
			listener, err = net.ListenMulticastUDP("udp", nil, address)
		} else {
			listener, err = net.ListenUDP("udp", &net.UDPAddr{Port: address.Port})
		}
		return err
	})
	defer listener.Close()
	sender.Do(t, func() error {
		conn, err := net.DialUDP("udp", nil, address)
		if err != nil {
			return err
		}
		_, err = conn.Write(payload)
		return errors.Join(err, conn.Close())
	})
	got := make([]byte, size+1)
	_ = listener.SetReadDeadline(time.Now().Add(patience))
	n, from, err := listener.ReadFromUDPAddrPort(got)
	if err != nil || !bytes.Equal(got[:n], payload) {
		t.Fatalf("%d of %d bytes reached %s: %v", n, size, to, err)
	}
	return from.Addr().Unmap()
}

// The receiving kernel verifies checksums, so this also shows that the offloads are off.
func TestPlainSocketsUseTheRadio(t *testing.T) {
	sender, _ := newTerminal(t)
	receiver, _ := newPod(t)
	if err := Create(receiver.Path, 9); err != nil {
		t.Fatal(err)
	}
	join(t, sender, receiver)
	for _, to := range []string{"239.1.2.3", "224.0.0.251", "ff05::1234", "ff3e::8000:1", "255.255.255.255", "10.77.0.9", "fd68:6c00::9"} {
		for _, size := range []int{100, 1472, 5000} {
			addr := netip.MustParseAddr(to)
			if from := exchange(t, sender, receiver, addr, size); from != packet.FamilyOf(addr).Addr(terminal) {
				t.Errorf("a datagram for %s came from %s", to, from)
			}
		}
	}
}

func TestThePodNetworkStillWorks(t *testing.T) {
	pod, host := newTerminal(t)
	for podAddr, hostAddr := range map[string]string{"192.0.2.2": "192.0.2.1", "2001:db8::2": "2001:db8::1"} {
		if from := exchange(t, host, pod, netip.MustParseAddr(podAddr), 100); from.String() != hostAddr {
			t.Errorf("the pod heard %s, want %s", from, hostAddr)
		}
		if from := exchange(t, pod, host, netip.MustParseAddr(hostAddr), 100); from.String() != podAddr {
			t.Errorf("the host heard %s, want %s", from, podAddr)
		}
	}
}

func TestAir0IsSilentAndDeaf(t *testing.T) {
	pod, _ := newTerminal(t)
	var listener *net.UDPConn
	pod.Do(t, func() (err error) {
		listener, err = net.ListenUDP("udp4", &net.UDPAddr{Port: 5001})
		return err
	})
	defer listener.Close()
	const ethernet = "\xff\xff\xff\xff\xff\xff\x02\x68\x6c\x00\x00\x05"
	whoHas := ethernet + "\x08\x06\x00\x01\x08\x00\x06\x04\x00\x01" + ethernet[6:] + "\x0a\x4d\x00\x05\x00\x00\x00\x00\x00\x00\x0a\x4d\x01\x02"
	broadcast := ethernet + "\x08\x00\x45\x00\x00\x1d\x00\x00\x00\x00\x01\x11\xaf\x7f\x0a\x4d\x00\x05\xff\xff\xff\xff\x13\x89\x13\x89\x00\x09\x00\x00"
	send := func(file *os.File, frame string) {
		if _, err := file.WriteString(frame); err != nil {
			t.Fatal(err)
		}
	}
	radio := tap(t, pod, radio0.Name)
	send(radio, whoHas)
	send(radio, broadcast+"a")
	send(tap(t, pod, radio0.AirName), broadcast+"r")

	got := make([]byte, 8)
	_ = listener.SetReadDeadline(time.Now().Add(patience))
	if n, err := listener.Read(got); string(got[:n]) != "r" {
		t.Errorf("got %q, %v; want only the datagram that arrived on radio0", got[:n], err)
	}
	pod.Do(t, func() error {
		air, err := netlink.LinkByName(radio0.AirName)
		if err != nil {
			return err
		}
		addrs, err := netlink.AddrList(air, netlink.FAMILY_ALL)
		if sent := air.Attrs().Statistics.TxPackets; len(addrs) != 0 || sent != 1 {
			t.Errorf("air0 has the addresses %v and sent %d frames; want none, and only the test's frame", addrs, sent)
		}
		return err
	})
}
