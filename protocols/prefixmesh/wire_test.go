package prefixmesh

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

var (
	group4, group6 = netip.MustParseAddr("239.1.1.1"), netip.MustParseAddr("ff05::1234")
	prefix         = netip.MustParsePrefix("2001:db8:1::/48")
)

var layouts = map[string]message{
	"18000000 30020107 20010db8 00010000 00000000 00000005": {
		kind: typeGWInfo, info: gwInfo{address: netip.MustParsePrefix("2001:db8:1::5/48"), distance: 2, seq: 0x107},
	},
	"81010300 00000009 ef010101 0a4d0002 0a4d0005": {kind: typeRequest, group: group4, request: request{hops: 1, depth: 3, seq: 9, source: 2, gateway: 5}},
	"82c00000 ef010101 0a4d0005":                   {kind: typeReply, group: group4, reply: reply{flags: flagGateway | flagPrune, towards: 5}},
}

func encode(m message) ([]byte, packet.Family) {
	w := packet.Writer{Family: packet.FamilyOf(m.group)}
	switch m.kind {
	case typeGWInfo:
		m.info.encode(&w)
	case typeRequest:
		m.request.encode(&w, m.group)
	default:
		m.reply.encode(&w, m.group)
	}
	return w.Bytes, w.Family
}

func TestLayouts(t *testing.T) {
	for want, m := range layouts {
		b, family := encode(m)
		if got := hex.EncodeToString(b); got != strings.ReplaceAll(want, " ", "") {
			t.Errorf("%+v is %s, want %s", m, got, want)
		}
		if back, err := decode(b, family); err != nil || back != m {
			t.Errorf("%+v came back as %+v, %v", m, back, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range layouts {
		seed, _ := encode(m)
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
			if first, err := decode(b, family); err == nil {
				if second, err := decode(encode(first)); err != nil || first != second {
					t.Errorf("%+v came back as %+v, %v", first, second, err)
				}
			}
		}
	})
}

func TestReaddressKeepsChecksumAndDataID(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		payload := []byte{byte(r.Uint32()), byte(r.Uint32()), byte(r.Uint32())}
		want := packet.DataID{Source: packet.Node(1 + r.IntN(5000)), Seq: uint16(r.Uint32())}
		p, _ := packet.Stamp(nil, packet.BuildUDP(nil, packet.Header{Src: want.Source.IPv6(), Dst: group6}, 5001, payload), want.Seq)
		moved := readdress(nil, p, prefix)
		if id, _ := moved.DataID(); id != want || !prefix.Contains(moved.Src()) || moved.PayloadChecksum() != 0 {
			t.Fatalf("%x became %x", p, moved)
		}
		if back := readdress(nil, moved, packet.Subnet6); !bytes.Equal(back, p) {
			t.Fatalf("%x came back as %x", p, back)
		}
	}
}

func TestReaddressFragments(t *testing.T) {
	header := packet.Header{Src: packet.Node(3).IPv6(), Dst: group6}
	whole := packet.BuildUDP(nil, header, 5001, bytes.Repeat([]byte("data"), 10))
	var reassembled []byte
	for _, part := range [][2]int{{0, 24}, {24, 48}} {
		fragment := append([]byte{packet.ProtoUDP, 0, 0, byte(part[0]), 0, 0, 0, 7}, whole.Payload()[part[0]:part[1]]...)
		p, _ := packet.Stamp(nil, packet.BuildIP(nil, header, nextFragment, fragment), 1)
		reassembled = append(reassembled, readdress(nil, p, prefix).Payload()[8:]...)
	}
	if want := readdress(nil, whole, prefix).Payload(); !bytes.Equal(reassembled, want) {
		t.Errorf("the fragments hold %x, want %x", reassembled, want)
	}
}

func FuzzReaddress(f *testing.F) {
	f.Add(uint8(nextOptions), []byte{packet.ProtoUDP, 0, 1, 4, 0, 0, 0, 0, 1, 2, 3, 4, 0, 8, 5, 6})
	f.Fuzz(func(t *testing.T, next uint8, payload []byte) {
		p, err := packet.ParseIP(packet.BuildIP(nil, packet.Header{Src: packet.Node(3).IPv6(), Dst: group6}, next, payload))
		if err == nil {
			if moved := readdress(nil, p, prefix); len(moved) != len(p) || moved.SrcNode() != 3 {
				t.Errorf("%x became %x", p, moved)
			}
		}
	})
}
