package testbed_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// oneHop broadcasts its own packets, and does with those of others what the test says.
type oneHop struct {
	protocol.Base
	env     protocol.Env
	receive func(protocol.Env, packet.IP)
}

func (o *oneHop) Originate(p packet.IP)  { o.env.Send(protocol.Out{Packet: p, To: packet.Broadcast}) }
func (o *oneHop) Receive(in protocol.In) { o.receive(o.env, in.Packet) }

func edited(edit func(packet.IP) packet.IP) func(protocol.Env, packet.IP) {
	return func(env protocol.Env, p packet.IP) { env.Deliver(edit(bytes.Clone(p))) }
}

func TestTheSuiteNamesEachMisuseOfAPacket(t *testing.T) {
	later := func(env protocol.Env, p packet.IP) { clock.After(env, time.Millisecond, func() { env.Deliver(p) }) }
	for name, c := range map[string]struct {
		receive func(protocol.Env, packet.IP)
		want    string
	}{
		"a kept copy": {func(env protocol.Env, p packet.IP) { later(env, bytes.Clone(p)) }, ""},
		"a new TTL": {edited(func(p packet.IP) packet.IP {
			p.SetTTL(9)
			return p
		}), ""},
		"a flipped bit": {edited(func(p packet.IP) packet.IP {
			p[len(p)-1] ^= 1
			return p
		}), "changed payload"},
		"a wiped payload": {edited(func(p packet.IP) packet.IP {
			clear(p.Payload()[8:])
			return p
		}), "changed payload"},
		"a cut payload": {edited(func(p packet.IP) packet.IP { return p[:len(p)-1].Seal() }), "changed payload"},
		"a cut packet":  {edited(func(p packet.IP) packet.IP { return p[:10] }), "changed payload"},
		"a kept packet": {later, "kept a lent packet"},
		"a kept packet that is only read": {func(env protocol.Env, p packet.IP) {
			clock.After(env, time.Millisecond, func() { env.Decline(p) })
		}, "kept a lent packet"},
		"an edit in place": {func(_ protocol.Env, p packet.IP) { p.SetTTL(9) }, "wrote to a packet"},
		"a panic":          {func(protocol.Env, packet.IP) { panic("oops") }, "panicked: oops"},
	} {
		definition := protocol.Define("OneHop", struct{}{}, func(env protocol.Env, _ struct{}) protocol.Protocol {
			return &oneHop{env: env, receive: c.receive}
		})
		for seed := range int64(2) {
			got := testbed.Suite{Protocol: definition}.MisuseOfPackets(t, seed+1)
			if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
				t.Errorf("%s, seed %d: got %q, want %q", name, seed+1, got, c.want)
			}
		}
	}
}
