package membership

import (
	"bytes"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

var (
	group4 = netip.MustParseAddr("239.1.2.3")
	group6 = netip.MustParseAddr("ff05::7")
)

func decodeElsewhere(t *testing.T, p packet.IP, want gopacket.LayerType) {
	t.Helper()
	decoded := gopacket.NewPacket(frames.AppendEthernet(nil, 1, packet.Broadcast, p), layers.LayerTypeEthernet, gopacket.Default)
	if decoded.ErrorLayer() != nil || decoded.Layer(want) == nil {
		t.Errorf("gopacket finds no %v in %v", want, decoded)
	}
}

func TestReportsRoundTrip(t *testing.T) {
	for group, layer := range map[netip.Addr]gopacket.LayerType{
		group4: layers.LayerTypeIGMP, group6: layers.LayerTypeMLDv2MulticastListenerReport,
	} {
		for _, want := range []Change{{group, true, false}, {group, true, true}, {group, false, false}} {
			p := BuildReport(nil, 5, want)
			decodeElsewhere(t, p, layer)
			if got, _ := ParseReport(p); !slices.Equal(got, []Change{want}) || p.SrcNode() != 5 {
				t.Errorf("read %v from %v, want %v", got, p.Src(), want)
			}
			p[len(p)-1]++
			if _, ok := ParseReport(p); ok {
				t.Errorf("%v: a wrong checksum was accepted", want)
			}
		}
	}
}

func TestReportsThatKernelsSend(t *testing.T) {
	v3 := func(record, sources byte) []byte {
		body := []byte{igmpV3Report, 0, 0, 0, 0, 0, 0, 1, record, 0, 0, sources, 239, 1, 2, 3}
		return append(body, make([]byte, 4*sources)...)
	}
	v1 := func(kind byte) []byte { return append([]byte{kind, 0, 0, 0, 0, 0, 0, 0}, group6.AsSlice()...) }
	for name, c := range map[string]struct {
		to   netip.Addr
		body []byte
		want []Change
	}{
		"IGMPv2 join":       {group4, []byte{igmpV2Report, 0, 0, 0, 239, 1, 2, 3}, []Change{{Group: group4, Join: true}}},
		"IGMPv2 leave":      {group4, []byte{igmpV2Leave, 0, 0, 0, 239, 1, 2, 3}, []Change{{Group: group4}}},
		"one source joined": {group4, v3(allowNewSources, 1), []Change{{Group: group4, Join: true}}},
		"one source left":   {group4, v3(blockOldSources, 1), nil},
		"MLDv1 join":        {group6, v1(mldV1Report), []Change{{Group: group6, Join: true}}},
		"MLDv1 done":        {group6, v1(mldV1Done), []Change{{Group: group6}}},
	} {
		if got, ok := ParseReport(build(nil, 5, c.to, c.body)); !ok || !slices.Equal(got, c.want) {
			t.Errorf("%s: read %v, %v; want %v", name, got, ok, c.want)
		}
	}
}

func TestQueriesRoundTrip(t *testing.T) {
	for _, group := range []netip.Addr{group4, group6, netip.IPv4Unspecified(), netip.IPv6Unspecified()} {
		// The second has times that need the floating-point form.
		for _, want := range []Query{{group, time.Second, 125 * time.Second, 3}, {group, 40 * time.Second, 256 * time.Second, 7}} {
			p := BuildQuery(nil, 5, want)
			decodeElsewhere(t, p, map[bool]gopacket.LayerType{
				true: layers.LayerTypeIGMP, false: layers.LayerTypeMLDv2MulticastListenerQuery,
			}[group.Is4()])
			if got, ok := ParseQuery(p); !ok || got != want {
				t.Errorf("read %v, %v; want %v", got, ok, want)
			}
		}
	}
}

// FuzzParse gives each body a right checksum, so that it reaches the decoders.
func FuzzParse(f *testing.F) {
	for _, group := range []netip.Addr{group4, group6} {
		f.Add(group.Is4(), BuildReport(nil, 1, Change{Group: group}).Payload())
		f.Add(group.Is4(), BuildQuery(nil, 1, Query{Group: group}).Payload())
	}
	f.Fuzz(func(t *testing.T, is4 bool, body []byte) {
		if len(body) < 4 || len(body) > packet.MaxLen {
			return
		}
		body = slices.Clone(body)
		body[2], body[3] = 0, 0
		p := build(nil, 1, map[bool]netip.Addr{true: group4, false: group6}[is4], body)
		changes, isReport := ParseReport(p)
		if _, isQuery := ParseQuery(p); isQuery && isReport || len(changes) > len(body)/8 {
			t.Errorf("%x is a query (%v) and a report of %d groups", body, isQuery, len(changes))
		}
	})
}

func TestASourceSpecificJoinIncludesItsSources(t *testing.T) {
	group := netip.MustParseAddr("232.1.1.1")
	for current, record := range map[bool]uint8{false: allowNewSources, true: modeIsInclude} {
		change := Change{Group: group, Join: true, Current: current}
		p := BuildReport(nil, 5, change, 7, 8)
		want := []byte{record, 0, 0, 2, 232, 1, 1, 1, 10, 77, 0, 7, 10, 77, 0, 8}
		if got, _ := ParseReport(p); !bytes.Equal(p.Payload()[8:], want) || !slices.Equal(got, []Change{change}) {
			t.Errorf("wrote %v, and read %v", p.Payload(), got)
		}
	}
}
