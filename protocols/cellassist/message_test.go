package cellassist

import (
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/packet"
)

var group4, group6 = netip.MustParseAddr("239.1.2.3"), netip.MustParseAddr("ff05::7")

// wireExamples pins the formats in README.md.
var wireExamples = []struct {
	message Message
	hex     string
}{
	{Message{Type: InstrMQuery, Flags: Refresh | Crowded, Hops: 8, Seq: 0x102, Group: group4}, "19080102 ef010203"},
	{Message{Type: InstrMQuery, Flags: Leave, Group: group4}, "14000000 ef010203"},
	{Message{Type: InstrMConn, Hops: 3, Seq: 1, Group: group4}, "20030001 ef010203"},
	{Message{Type: InfNoRoute, Seq: 1, Group: group4}, "30000001 ef010203"},
	{Message{Type: InfNOH, Hops: 9, Seq: 1, Group: group4}, "40090001 ef010203"},
	{Message{Type: MQuery, Flags: Idle, Hops: 1, Seq: 1, Group: group4, Gateway: 5}, "52010001 ef010203 0a4d0005"},
	{Message{Type: MConn, Hops: 1, Seq: 1, Group: group4, Origin: 6}, "60010001 ef010203 0a4d0006"},
	{Message{Type: MReply, Hops: 2, Seq: 1, Group: group4, Origin: 6, Gateway: 5}, "70020001 ef010203 0a4d0006 0a4d0005"},
	{
		Message{Type: MRepair, Hops: 2, Seq: 1, Group: group4, Origin: 6, Gateway: 5, Last: packet.DataID{Source: packet.BaseStation, Seq: 0xabcd}},
		"80020001 ef010203 0a4d0006 0a4d0005 abcd0000 0a4dfffe",
	},
	{Message{Type: MAck, Hops: 2, Seq: 1, Group: group4}, "90020001 ef010203"},
	{Message{Type: MTL, Seq: 1, Group: group4}, "a0000001 ef010203"},
	{Message{Type: InfLoss, Hops: 64, Seq: 1, Group: group4}, "b0400001 ef010203"},
	{Message{Type: MConn, Seq: 1, Group: group6, Origin: 6}, "60000001 ff050000000000000000000000000007 fd686c00000000000000000000000006"},
}

func encode(m Message) []byte {
	w := packet.Writer{Family: packet.FamilyOf(m.Group)}
	m.Encode(&w)
	return w.Bytes
}

func TestSection4MessageFormats(t *testing.T) {
	for _, example := range wireExamples {
		m, family := example.message, packet.FamilyOf(example.message.Group)
		bytes := encode(m)
		if got := hex.EncodeToString(bytes); got != strings.ReplaceAll(example.hex, " ", "") {
			t.Errorf("%s is %s, want %s", m.Type, got, example.hex)
		}
		if got, err := Decode(family, bytes); err != nil || got != m {
			t.Errorf("%+v decodes as %+v, %v", m, got, err)
		}
		for _, wrong := range [][]byte{bytes[:len(bytes)-1], append(bytes, 0)} {
			if _, err := Decode(family, wrong); err == nil {
				t.Errorf("%s of %d bytes was accepted", m.Type, len(wrong))
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, example := range wireExamples {
		f.Add(example.message.Group.Is6(), encode(example.message))
	}
	f.Fuzz(func(t *testing.T, six bool, payload []byte) {
		family := packet.IPv4
		if six {
			family = packet.IPv6
		}
		m, err := Decode(family, payload)
		if err != nil {
			return
		}
		if again, err := Decode(family, encode(m)); err != nil || again != m {
			t.Errorf("%+v became %+v, %v", m, again, err)
		}
		p := packet.BuildUDP(nil, packet.Header{Src: family.Addr(1), Dst: family.Addr(2), TTL: 1}, Port, payload)
		if text := describe(p, packet.Node.String); !strings.HasPrefix(text, m.Type.String()) {
			t.Errorf("%+v is described as %q", m, text)
		}
	})
}

func TestSection57DerivedTimers(t *testing.T) {
	const ms = time.Millisecond
	stated := params.DefaultCellularAssisted()
	stated.HeartBeat, stated.PassiveAckExpire, stated.UplinkRepairTimeout = params.Span(10*ms), params.Span(7*ms), params.Span(9*ms)
	unbounded := params.DefaultCellularAssisted()
	unbounded.BoundedHeartBeat = new(false)
	for _, c := range []struct {
		block    params.CellularAssisted
		interval time.Duration
		want     [4]time.Duration
	}{
		{params.DefaultCellularAssisted(), 100 * ms, [...]time.Duration{3000 * ms, 9000 * ms, 600 * ms, 2000 * ms}},
		{params.DefaultCellularAssisted(), 0, [...]time.Duration{6000 * ms, 18000 * ms, 1200 * ms, 2000 * ms}},
		{params.DefaultCellularAssisted(), ms, [...]time.Duration{1500 * ms, 4500 * ms, 300 * ms, 2000 * ms}},
		{unbounded, ms, [...]time.Duration{30 * ms, 90 * ms, 6 * ms, 2000 * ms}},
		{unbounded, 12 * time.Second, [...]time.Duration{6 * time.Minute, 18 * time.Minute, 72 * time.Second, 2000 * ms}},
		{stated, 100 * ms, [...]time.Duration{300 * ms, 7 * ms, 60 * ms, 9 * ms}},
	} {
		timers := newTiming(c.block, c.interval)
		if got := [...]time.Duration{timers.mackDelay, timers.passiveAck, timers.noData, timers.uplinkRepair}; got != c.want {
			t.Errorf("with packets every %v: %v, want %v", c.interval, got, c.want)
		}
	}
}
