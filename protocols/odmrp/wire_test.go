package odmrp

import (
	"encoding/hex"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

var group = netip.MustParseAddr("239.1.1.1")

// layouts has a word for each row of the draft's figures.
var layouts = map[string]message{
	"01002003 ef010101 00000007 0a4d0001 0a4d0002": {kind: joinQuery, ttl: 32, hops: 3, group: group, seq: 7, source: 1, previousHop: 2},
	"0201c000 ef010101 0a4d0003 00000009 0a4d0001 0a4d0002": {
		kind: joinReply, flags: flagAckRequest | flagForwarder, group: group, previousHop: 3, seq: 9, entries: []entry{{source: 1, nextHop: 2}},
	},
}

func TestSection4Layouts(t *testing.T) {
	for want, m := range layouts {
		w := packet.Writer{Family: packet.IPv4}
		m.encode(&w)
		if got := hex.EncodeToString(w.Bytes); got != strings.ReplaceAll(want, " ", "") {
			t.Errorf("%+v is %s, want %s", m, got, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for words := range layouts {
		seed, _ := hex.DecodeString(strings.ReplaceAll(words, " ", ""))
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
			var first, second message
			if first.decode(b, family) != nil {
				continue
			}
			w := packet.Writer{Family: family}
			first.encode(&w)
			if err := second.decode(w.Bytes, family); err != nil || !reflect.DeepEqual(first, second) {
				t.Errorf("%+v came back as %+v, %v", first, second, err)
			}
		}
	})
}
