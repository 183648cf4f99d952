package mosrem

import (
	"encoding/hex"
	"net/netip"
	"reflect"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

var (
	group   = netip.MustParseAddr("239.1.1.1")
	request = message{kind: rqm, flags: flagS | flagL, subject: 2, group: group, root: 1, peer: 3, receiver: 4}
)

func encoded(m message, family packet.Family) []byte {
	w := packet.Writer{Family: family}
	m.encode(&w)
	return w.Bytes
}

func TestControlLayout(t *testing.T) {
	const want = "01a00000 0a4d0002 ef010101 0a4d0001 0a4d0003 0a4d0004"
	if got := hex.EncodeToString(encoded(request, packet.IPv4)); got != strings.ReplaceAll(want, " ", "") {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encoded(request, packet.IPv4))
	f.Add(encoded(message{kind: data, subject: 1, inner: frames.BuildStream(nil, 1, group, 4)}, packet.IPv6))
	f.Fuzz(func(t *testing.T, b []byte) {
		for _, family := range []packet.Family{packet.IPv4, packet.IPv6} {
			first, err := decode(b, family)
			if err != nil {
				continue
			}
			if second, err := decode(encoded(first, family), family); err != nil || !reflect.DeepEqual(first, second) {
				t.Errorf("%+v came back as %+v, %v", first, second, err)
			}
		}
	})
}
