package amroute

import (
	"encoding/hex"
	"net/netip"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func encoded(m message) []byte {
	w := packet.Writer{Family: packet.FamilyOf(m.group)}
	m.encode(&w)
	return w.Bytes
}

func TestTreeCreateIsLaidOutAsInSection5(t *testing.T) {
	const want = "01040900" + "0a4d0007" + "ef010101" + "00000000"
	m := message{kind: treeCreate, seq: 9, source: 7, group: netip.MustParseAddr("239.1.1.1")}
	if got := hex.EncodeToString(encoded(m)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for k := joinReq; k < kinds; k++ {
		for _, group := range []netip.Addr{netip.MustParseAddr("239.1.1.1"), netip.MustParseAddr("ff05::1")} {
			f.Add(group.Is6(), encoded(message{kind: k, seq: 9, initialTTL: 3, source: 7, group: group}))
		}
	}
	f.Fuzz(func(t *testing.T, ipv6 bool, b []byte) {
		family := packet.IPv4
		if ipv6 {
			family = packet.IPv6
		}
		m, err := decode(family, b)
		if err != nil {
			return
		}
		if again, err := decode(family, encoded(m)); err != nil || again != m {
			t.Errorf("%+v comes back as %+v, %v", m, again, err)
		}
	})
}
