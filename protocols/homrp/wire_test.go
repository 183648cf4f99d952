package homrp

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func sample(k kind, group string) []byte {
	m := message{
		kind: k, flags: flagMRN, seq: 0x0102, group: netip.MustParseAddr(group), number: 5, peer: 9,
		rank: rank{epoch: 3, root: 1, treeID: 2, core: 7, distance: 1},
	}
	if layouts[k].nodes != "" {
		m.nodes = []packet.Node{1, 7}
	}
	w := packet.Writer{Family: packet.FamilyOf(m.group)}
	m.encode(&w)
	return w.Bytes
}

func TestJoinReplyIsLaidOutAsDocumented(t *testing.T) {
	const want = "02020102" + "ef010101" + "02010003" + "0a4d0001" + "0a4d0007" + "05" + "0a4d0009" + "0a4d0001" + "0a4d0007"
	if got := hex.EncodeToString(sample(joinReply, "239.1.1.1")); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for k := joinRequest; k < kinds; k++ {
		f.Add(false, sample(k, "239.1.1.1"))
		f.Add(true, sample(k, "ff05::1"))
	}
	f.Fuzz(func(t *testing.T, ipv6 bool, b []byte) {
		w := packet.Writer{Family: packet.IPv4}
		if ipv6 {
			w.Family = packet.IPv6
		}
		var m message
		if m.decode(w.Family, b) != nil {
			return
		}
		if m.encode(&w); !bytes.Equal(w.Bytes, b) {
			t.Errorf("%x decodes to %+v, which encodes to %x", b, m, w.Bytes)
		}
	})
}
