package mobileip

import (
	"reflect"
	"testing"

	"github.com/hoplab/hoplab/protocol/packet"
)

func FuzzDecode(f *testing.F) {
	for kind := registrationRequest; kind <= reverseTunnel; kind++ {
		w := packet.Writer{Family: packet.IPv4}
		inner := packet.BuildUDP(nil, packet.Header{Src: packet.Node(1).IPv4(), Dst: packet.Node(2).IPv4()}, 9, nil)
		(&message{kind: kind, id: 7, mobile: 1, home: 2, careOf: 3, lifetime: 20, inner: inner}).encode(&w)
		f.Add(w.Bytes)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		m, err := decode(b, packet.IPv4)
		if err != nil {
			return
		}
		w := packet.Writer{Family: packet.IPv4}
		m.encode(&w)
		if again, err := decode(w.Bytes, packet.IPv4); err != nil || !reflect.DeepEqual(again, m) {
			t.Errorf("%+v came back as %+v, %v", m, again, err)
		}
	})
}
