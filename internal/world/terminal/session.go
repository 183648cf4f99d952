package terminal

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/commons"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// stateInterval is how finely the time for which a terminal holds forwarding state is measured.
const stateInterval = 500 * time.Millisecond

// session is one protocol at one terminal, and its protocol.Env.
type session struct {
	// What each frame touches comes first, and is held by value, to share cache lines.
	clock.Scope
	protocol protocol.Protocol
	terminal *Terminal
	id       frames.SessionID
	self     packet.Node
	// heardOn is the programs' interface for the frame that is being received.
	heardOn frames.Interface

	overhears, stateless, sharesControl, stopped bool
	member, declaredMember, programMember        bool
	watching, holdsState                         bool
	// firings counts the protocol's timers that have fired at the instant firedAt.
	firings    int32
	firedAt    time.Duration
	stateCheck clock.Timer

	nextSeq uint16
	random  rand.Rand
	source  rand.PCG

	setup *Setup
	// external is the protocol, if programs do the forwarding.
	external *external
	growable
}

// growable supplies only the unexported method by which protocol.Env keeps the right to grow.
type growable struct{ protocol.Env }

func (s *session) Self() packet.Node          { return s.self }
func (s *session) Session() *protocol.Session { return &s.setup.Session }
func (s *session) Rand() *rand.Rand           { return &s.random }
func (s *session) Wired() *wired.Network      { return s.terminal.wired }

// Commons implements commons.Holder.
func (s *session) Commons() *commons.Store { return s.terminal.config.Commons }

func (s *session) Named(name string) packet.Node { return s.setup.Named[name] }

func (s *session) labelOf(out *protocol.Out) frames.Label {
	label := frames.LabelOf(out.Packet, s.setup.Group)
	switch {
	case s.id == frames.Unicast && !out.Routing:
		label = frames.Label{Kind: frames.Other}
	case label.Kind == frames.Data:
	case out.Carries.Source != packet.NoNode:
		label = frames.Label{Kind: frames.Data, Data: out.Carries}
	case out.Routing:
		label.Kind = frames.Routing
	}
	return label
}

func (s *session) Send(out protocol.Out) {
	label := s.labelOf(&out)
	if label.Kind != frames.Data && s.sharesControl && s.terminal.sessions[slices.IndexFunc(s.terminal.sessions, s.sharesControlWith)] != s {
		return
	}
	s.send(&out, label)
}

func (s *session) send(out *protocol.Out, label frames.Label) {
	if len(out.Packet) > packet.MaxLen {
		s.lose(drop.TooLarge, label)
		return
	}
	f := s.terminal.config.Pool.Get()
	f.Bytes = frames.AppendEthernet(f.Bytes, s.Self(), out.To, out.Packet)
	f.From, f.To, f.Via, f.Session, f.Label = s.Self(), out.To, out.Via, s.id, label
	if out.RateMbps != 0 || out.BelowFullPowerDB != 0 || out.Channel != packet.AnyChannel {
		s.tune(f, out)
	}
	if s.external != nil {
		s.external.address(f)
	}
	if out.TTL != 0 {
		f.IP().SetTTL(out.TTL)
	}
	switch config := &s.terminal.config; {
	case config.HandOver != nil:
		config.HandOver(f, s.Now()+max(out.Delay, 0))
	case out.Delay > 0:
		s.transmitAfter(out.Delay, f)
	default:
		config.Medium.Transmit(f)
	}
}

// Deliver filters no duplicates: that is the protocol's job, and what the results check.
func (s *session) Deliver(p packet.IP) {
	if !s.member {
		if s.id == frames.Unicast {
			s.terminal.handUp(p, frames.Radio0, cmp.Or(p.SrcNode(), s.Self()), s.Self())
		}
		return
	}
	whole, err := packet.ParseIP(p)
	if err != nil {
		s.lose(drop.Altered, labelOfBroken(p))
		return
	}
	p = whole
	id, ok := p.DataID()
	if !ok || id.Source == s.Self() {
		return
	}
	s.deliver(id, p, frames.AnyInterface, id.Source, packet.Broadcast)
}

// labelOfBroken reads what is left of the header of a packet whose lengths are wrong.
func labelOfBroken(p packet.IP) frames.Label {
	var header [64]byte
	copy(header[:], p)
	if id, isData := packet.IP(header[:]).DataID(); isData {
		return frames.Label{Kind: frames.Data, Data: id}
	}
	return frames.Label{}
}

func (s *session) Drop(reason drop.Reason, p packet.IP) {
	s.lose(reason, frames.LabelOf(p, s.setup.Group))
}

func (s *session) Decline(p packet.IP) {
	if label := frames.LabelOf(p, s.setup.Group); label.Kind == frames.Data {
		s.report(Report{Kind: Declined, Label: label})
	}
}

