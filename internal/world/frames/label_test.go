package frames_test

import (
	"net/netip"
	"slices"
	"testing"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
)

func TestDataIsRecognisedBehindAnyHeaders(t *testing.T) {
	for _, group := range []netip.Addr{netip.MustParseAddr("239.1.1.1"), netip.MustParseAddr("ff05::1")} {
		data, _ := packet.Stamp(nil, frames.BuildStream(nil, 3, group, 40), 7)
		wrap := func(parts ...[]byte) packet.IP {
			return packet.BuildUDP(nil, packet.Header{Src: packet.Node(1).IPv4(), Dst: packet.Node(2).IPv4(), TTL: 9}, 7000, slices.Concat(parts...))
		}
		isData := frames.Label{Kind: frames.Data, Data: packet.DataID{Source: 3, Seq: 7}}
		for name, c := range map[string]struct {
			p    packet.IP
			want frames.Label
		}{
			"bare":                        {data, isData},
			"behind a header":             {wrap([]byte{1, 2, 3}, data), isData},
			"behind the group's address":  {wrap(make([]byte, 30), group.AsSlice(), data), isData},
			"in two tunnels":              {wrap(wrap(data)), isData},
			"a message that names it":     {wrap(make([]byte, 30), group.AsSlice(), make([]byte, 30)), frames.Label{}},
			"a message that quotes a bit": {wrap(data[:data.HeaderLen()+8]), frames.Label{}},
		} {
			if got := frames.LabelOf(c.p, group); got != c.want {
				t.Errorf("%v, %s: got %+v", group, name, got)
			}
		}
	}
}
