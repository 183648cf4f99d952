package pim

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/testneed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

var groups = []netip.Addr{netip.MustParseAddr("239.1.1.1"), netip.MustParseAddr("ff05::1234")}

// samples has each kind of message, from router 1 to router 2. The source is 3 and the RP 4.
func samples(group netip.Addr) (packets []packet.IP) {
	family := packet.FamilyOf(group)
	source, rp := family.Addr(3), family.Addr(4)
	for _, m := range []message{
		{kind: hello, holdtime: 105, generation: 77},
		{kind: register, inner: frames.BuildStream(nil, 3, group, 11)},
		{kind: register, null: true, inner: dummyHeader(source, group)},
		{kind: registerStop, group: group, source: source},
		{kind: joinPrune, upstream: family.Addr(2), group: group, holdtime: 210, joins: []entry{{rp, wildcardBit | rptBit}}, prunes: []entry{{source, rptBit}}},
	} {
		packets = append(packets, m.build(nil, &packet.Writer{Family: family}, packet.Header{Src: family.Addr(1), Dst: family.Addr(2), TTL: 1}))
	}
	return packets
}

func TestWiresharkReadsEveryMessage(t *testing.T) {
	if _, err := exec.LookPath("tshark"); err != nil {
		testneed.Missing(t, "tshark")
	}
	capture := []byte{0xa1, 0xb2, 0xc3, 0xd4, 0, 2, 0, 4, 18: 0xff, 0xff, 23: 1}
	var want [][]string
	for _, group := range groups {
		for _, p := range samples(group) {
			frame := frames.AppendEthernet(nil, 1, 2, p)
			length := binary.BigEndian.AppendUint32(nil, uint32(len(frame)))
			capture = append(capture, bytes.Join([][]byte{make([]byte, 8), length, length, frame}, nil)...)
		}
		addr := func(n packet.Node) string { return packet.FamilyOf(group).Addr(n).String() }
		want = append(want,
			[]string{"Type: Hello", "Hold Time: 105", "DR Priority: 1", "Generation ID: 77"},
			[]string{"Type: Register (1)", "Null-Register: No", "Src: " + addr(3), "Dst Port: 6460"},
			[]string{"Type: Register (1)", "Null-Register: Yes", addr(3), group.String()},
			[]string{"Type: Register-stop", "Group: " + group.String(), "Source: " + addr(3)},
			[]string{"Type: Join/Prune", "Upstream-neighbor: " + addr(2), "Holdtime: 210", "Num Joins: 1", "Num Prunes: 1", "(SWR)", "(SR)", addr(4)},
		)
	}
	path := filepath.Join(t.TempDir(), "pim.pcap")
	if err := os.WriteFile(path, capture, 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), "tshark", "-n", "-V", "-r", path).Output()
	frames := strings.Split(strings.TrimSpace(string(out)), "\n\nFrame ")
	if err != nil || len(frames) != len(want) {
		t.Fatalf("tshark: %v\n%s", err, out)
	}
	for i, frame := range frames {
		for _, text := range append(want[i], "[correct]") {
			if !strings.Contains(frame, text) {
				t.Errorf("no %q in\n%s", text, frame)
			}
		}
		if strings.Contains(frame, "Malformed") || strings.Contains(frame, "incorrect") {
			t.Errorf("tshark finds fault with\n%s", frame)
		}
	}
}

func TestDamageIsRefused(t *testing.T) {
	for _, group := range groups {
		for _, p := range samples(group) {
			var m message
			if err := m.decode(p, group); err != nil {
				t.Errorf("%x: %v", p, err)
			}
			if p.Payload()[5] ^= 1; m.decode(p, group) == nil {
				t.Errorf("%x passed its checksum", p)
			}
		}
	}
}

// FuzzDecode corrects the checksum, so as to get past it.
func FuzzDecode(f *testing.F) {
	for _, group := range groups {
		for _, p := range samples(group) {
			f.Add(p.Payload(), group.Is6())
		}
	}
	f.Fuzz(func(t *testing.T, b []byte, ipv6 bool) {
		group := groups[0]
		if ipv6 {
			group = groups[1]
		}
		family := packet.FamilyOf(group)
		header := packet.Header{Src: family.Addr(1), Dst: family.Addr(2)}
		p := packet.BuildIP(nil, header, Proto, b)
		if len(b) >= headerLen {
			clear(p.Payload()[2:headerLen])
			binary.BigEndian.PutUint16(p.Payload()[2:], checksum(p, len(b)))
		}
		Describe(p, packet.Node.String)
		var first, second message
		if first.decode(p, group) != nil {
			return
		}
		if err := second.decode(first.build(nil, &packet.Writer{Family: family}, header), group); err != nil || !reflect.DeepEqual(first, second) {
			t.Errorf("%+v came back as %+v, %v", first, second, err)
		}
	})
}
