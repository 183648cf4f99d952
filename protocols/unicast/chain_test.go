package unicast_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/internal/testbed"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/amroute"
	"github.com/hoplab/hoplab/protocols/homrp"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// chain is five terminals in a line, with members at 1, 2 and 5. Unlike the engine it runs protocols
// that are not registered, and lets a test forge frames.
type chain struct {
	clock.Queue
	session protocol.Session
	stops   []*stop
	air     []protocol.In
}

type stop struct {
	protocol.Env // for what overlays never call
	chain        *chain
	node         packet.Node
	random       *rand.Rand
	protocol     protocol.Protocol
	delivered    int
}

func newChain(d protocol.Definition) *chain {
	c := &chain{session: protocol.Session{Group: testbed.Group4}}
	for n := packet.Node(1); n <= 5; n++ {
		s := &stop{chain: c, node: n, random: rng.Stream(int64(n))}
		s.protocol = d.New(s)
		c.stops = append(c.stops, s)
		if n <= 2 || n == 5 {
			s.protocol.Join()
		}
	}
	c.RunUntil(20 * time.Second)
	return c
}

func (c *chain) originate(seq uint16) {
	p, _ := packet.Stamp(nil, frames.BuildStream(nil, 1, c.session.Group, 10), seq)
	c.stops[0].protocol.Originate(p)
	c.RunUntil(c.Now() + time.Second)
}

func (s *stop) Now() time.Duration                { return s.chain.Now() }
func (s *stop) NewTimer(fire func()) *clock.Timer { return s.chain.NewTimer(fire) }
func (s *stop) Self() packet.Node                 { return s.node }
func (s *stop) Session() *protocol.Session        { return &s.chain.session }
func (s *stop) Rand() *rand.Rand                  { return s.random }
func (s *stop) Deliver(packet.IP)                 { s.delivered++ }
func (s *stop) Drop(drop.Reason, packet.IP)       {}
func (s *stop) Note(protocol.Event, packet.Node)  {}

func (s *stop) Send(out protocol.Out) {
	in := protocol.In{Packet: slices.Clone(out.Packet), From: s.node, To: out.To}
	if out.TTL != 0 {
		in.Packet.SetTTL(out.TTL)
	}
	s.chain.air = append(s.chain.air, in)
	clock.After(s, out.Delay+time.Millisecond, func() {
		heard := in.To == packet.Broadcast
		for _, other := range s.chain.stops {
			if other.node == s.node-1 || other.node == s.node+1 {
				heard = heard || other.node == in.To
				other.protocol.Receive(in)
			}
		}
		if !heard {
			s.protocol.SendFailed(in)
		}
	})
}

// staticRouter knows that the terminals stand in order.
type staticRouter struct{ env protocol.Env }

func (r staticRouter) Send(p packet.IP, delay time.Duration) {
	r.env.Send(protocol.Out{Packet: p, To: r.next(p), Delay: delay})
}

func (r staticRouter) Receive(in protocol.In) (packet.IP, bool) {
	if in.To == r.env.Self() && unicast.Destination(in.Packet) != in.To {
		r.env.Send(protocol.Out{Packet: in.Packet, To: r.next(in.Packet), TTL: in.Packet.TTL() - 1})
		return nil, false
	}
	return in.Packet, in.To == r.env.Self()
}

func (r staticRouter) next(p packet.IP) packet.Node {
	if unicast.Destination(p) < r.env.Self() {
		return r.env.Self() - 1
	}
	return r.env.Self() + 1
}

func (staticRouter) SendFailed(protocol.In) {}
func (staticRouter) Abandon(packet.Node)    {}

func static[P any]() unicast.Definition[P] {
	return unicast.Definition[P]{New: func(env protocol.Env, _ P, _ func(packet.Node)) unicast.Router { return staticRouter{env} }}
}

func TestOverlaysRunOverAnotherUnicastProtocol(t *testing.T) {
	for _, d := range []protocol.Definition{homrp.Over(static[params.HOMRP]()), amroute.Over(static[params.AMRoute]())} {
		c := newChain(d)
		for _, seq := range []uint16{0xfffe, 0xffff, 0, 1} {
			c.originate(seq)
		}
		if near, far := c.stops[1].delivered, c.stops[4].delivered; near != 4 || far != 4 {
			t.Errorf("%s delivered %d and %d of 4 packets", d.Name, near, far)
		}
	}
}

// FuzzReceive forges one frame in a running network. Nothing may panic or start a storm.
func FuzzReceive(f *testing.F) {
	definitions := []protocol.Definition{homrp.Definition, amroute.Definition}
	for i, d := range definitions {
		c := newChain(d)
		c.originate(0)
		sizes := map[int]bool{}
		for _, in := range c.air {
			if !sizes[len(in.Packet)] {
				sizes[len(in.Packet)] = true
				f.Add(uint8(i), uint16(in.From), uint16(in.To), []byte(in.Packet))
			}
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, from, to uint16, b []byte) {
		p, err := packet.ParseIP(b)
		if err != nil {
			return
		}
		d := definitions[int(which)%len(definitions)]
		d.Describe(p, packet.Node.String)
		c := newChain(d)
		for _, s := range c.stops {
			if s.node != packet.Node(from) {
				s.protocol.Receive(protocol.In{Packet: p, From: packet.Node(from), To: packet.Node(to)})
			}
		}
		for step := 0; step < 1000 && len(c.air) < 5000; step++ {
			c.RunUntil(c.Now() + 10*time.Millisecond)
		}
		if len(c.air) >= 5000 {
			t.Errorf("%s: a storm", d.Name)
		}
	})
}

func (*stop) Purge(packet.Node) {}