func (s *session) Count(counter string, amount uint32) {
	i := slices.Index(s.setup.Definition.Counters, counter)
	if i < 0 {
		panic(fmt.Sprintf("the protocol %s counts %q, which its Traits.Counters does not name", s.setup.Protocol, counter))
	}
	s.report(Report{Kind: Counted, Counter: uint8(i), Amount: amount})
}

func (s *session) Record(distribution string, value float64) {
	i := slices.Index(s.setup.Definition.Distributions, distribution)
	if i < 0 {
		panic(fmt.Sprintf("the protocol %s records %q, which its Traits.Distributions does not name", s.setup.Protocol, distribution))
	}
	if !CanRecord(value) {
		panic(fmt.Sprintf("the protocol %s records %v in %q, which holds only numbers within ±%v", s.setup.Protocol, value, distribution, largestRecorded))
	}
	s.report(Report{Kind: Recorded, Counter: uint8(i), Value: value})
}

func (s *session) lose(reason drop.Reason, label frames.Label) {
	s.report(Report{Kind: Dropped, Reason: reason, Label: label})
}

func (s *session) Purge(neighbour packet.Node) { s.report(Report{Kind: Purged, Peer: neighbour}) }

func (s *session) Note(event protocol.Event, peer packet.Node) {
	s.report(Report{Kind: Noted, Event: event, Peer: peer})
}

func (s *session) report(r Report) {
	r.Session, r.Terminal = s.id, s.Self()
	s.terminal.config.Medium.Report(r)
}

func (s *session) reportData(kind ReportKind, id packet.DataID, p packet.IP) {
	s.report(Report{Kind: kind, Label: frames.Label{Kind: frames.Data, Data: id}, Bytes: uint16(len(p)), Digest: frames.Digest(p)})
}

func (s *session) originate(p packet.IP) {
	defer s.blame()
	stamped, _ := packet.Stamp(s.terminal.stamped, p, s.nextSeq)
	if stamped == nil {
		s.lose(drop.Malformed, frames.Label{Kind: frames.Other})
		return
	}
	s.terminal.stamped = stamped
	if id, ok := stamped.DataID(); ok {
		s.nextSeq++
		s.reportData(Sent, id, stamped)
		s.protocol.Originate(stamped)
		s.watchState()
	}
}

// watchState looks at the protocol's state soon. State comes only from packets and joins, so a quiet terminal
// that holds none sets no timer.
func (s *session) watchState() {
	if !s.watching && !s.stateless {
		s.startWatching() // apart, so that the test is inlined
	}
}

func (s *session) startWatching() {
	s.watching = true
	s.stateCheck.Reset(stateInterval)
}

func (s *session) checkState() {
	defer s.blame()
	held := s.holdsState
	s.watching = false
	if holder, ok := s.protocol.(protocol.StateHolder); ok {
		s.holdsState = holder.HoldsForwardingState()
	} else {
		s.holdsState = s.protocol.State().Forwarding
	}
	switch {
	case s.holdsState && !held:
		s.report(Report{Kind: HoldsState})
	case held && !s.holdsState:
		s.report(Report{Kind: HoldsNoState})
	}
	if s.holdsState {
		s.watchState()
	}
}

func (s *session) setProgramMember(member bool) {
	if member == s.programMember {
		return
	}
	s.programMember = member
	if member {
		s.report(Report{Kind: ProgramJoined})
	} else {
		s.report(Report{Kind: ProgramLeft})
	}
	s.updateMembership()
}

func (s *session) updateMembership() {
	defer s.blame()
	was := s.member
	s.member = s.declaredMember || s.programMember
	switch {
	case s.member && !was:
		s.protocol.Join()
		s.watchState()
	case was && !s.member:
		s.protocol.Leave()
	}
}

func (s *session) receive(f *frames.Frame) {
	defer s.blame()
	s.heardOn = f.Interface
	s.protocol.Receive(incoming(f))
}

func (s *session) routesChanged() {
	defer s.blame()
	if rerouter, ok := s.protocol.(protocol.Rerouter); ok {
		rerouter.RoutesChanged()
	}
}

func (s *session) sharesControlWith(other *session) bool {
	a, b := s.setup, other.setup
	return a.Protocol == b.Protocol && a.Family() == b.Family() && a.AsPublished == b.AsPublished && bytes.Equal(a.Parameters, b.Parameters)
}

// shareControl passes a control frame on to the terminal's other sessions that it serves.
func (s *session) shareControl(f *frames.Frame) {
	for _, other := range s.terminal.sessions {
		if other != s && s.sharesControlWith(other) {
			other.receive(f)
		}
	}
}
