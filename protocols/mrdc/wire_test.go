package mrdc

import (
	"bytes"
	"encoding/hex"
	"net/netip"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func sample(kind messageType) []byte {
	m := message{kind: kind, ttl: 9, group: netip.MustParseAddr("239.1.1.1"), round: round{core: 1, reference: 7}, origin: 2, id: 5, target: 3, bound: anyRank, rank: rankStep}
	w := packet.Writer{Family: packet.IPv4}
	m.encode(&w)
	return w.Bytes
}

func TestLayoutIsAsDocumented(t *testing.T) {
	const want = "03090007" + "ef010101" + "0a4d0001" + "0a4d0002" + "0a4d0003" + "0005" + "ffffffff" + "00010000"
	if got := hex.EncodeToString(sample(acknowledge)); got != want {
		t.Errorf("an RAA is %s, want %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	for kind := advertisement; kind <= dismiss; kind++ {
		f.Add(sample(kind))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
			if m, err := decode(b, family); err == nil {
				w := packet.Writer{Family: family}
				if m.encode(&w); !bytes.Equal(w.Bytes, b) {
					t.Errorf("%x came back as %x", b, w.Bytes)
				}
			}
		}
	})
}
