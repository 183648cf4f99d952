package testbed

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"testing"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// strictPort starts a terminal's sessions with payloads in which any change shows.
type strictPort struct {
	*terminal.Terminal
	// lender, if set, watches what the protocol does with the packets that it is lent.
	lender *lender
}

func (p strictPort) Start(setup *terminal.Setup, nextSeq uint16) {
	strict := *setup
	strict.Scrambled = true
	if p.lender != nil && setup.ID != frames.Unicast {
		strict.Definition = p.lender.wrap(setup.Definition)
	}
	p.Terminal.Start(&strict, nextSeq)
}

// lender gives each call on a protocol a copy of the packet that is never used again, and notes all that the network does.
// A protocol that keeps one thus works, unless the lender wipes each when its call returns.
type lender struct {
	medium.Unobservant
	wipes   bool
	network *Network
	deeds   []deed
	// changed and altered describe the first received packet that was written to, and the first delivery of other bytes.
	changed, altered string
}

// deed is a frame that a terminal sent, or a report that it made.
type deed struct {
	at       time.Duration
	terminal packet.Node
	frame    uint32
	report   terminal.Report
}

func (l *lender) Transmitted(f *frames.Frame, _ int) {
	l.deeds = append(l.deeds, deed{at: l.network.Queue.Now(), terminal: f.From, frame: crc32.ChecksumIEEE(f.Bytes)})
}

func (l *lender) Reported(r terminal.Report) {
	l.deeds = append(l.deeds, deed{at: l.network.Queue.Now(), terminal: r.Terminal, report: r})
	if r.Kind == terminal.Dropped && r.Reason == drop.Altered && l.altered == "" {
		l.altered = l.where(r.Terminal, l.network.Queue.Now())
	}
}

func (l *lender) where(n packet.Node, at time.Duration) string {
	return fmt.Sprintf("on %s at %v", l.network.Medium.Name(n), at)
}

func (l *lender) wrap(d protocol.Definition) protocol.Definition {
	start := func(env protocol.Env, _ struct{}) protocol.Protocol {
		return &borrower{Protocol: d.New(env), env: env, lender: l}
	}
	return protocol.Define(d.Name, struct{}{}, start).With(d.Traits)
}

// borrower is a protocol that gets its packets from a lender.
type borrower struct {
	protocol.Protocol
	env    protocol.Env
	lender *lender
}

func (b *borrower) Originate(p packet.IP) {
	lent := bytes.Clone(p)
	b.Protocol.Originate(lent)
	b.takeBack(lent)
}

func (b *borrower) Receive(in protocol.In) {
	shared := in.Packet
	in.Packet = bytes.Clone(shared)
	b.Protocol.Receive(in)
	if !bytes.Equal(in.Packet, shared) && b.lender.changed == "" {
		b.lender.changed = b.lender.where(b.env.Self(), b.env.Now())
	}
	b.takeBack(in.Packet)
}

func (b *borrower) SendFailed(in protocol.In) {
	in.Packet = bytes.Clone(in.Packet)
	b.Protocol.SendFailed(in)
	b.takeBack(in.Packet)
}

func (b *borrower) RoutesChanged() {
	if rerouter, ok := b.Protocol.(protocol.Rerouter); ok {
		rerouter.RoutesChanged()
	}
}

func (b *borrower) takeBack(lent []byte) {
	if b.lender.wipes {
		clear(lent)
	}
}

// lend plays a world with a lender. The error is the protocol's failure.
func (s Suite) lend(t *testing.T, seed int64, wipes bool) (l *lender, err error) {
	defer terminal.Catch(&err)
	l = &lender{wipes: wipes}
	w := s.world(t, seed, radio.Ideal)
	w.declareSources(0)
	s.play(t, w.Topology, w.Session, l).Run(Unrest)
	return l, nil
}

// MisuseOfPackets says how the protocol mishandles the bytes that it is given in one world, and is "" if it does not.
func (s Suite) MisuseOfPackets(t *testing.T, seed int64) string {
	untouched, err := s.lend(t, seed, false)
	switch {
	case err != nil:
		return err.Error()
	case untouched.changed != "":
		return fmt.Sprintf("it wrote to a packet that Receive had only lent it, first %s; other terminals share those bytes, so copy it first, or use Out.TTL", untouched.changed)
	case untouched.altered != "":
		return fmt.Sprintf("it delivered a changed payload or header, first %s; Deliver must get the source's own bytes", untouched.altered)
	}
	const remedy = "its bytes are used again once the call returns, so keep a copy, as kit.Hold does"
	wiped, err := s.lend(t, seed, true)
	first, differ := firstDifference(untouched.deeds, wiped.deeds)
	if err == nil && !differ {
		return ""
	}
	again, _ := s.lend(t, seed, false)
	if first, differ := firstDifference(untouched.deeds, again.deeds); differ {
		return fmt.Sprintf("two runs with one seed differ, first %s; it must not depend on the order of a map, or on any global state", untouched.where(first.terminal, first.at))
	}
	if err != nil {
		return fmt.Sprintf("it kept a lent packet; %s. With that packet gone, %v", remedy, err)
	}
	return fmt.Sprintf("it kept a lent packet, which first showed %s; %s", untouched.where(first.terminal, first.at), remedy)
}

func firstDifference(a, b []deed) (first deed, differ bool) {
	if len(a) < len(b) {
		a, b = b, a
	}
	for i, one := range a {
		if i == len(b) || one != b[i] {
			return one, true
		}
	}
	return deed{}, false
}

func (s Suite) checkHandlingOfPackets(t *testing.T) {
	for seed := range max(*seeds/5, 2) { // An even seed uses IPv6.
		passed := tryWorld(t, fmt.Sprint("seed", seed+1), func(t *testing.T) {
			if misuse := s.MisuseOfPackets(t, seed+1); misuse != "" {
				t.Error(misuse)
			}
		})
		if !passed {
			return
		}
	}
}
