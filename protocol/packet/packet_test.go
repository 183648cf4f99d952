package packet_test

import (
	"bytes"
	"net/netip"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

var (
	group4 = netip.MustParseAddr("239.129.2.3")
	group6 = netip.MustParseAddr("ff05::1:3")
)

// samples are the shapes of packet that a program can send to a group, from node 7.
func samples() map[string]packet.IP {
	fragment4 := frames.BuildStream(nil, 7, group4, 64)
	copy(fragment4[4:], []byte{0xab, 0xcd, 0x20, 0x00})
	header6 := packet.Header{Src: packet.Node(7).IPv6(), Dst: group6, TTL: 1}
	withOptions := header6
	withOptions.RouterAlert = true
	return map[string]packet.IP{
		"IPv4":              frames.BuildStream(nil, 7, group4, 33),
		"IPv4 fragment":     fragment4.Seal(),
		"IPv6":              frames.BuildStream(nil, 7, group6, 33),
		"IPv6 fragment":     packet.BuildIP(nil, header6, 44, []byte{17, 0, 0, 9, 0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 8}),
		"IPv6 with options": packet.BuildUDP(nil, withOptions, 9, []byte("hello")),
	}
}

func TestStampedPacketsKeepTheirIdentityAndDecodeElsewhere(t *testing.T) {
	for name, original := range samples() {
		t.Run(name, func(t *testing.T) {
			stamped, _ := packet.Stamp(nil, original, 0xfedc)
			if id, ok := stamped.DataID(); !ok || id != (packet.DataID{Source: 7, Seq: 0xfedc}) {
				t.Errorf("DataID is %v, %v", id, ok)
			}
			if restored := packet.Unstamp(nil, stamped); name != "IPv4" && !bytes.Equal(restored, original) {
				t.Errorf("Unstamp gave\n%x, want\n%x", restored, original)
			}
			stamped.SetTTL(35)
			decoded := gopacket.NewPacket(frames.AppendEthernet(nil, 7, packet.Broadcast, stamped), layers.LayerTypeEthernet, gopacket.Default)
			if failure := decoded.ErrorLayer(); failure != nil {
				t.Fatal(failure.Error())
			}
			if udp, ok := decoded.TransportLayer().(*layers.UDP); ok {
				if err := udp.SetNetworkLayerForChecksum(decoded.NetworkLayer()); err != nil {
					t.Fatal(err)
				}
			}
			if err, wrong := decoded.VerifyChecksums(); err != nil || len(wrong) > 0 {
				t.Errorf("checksums: %v %v", err, wrong)
			}
			want := map[packet.Family]string{packet.IPv4: "01:00:5e:01:02:03", packet.IPv6: "33:33:00:01:00:03"}[original.Family()]
			if got := decoded.LinkLayer().LinkFlow().Dst().String(); got != want {
				t.Errorf("the frame is for %s, want %s", got, want)
			}
		})
	}
}

func TestLinkLocalGroupsAreNotData(t *testing.T) {
	for _, group := range []string{"224.0.0.251", "ff02::fb", "255.255.255.255"} {
		stamped, _ := packet.Stamp(nil, frames.BuildStream(nil, 7, netip.MustParseAddr(group), 8), 1)
		if _, ok := stamped.DataID(); ok {
			t.Errorf("a packet for %s has a DataID", group)
		}
	}
}

func TestEveryAddressLeadsBackToItsNode(t *testing.T) {
	for _, n := range []packet.Node{1, 255, 256, packet.LastTerminal, packet.BaseStation} {
		for _, addr := range []netip.Addr{n.IPv4(), n.IPv6(), n.LinkLocal(), n.In(netip.MustParsePrefix("2001:db8:5::/48"))} {
			if got := packet.NodeOf(addr); got != n || n.MAC().Node() != n {
				t.Errorf("%v: %v belongs to %v, and its MAC to %v", n, addr, got, n.MAC().Node())
			}
		}
	}
	for _, foreign := range []string{"10.244.0.5", "2001:db8::1:0:5", "ff02::5"} {
		if got := packet.NodeOf(netip.MustParseAddr(foreign)); got != packet.NoNode {
			t.Errorf("%s belongs to %v", foreign, got)
		}
	}
}

func TestReaderReadsWhatWriterWroteAndNoMore(t *testing.T) {
	for _, group := range []netip.Addr{group4, group6} {
		w := packet.Writer{Family: packet.FamilyOf(group)}
		w.Uint8(1)
		w.Uint16(515)
		w.Uint32(1 << 30)
		w.Addr(group)
		w.Node(300)
		for length := range len(w.Bytes) + 2 {
			r := packet.Reader{Family: w.Family, Bytes: append(w.Bytes, 0)[:length]}
			same := r.Uint8() == 1 && r.Uint16() == 515 && r.Uint32() == 1<<30 && r.Addr() == group && r.Node() == 300
			if whole := length == len(w.Bytes); (r.End() == nil) != whole || whole && !same {
				t.Errorf("%d of %d bytes: same %v, error %v", length, len(w.Bytes), same, r.End())
			}
		}
	}
}

func TestANodeFieldHoldsOnlyATerminalsAddressOrBroadcast(t *testing.T) {
	for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
		for _, n := range []packet.Node{packet.NoNode, 1, 300, packet.BaseStation, packet.Broadcast} {
			w := packet.Writer{Family: family}
			w.Node(n)
			r := packet.Reader{Family: family, Bytes: w.Bytes}
			if !bytes.Equal(w.Bytes, family.Addr(n).AsSlice()) || r.Node() != n || r.End() != nil {
				t.Errorf("%v is written as %x", n, w.Bytes)
			}
		}
	}
	for _, stranger := range []string{"10.78.0.1", "10.77.255.255", "fd68:6c00:0:1::1", "fd68:6c00::1:1", "fd68:6c00::ffff"} {
		addr := netip.MustParseAddr(stranger)
		r := packet.Reader{Family: packet.FamilyOf(addr), Bytes: addr.AsSlice()}
		r.Node()
		if r.Err() == nil {
			t.Errorf("%v is read as a node", addr)
		}
	}
	if got := packet.Node(300).IPv6(); got != packet.Node(300).In(packet.Subnet6) {
		t.Errorf("%v is not in %v", got, packet.Subnet6)
	}
}

// FuzzParseIP checks that whatever ParseIP accepts is safe for every other function.
func FuzzParseIP(f *testing.F) {
	for _, p := range samples() {
		f.Add([]byte(p))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		p, err := packet.ParseIP(b)
		if err != nil || len(p) > packet.MaxLen {
			return
		}
		p.UDP(frames.PortStream)
		p.PayloadChecksum()
		frames.AppendEthernet(nil, 1, packet.Broadcast, p)
		if _, isData := p.DataID(); isData {
			if _, err := packet.ParseIP(packet.Unstamp(nil, p)); err != nil {
				t.Errorf("Unstamp spoiled %x", p)
			}
		}
		if stamped, ok := packet.Stamp(nil, p, 9); ok {
			if _, err := packet.ParseIP(stamped); err != nil || !bytes.Equal(stamped.Payload(), p.Payload()) {
				t.Errorf("Stamp spoiled %x", p)
			}
		}
	})
}
