package terminal

import (
	"math/rand/v2"
	"time"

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
	id       packet.SessionID
	nextSeq  uint16

	overhears, stateless, stopped         bool
	member, declaredMember, programMember bool
	watching, holdsState                  bool
	stateCheck                            clock.Timer

	random rand.Rand
	source rand.PCG

	info *protocol.Session
}

func (s *session) Self() packet.Node          { return s.terminal.config.Node }
func (s *session) Session() *protocol.Session { return s.info }
func (s *session) Rand() *rand.Rand           { return &s.random }
func (s *session) Wired() *wired.Network      { return s.terminal.wired }

func (s *session) Send(out protocol.Out) {
	if id, isData := out.Packet.DataID(); isData {
		out.Label = packet.Label{Kind: packet.Data, Data: id}
	}
	if len(out.Packet) > packet.MaxPayload {
		s.Drop(drop.TooLarge, out.Label)
		return
	}
	f := s.terminal.config.Pool.Get()
	f.Bytes = packet.AppendEthernet(f.Bytes, s.Self(), out.To, out.Packet)
	f.From, f.To, f.Via, f.Session, f.Label = s.Self(), out.To, out.Via, s.id, out.Label
	if out.TTL != 0 {
		f.IP().SetTTL(out.TTL)
	}
	if out.Delay > 0 {
		s.transmitAfter(out.Delay, f)
		return
	}
	s.terminal.config.Medium.Transmit(f)
}

// Deliver filters no duplicates: that is the protocol's job, and what the results check.
func (s *session) Deliver(p packet.IP) {
	if !s.member {
		return
	}
	id, ok := p.DataID()
	if !ok || id.Source == s.Self() {
		return
	}
	s.reportData(Delivered, id, p)
	if s.terminal.config.Programs != nil {
		s.terminal.handUp(p, id.Source)
	}
}

func (s *session) Drop(reason drop.Reason, label packet.Label) {
	s.report(Report{Kind: Dropped, Reason: reason, Label: label})
}

func (s *session) Note(event protocol.Event, peer packet.Node) {
	s.report(Report{Kind: Noted, Event: event, Peer: peer})
}

func (s *session) report(r Report) {
	r.Session, r.Terminal = s.id, s.Self()
	s.terminal.config.Medium.Report(r)
}

func (s *session) reportData(kind ReportKind, id packet.DataID, p packet.IP) {
	s.report(Report{Kind: kind, Label: packet.Label{Kind: packet.Data, Data: id}, Bytes: uint16(len(p))})
}

func (s *session) originate(p packet.IP) {
	stamped, _ := packet.Stamp(s.terminal.stamped, p, s.nextSeq)
	if stamped == nil {
		s.Drop(drop.Malformed, packet.Label{Kind: packet.Other})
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

// watchState looks at the protocol's state soon. State comes only from packets, so a quiet terminal
// that holds none sets no timer.
func (s *session) watchState() {
	if !s.watching && !s.stateless {
		s.watching = true
		s.stateCheck.Reset(stateInterval)
	}
}

func (s *session) checkState() {
	held := s.holdsState
	s.watching, s.holdsState = false, s.protocol.State().Forwarding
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
	was := s.member
	s.member = s.declaredMember || s.programMember
	switch {
	case s.member && !was:
		s.protocol.Join()
	case was && !s.member:
		s.protocol.Leave()
	}
}
