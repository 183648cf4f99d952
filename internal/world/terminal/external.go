package terminal

import (
	"encoding/binary"
	"hash/crc64"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// remembered is the least time for which a terminal can recognise a packet that its router forwards.
	remembered = 10 * time.Second
	// decisionTime is how long a router has to forward a packet before it counts as having chosen not to.
	decisionTime = time.Second
	// declaredTTL lets routers forward the packets of a declared source.
	declaredTTL = 255
)

// external stands in for a protocol where the user's programs forward. It passes every frame on unchanged but
// for the packet's number, which programs do not see and which it puts back when they send the packet on.
type external struct {
	protocol.Base
	*session
	heard, forwarded kit.Seen
	// known has the packets that were lately heard or sent, by fingerprint. older is the generation before it.
	known, older map[fingerprint]sighting
	knownSince   time.Duration
	// undecided are the packets first heard within decisionTime, in order.
	undecided []undecided
	decide    *clock.Timer
	// exit is that of the packet that is being sent.
	exit exit
}

// fingerprint is what a router leaves unchanged. identification tells apart IPv4 packets with equal contents.
type fingerprint struct {
	source         packet.Node
	contents       uint64
	identification uint16
}

type sighting struct {
	seq uint16
	ttl uint8
}

type undecided struct {
	id  packet.DataID
	due time.Duration
}

func newExternal(s *session) *external {
	e := &external{session: s, known: map[fingerprint]sighting{}, knownSince: s.Now()}
	e.decide = s.NewTimer(e.declineOverdue)
	return e
}

// externalFor is the session in which a router's own message counts: the first of its family, or else the first.
func (t *Terminal) externalFor(family packet.Family) (found *session) {
	for _, s := range t.sessions {
		if s.external != nil && (found == nil || found.setup.Family() != family && s.setup.Family() == family) {
			found = s
		}
	}
	return found
}

// fingerprints gives the exact one, and one for a router that has written a new Identification.
func fingerprints(p packet.IP) (exact, loose fingerprint) {
	loose = fingerprint{source: p.SrcNode(), contents: crc64.Checksum(p.Payload(), crc64.MakeTable(crc64.ECMA))}
	if p.Family() == packet.IPv6 {
		return loose, loose
	}
	const offsetBits = 0x1fff
	loose.contents += uint64(binary.BigEndian.Uint16(p[6:]) & offsetBits)
	exact = loose
	exact.contents, exact.identification = ^exact.contents, binary.BigEndian.Uint16(p[4:])
	return exact, loose
}

func (e *external) remember(p packet.IP, seq uint16) {
	if now := e.Now(); now-e.knownSince > remembered {
		e.known, e.older, e.knownSince = map[fingerprint]sighting{}, e.known, now
	}
	exact, loose := fingerprints(p)
	e.known[exact] = sighting{seq, p.TTL()}
	e.known[loose] = e.known[exact]
}

func (e *external) recall(p packet.IP) (sighting, bool) {
	exact, loose := fingerprints(p)
	for _, key := range [...]fingerprint{exact, loose} {
		for _, generation := range [...]map[fingerprint]sighting{e.known, e.older} {
			if seen, ok := generation[key]; ok {
				return seen, true
			}
		}
	}
	return sighting{}, false
}

// programSent takes a packet for the group. It reports false for another terminal's that this one never heard.
func (e *external) programSent(p packet.IP, by exit) bool {
	seen, known := e.recall(p)
	// A program may send the same bytes again, but a router that repeats its own terminal's packet changes the TTL.
	if p.SrcNode() == e.Self() && (!known || seen.ttl == p.TTL()) {
		e.remember(p, e.nextSeq)
		e.exit = by
		e.originate(p)
		return true
	}
	if !known {
		return false
	}
	stamped, ok := packet.Stamp(e.terminal.stamped, p, seen.seq)
	if ok {
		id := packet.DataID{Source: p.SrcNode(), Seq: seen.seq}
		e.terminal.stamped = stamped
		e.forwarded.Add(id, e.Now())
		e.pass(stamped, by, frames.Label{Kind: frames.Data, Data: id})
	}
	return ok
}

// pass sends a program's packet the way that the program did.
func (e *external) pass(p packet.IP, by exit, label frames.Label) {
	e.exit = by
	e.send(&protocol.Out{Packet: p, To: by.to.Node()}, label)
}

// address keeps the interface, and an address that a program has given its card, for the medium to follow.
func (e *external) address(f *frames.Frame) {
	f.Interface = e.exit.on
	if f.To == packet.NoNode {
		copy(f.Bytes, e.exit.to[:])
	}
}

// makeDistinct gives a declared source's packet contents of its own, since a router may tell duplicates by those.
func (e *external) makeDistinct(p packet.IP) {
	var number [2]byte
	binary.LittleEndian.PutUint16(number[:], e.nextSeq)
	copy(frames.StreamPayload(p), number[:])
	frames.SealStream(p)
	p.SetTTL(declaredTTL)
	e.exit = exit{frames.AnyInterface, packet.Broadcast.MAC()}
	e.remember(p, e.nextSeq)
}

// Originate sends the first hop.
func (e *external) Originate(p packet.IP) {
	e.Send(protocol.Out{Packet: p, To: e.exit.to.Node()})
}

// Receive hands up every copy, as a real radio would.
func (e *external) Receive(in protocol.In) {
	if in.Via == packet.Wire && e.heardOn != frames.Radio0 && in.Packet.Dst().IsMulticast() {
		in.To = packet.Broadcast
	}
	id, isData := in.Packet.DataID()
	if !isData || in.Packet.Dst() != e.setup.Group {
		e.terminal.handUp(in.Packet, e.heardOn, in.From, in.To)
		return
	}
	first := false
	if id.Source != e.Self() {
		e.remember(in.Packet, id.Seq)
		first = e.heard.Add(id, e.Now())
	}
	if first {
		e.awaitDecision(id)
	}
	if first && e.member {
		e.deliver(id, in.Packet, e.heardOn, in.From, in.To)
	} else {
		e.terminal.handUpData(in.Packet, e.heardOn, in.From, in.To)
	}
}

func (e *external) awaitDecision(id packet.DataID) {
	e.undecided = append(e.undecided, undecided{id, e.Now() + decisionTime})
	if !e.decide.Running() {
		e.decide.ResetAt(e.undecided[0].due)
	}
}

func (e *external) declineOverdue() {
	for ; len(e.undecided) > 0 && e.undecided[0].due <= e.Now(); e.undecided = e.undecided[1:] {
		if id := e.undecided[0].id; !e.forwarded.Has(id, e.Now()) {
			e.report(Report{Kind: Declined, Label: frames.Label{Kind: frames.Data, Data: id}})
		}
	}
	if len(e.undecided) > 0 {
		e.decide.ResetAt(e.undecided[0].due)
	}
}
