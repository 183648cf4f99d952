package maodv

import (
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

var group = netip.MustParseAddr("239.1.1.1")

// layouts has a word for each row of the figures in the draft and in RFC 3561, and one for an extension.
var layouts = map[string]message{
	"01c00002 00000009 ef010101 00000007 0a4d0001 00000009 03080a4d00050a4d0002": {
		kind: request, flags: requestJoin | requestMerge, hops: 2, destination: group, groupSeq: 7, origin: 1, originSeq: 9,
		extension: leaderExtension, leader: 5, previousHop: 2,
	},
	"01800000 00000009 ef010101 00000007 0a4d0001 00000009 04020003": {
		kind: request, flags: requestJoin, destination: group, groupSeq: 7, origin: 1, originSeq: 9, extension: rebuildExtension, distance: 3,
	},
	"02000001 ef010101 00000007 0a4d0001 00000bb8 050600030a4d0005": {
		kind: reply, hops: 1, destination: group, groupSeq: 7, origin: 1, lifetimeMs: 3000, extension: infoExtension, distance: 3, leader: 5,
	},
	"04100004 ef010101 0a4d0001 00000009": {kind: activation, flags: activationUpdate, hops: 4, destination: group, origin: 1, originSeq: 9},
	"05400002 0a4d0005 ef010101 00000007": {kind: groupHello, flags: helloOffTree, hops: 2, leader: 5, destination: group, groupSeq: 7},
}

func TestLayouts(t *testing.T) {
	for words, m := range layouts {
		w := packet.Writer{Family: packet.IPv4}
		m.encode(&w)
		if got := hex.EncodeToString(w.Bytes); got != strings.ReplaceAll(words, " ", "") {
			t.Errorf("%+v is %s, want %s", m, got, words)
		}
		if back, err := decode(w.Bytes, packet.IPv4); err != nil || back != m {
			t.Errorf("%+v came back as %+v, %v", m, back, err)
		}
		if _, err := decode(w.Bytes[:len(w.Bytes)-1], packet.IPv4); err == nil {
			t.Errorf("%+v was read without its last byte", m)
		}
	}
}
