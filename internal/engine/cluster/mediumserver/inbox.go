//go:build linux

package mediumserver

import (
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// inbox is the state of what a sidecar is saying.
type inbox struct {
	decoder sidecarapi.UpDecoder
	// partial is the start of a message.
	partial []byte
	// dated is the sidecar's time for what its programs are doing.
	dated time.Duration
	// stateWanted has a function for each AskState that is unanswered.
	stateWanted []func(text []byte)
}

// hear takes bytes from the sidecar, which are only lent.
func (p *peer) hear(b []byte) {
	if len(p.partial) > 0 {
		p.partial = append(p.partial, b...)
		b = p.partial
	}
	rest, err := p.decoder.Decode(b)
	p.partial = append(p.partial[:0], rest...)
	if err != nil {
		p.fail(err)
	}
}

// speaksOfThePast reports whether the sidecar has yet to hear that the clock has gone back to 0.
func (p *peer) speaksOfThePast() bool {
	return len(p.questions) > 0 && p.questions[0].state == obsolete
}

func (p *peer) Has(n packet.Node) bool { return p.loop.medium.Has(n) }

func (p *peer) At(t time.Duration) { p.dated = t }

func (p *peer) Done(next lockstep.Moment) bool {
	if len(p.questions) > 0 && p.questions[0].state == foretold {
		p.compare(p.questions[0].forecast, next)
	}
	pace := &p.loop.pace
	q, ok := pace.answered(&p.follower)
	if !ok || q.state == obsolete {
		return ok
	}
	p.loop.sidecarHandled(q.due)
	if p.mode == weaning && !p.owesProof(pace.asked) {
		p.mode = alone
	}
	if p.mode == alone && len(p.questions) == 0 { // Otherwise a later answer has a later word.
		p.alarm.set(next)
	}
	return true
}

func (p *peer) Transmit(f *frames.Frame, due lockstep.Moment) {
	l := p.loop
	if len(p.held) >= maxHeld {
		l.medium.Lose(f.From, f, drop.SlowTerminal)
		return
	}
	at := p.holdUntil(due, item{kind: protocolFrame, frame: l.pool.Clone(f)})
	if r := l.runOf(f.Session); r != nil {
		r.life.HeldBack(due.At, at)
	}
}

func (p *peer) Report(r terminal.Report, now lockstep.Moment) { p.holdReport(r, now) }

func (p *peer) Program(on frames.Interface, frame []byte) {
	if len(p.held) >= maxHeld {
		p.Overrun(1)
		return
	}
	p.holdOfPrograms(item{kind: programFrame, frame: p.loop.pool.OfProgram(p.node, on, frame)})
}

func (p *peer) ProgramMember(group netip.Addr, member bool) {
	switch {
	case p.speaksOfThePast(): // The sidecar says it again when a session starts.
	case len(p.held) >= 2*maxHeld:
		p.programJoined(group, member)
	default:
		p.holdOfPrograms(item{kind: programMember, group: group, member: member})
	}
}

func (p *peer) holdOfPrograms(what item) {
	l := p.loop
	l.pace.programs = true
	var at time.Duration
	if !p.speaksOfThePast() {
		at = min(p.dated, l.pace.wall())
		l.sidecarHandled(at)
	}
	p.holdInOrder(at, what)
}

func (p *peer) Checked(id sidecarapi.CheckID, result results.Check) {
	l := p.loop
	for _, r := range l.runs {
		if r.life != nil && r.life.ID() == id.Session {
			r.life.FinishCheck(id.Index, p.node, result)
			l.reportSoon()
		}
	}
}

func (p *peer) Reject(id frames.SessionID, why drop.Reason) { p.loop.lose(id, why) }

func (p *peer) Overrun(frames uint32) {
	p.loop.metrics.counts.lost[drop.SlowTerminal] += int64(frames)
	p.loop.medium.LoseUnread(frames)
}

// Refused waits until just after the delivery, whose report may still be held.
func (p *peer) Refused(receipt terminal.Receipt) {
	switch l := p.loop; {
	case p.speaksOfThePast():
	case receipt.At != l.queue.Now() || len(p.held) >= 2*maxHeld:
		l.medium.TakeBack(p.node, receipt)
	default:
		p.hold(item{kind: programRefusal, receipt: receipt}).Reset(time.Nanosecond)
	}
}

func (p *peer) State(text []byte) bool {
	if len(p.stateWanted) == 0 {
		return false
	}
	p.stateWanted[0](slices.Clone(text))
	p.stateWanted = p.stateWanted[1:]
	return true
}
