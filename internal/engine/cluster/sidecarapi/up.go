package sidecarapi

import (
	"encoding/binary"
	"encoding/json"
	"hash/crc32"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/checks"
	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Up encodes what a sidecar says. Medium describes each message.
type Up struct{ Batch }

// At dates what programs do from here on.
func (u *Up) At(t time.Duration) { u.time(kindTime, t) }

// Done answers a Sync, and gives the moment of the earliest timer.
func (u *Up) Done(next lockstep.Moment) {
	u.begin(kindDone, momentLen)
	u.moment(next)
}

// Transmit copies a frame. One that its protocol has delayed is due ahead of the clock.
func (u *Up) Transmit(f *frames.Frame, due lockstep.Moment) {
	u.begin(kindFrame, momentLen+frameLen(f))
	u.moment(due)
	u.frame(f)
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// HandedUp gives a checksum of a frame that the protocols gave to programs. It serves only to compare a sidecar with its twin.
func (u *Up) HandedUp(on frames.Interface, frame []byte) {
	u.begin(kindHandedUp, 5)
	u.uint8(uint8(on))
	u.uint32(crc32.Checksum(frame, castagnoli))
}

// Report leaves out r.Terminal: the medium knows who is speaking.
func (u *Up) Report(r terminal.Report, now lockstep.Moment) {
	u.begin(kindReport, momentLen+28+labelLen)
	u.moment(now)
	u.uint8(uint8(r.Kind))
	u.uint32(uint32(r.Session))
	u.label(r.Label)
	u.uint16(r.Bytes)
	u.uint8(uint8(r.Reason))
	u.uint8(uint8(r.Event))
	u.uint16(uint16(r.Peer))
	u.uint8(r.Counter)
	u.uint32(r.Amount)
	u.uint32(r.Digest)
	u.float64(r.Value)
}

// Program passes on a frame from one of the interfaces.
func (u *Up) Program(on frames.Interface, frame []byte) { u.program(on, frame) }

// ProgramMember says whether any program is in a session's group.
func (u *Up) ProgramMember(group netip.Addr, member bool) { u.programMember(group, member) }

type checked struct {
	ID     CheckID
	Result results.Check
}

// CheckLog gives a check's output, in as many messages as that takes. It comes before Checked.
func (u *Up) CheckLog(id CheckID, text []byte) {
	const idLen = 8
	for piece := range slices.Chunk(text, MaxUp-idLen) {
		u.begin(kindCheckLog, idLen+len(piece))
		u.uint32(uint32(id.Session))
		u.uint32(uint32(id.Index))
		u.Bytes = append(u.Bytes, piece...)
	}
}

// Checked answers RunCheck.
func (u *Up) Checked(id CheckID, result results.Check) {
	before := len(u.Bytes)
	if appendJSON(&u.Batch, kindCheck, checked{id, result}); len(u.Bytes)-before > MaxUp {
		u.Bytes = u.Bytes[:before]
		brief := results.Check{Outcome: result.Outcome, ExitCode: result.ExitCode, Metrics: result.Metrics, Output: "(too long to send)"}
		appendJSON(&u.Batch, kindCheck, checked{id, brief})
	}
}

// Overrun counts frames that the sidecar was too slow to read from its programs.
func (u *Up) Overrun(frames uint32) {
	u.begin(kindOverrun, 4)
	u.uint32(frames)
}

// Refused takes back a delivery that radio0 did not take.
func (u *Up) Refused(receipt terminal.Receipt) {
	u.begin(kindRefused, 18)
	u.uint32(uint32(receipt.Session))
	u.uint16(uint16(receipt.Data.Source))
	u.uint16(receipt.Data.Seq)
	u.uint16(receipt.Bytes)
	u.Bytes = binary.BigEndian.AppendUint64(u.Bytes, uint64(receipt.At))
}

// State answers AskState. A state that is too long for a message loses its list and its detail.
func (u *Up) State(state protocol.State) {
	before := len(u.Bytes)
	if appendJSON(&u.Batch, kindState, state); len(u.Bytes)-before > MaxUp {
		u.Bytes, state.Downstream, state.Detail = u.Bytes[:before], nil, "too long to send"
		appendJSON(&u.Batch, kindState, state)
	}
}

// ParseState reads what Medium.State was given.
func ParseState(text []byte) (state protocol.State, err error) {
	err = json.Unmarshal(text, &state)
	return state, err
}

// Standing is what a medium makes of a message about what a sidecar's protocols did.
type Standing uint8

// The standings.
const (
	News     Standing = iota // it is taken
	Foretold                 // the twin said the same, so a frame is taken, but a report has been counted already
	Ignored
)

// Medium is all that a sidecar says, once it has been checked. Arguments are only lent.
// The methods that return ok say whether the message was expected.
type Medium interface {
	// Has reports whether the topology has a terminal with the number.
	Has(n packet.Node) bool
	// Vouch is given each frame, report and checksum of the protocols, as a whole message that has yet to be checked.
	Vouch(message []byte) Standing
	At(t time.Duration)
	// Done's next is lockstep.Never if the sidecar has no timer.
	Done(next lockstep.Moment) (ok bool)
	Transmit(f *frames.Frame, due lockstep.Moment)
	// Reject takes the place of Transmit for a frame that the core must not see.
	Reject(id frames.SessionID, why drop.Reason)
	Report(r terminal.Report, now lockstep.Moment)
	Program(on frames.Interface, frame []byte)
	ProgramMember(group netip.Addr, member bool)
	// CheckLog's index is not negative.
	CheckLog(id CheckID, text []byte)
	Checked(id CheckID, result results.Check)
	Overrun(frames uint32)
	Refused(receipt terminal.Receipt)
	// State is for ParseState.
	State(text []byte) (ok bool)
}

// UpDecoder turns a sidecar's bytes into calls. It trusts nothing in them: the terminal can speak only as itself.
type UpDecoder struct {
	From  packet.Node
	To    Medium
	frame frames.Frame
}

// Decode makes the call of each whole message at the start of stream, and returns the bytes that are left.
func (d *UpDecoder) Decode(stream []byte) (rest []byte, err error) {
	return split(stream, MaxUp, d.message)
}

func (d *UpDecoder) message(k kind, r body) (ok bool) {
	switch k {
	case kindFrame:
		due := r.moment()
		ok = r.frame(&d.frame)
		if ok && d.To.Vouch(r.message) != Ignored && d.admit(&d.frame) {
			d.To.Transmit(&d.frame, due)
		}
	case kindHandedUp:
		r.uint8()
		r.uint32()
		ok = r.whole()
		if ok {
			d.To.Vouch(r.message)
		}
	case kindProgram:
		on := frames.Interface(r.uint8())
		d.frame = frames.Frame{Bytes: r.rest()}
		if d.admit(&d.frame) {
			d.To.Program(on, d.frame.Bytes)
		}
		return true
	case kindProgramMember:
		group, member, ok := r.programMember()
		if ok {
			d.To.ProgramMember(group, member)
		}
		return ok
	case kindCheckLog:
		id := CheckID{Session: r.session(), Index: int(r.uint32() & math.MaxInt32)}
		text := r.rest()
		ok = r.whole()
		if ok {
			d.To.CheckLog(id, text)
		}
	case kindCheck:
		var c checked
		if ok = json.Unmarshal(r.rest(), &c) == nil; ok {
			d.To.Checked(c.ID, checks.Vetted(c.Result))
		}
	case kindReport:
		return d.report(r)
	case kindTime:
		if t := r.time(); r.whole() {
			d.To.At(t)
			return true
		}
	case kindOverrun:
		if frames := r.uint32(); r.whole() {
			d.To.Overrun(frames)
			return true
		}
	case kindRefused:
		receipt := terminal.Receipt{Session: r.session(), Data: packet.DataID{Source: r.node(), Seq: r.uint16()}, Bytes: r.uint16(), At: r.time()}
		ok = r.whole()
		if ok && d.knownSource(frames.Label{Kind: frames.Data, Data: receipt.Data}) {
			d.To.Refused(receipt)
		}
	case kindDone:
		next := r.moment()
		return r.whole() && d.To.Done(next)
	case kindState:
		return d.To.State(r.rest())
	}
	return ok
}

// admit goes by a frame's own bytes for its sender and addressee, and rejects one that the core must not see.
func (d *UpDecoder) admit(f *frames.Frame) bool {
	if !trim(f) {
		d.To.Reject(f.Session, drop.Malformed)
		return false
	}
	f.From, f.To = d.From, packet.MAC(f.Bytes).Node()
	f.Signal = 0 // Only the radio gives one.
	sender := packet.MAC(f.Bytes[6:]).Node()
	ownChoice := f.Session == 0 && sender == packet.NoNode // A program has given its card an address.
	var within frames.Label
	if f.Session == 0 {
		f.Label = frames.Label{Kind: frames.Other}
	} else if id, isData := f.IP().DataID(); isData {
		within = frames.Label{Kind: frames.Data, Data: id}
	}
	switch {
	case len(f.Bytes) > frames.EthernetHeaderLen+packet.MaxLen:
		d.To.Reject(f.Session, drop.TooLarge)
	case sender != d.From && !ownChoice || !d.knownSource(f.Label) || !d.knownSource(within):
		d.To.Reject(f.Session, drop.ForeignSource)
	default:
		return true
	}
	return false
}

// knownSource keeps made-up sources from taking memory in the meter and in other terminals.
func (d *UpDecoder) knownSource(l frames.Label) bool {
	return l.Kind != frames.Data || l.Data.Source == packet.BaseStation || d.To.Has(l.Data.Source)
}

func (d *UpDecoder) report(r body) bool {
	now := r.moment()
	report := terminal.Report{
		Terminal: d.From, Kind: terminal.ReportKind(r.uint8()), Session: r.session(), Label: r.label(), Bytes: r.uint16(),
		Reason: drop.Reason(r.uint8()), Event: protocol.Event(r.uint8()), Peer: r.node(), Counter: r.uint8(), Amount: r.uint32(),
		Digest: r.uint32(), Value: r.float64(),
	}
	aboutData := report.Kind == terminal.Sent || report.Kind == terminal.Delivered || report.Kind == terminal.Declined
	switch {
	case !r.whole(), report.Kind >= terminal.ReportKinds, report.Label.Kind > frames.Other,
		report.Reason >= drop.Reasons, !report.Event.Valid(), !terminal.CanRecord(report.Value),
		aboutData && report.Label.Kind != frames.Data,
		report.Kind == terminal.Sent && report.Label.Data.Source != d.From:
		return false
	case d.To.Vouch(r.message) != News:
	case d.knownSource(report.Label): // An honest terminal can name a source that was just removed.
		if report.Peer != packet.BaseStation && !d.To.Has(report.Peer) {
			report.Peer = packet.NoNode
		}
		d.To.Report(report, now)
	}
	return true
}
