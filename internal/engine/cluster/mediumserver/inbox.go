//go:build linux

package mediumserver

import (
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// inbox takes what a sidecar says, and holds each frame until its time. It implements sidecarapi.Medium.
type inbox struct {
	peer    *peer
	decoder sidecarapi.UpDecoder
	// partial is the start of a message.
	partial []byte
	// resets counts those that the sidecar has yet to confirm. Until then it speaks of a clock that is gone.
	resets int
	// dated is the sidecar's time for what it is sending.
	dated time.Duration
	// conduct is the sidecar's since the last reset.
	conduct conduct

	// reportsAhead counts the reports that were taken from the twin, and that the sidecar has yet to repeat.
	reportsAhead int

	waiting

	// stateWanted has a function for each AskState that is unanswered.
	stateWanted []func(text []byte)
}

func (in *inbox) restart(p *peer) {
	in.discard()
	in.peer, in.decoder.From, in.decoder.To = p, p.node, in
	in.resets++
	in.conduct, in.reportsAhead, in.dated = conduct{next: sidecarapi.Never}, 0, 0
}

func (in *inbox) read() {
	p, buf := in.peer, in.peer.loop.buffer
	kept := copy(buf, in.partial)
	n, err := sidecarapi.TryRead(p.fd, buf[kept:])
	if n > 0 {
		var rest []byte
		rest, err = in.decoder.Decode(buf[:kept+n])
		in.partial = append(in.partial[:0], rest...)
	}
	if err != nil {
		p.fail(err)
	}
}

func (in *inbox) Has(n packet.Node) bool { return in.peer.loop.medium.Has(n) }

func (in *inbox) Reset() bool {
	in.resets--
	return in.resets >= 0
}

func (in *inbox) At(t time.Duration) { in.dated = t }

func (in *inbox) Next(t time.Duration) {
	if in.resets > 0 {
		return
	}
	if in.conduct.next = t; in.peer.twin == nil {
		in.peer.alarm.set(t)
	}
}

func (in *inbox) Done() bool {
	l := in.peer.loop
	q, ok := in.peer.answered()
	if ok && in.resets == 0 {
		l.sidecarHandled(q.due)
		if in.peer.twin != nil && in.conduct != q.forecast {
			in.peer.dismissTwin(errUnforeseen)
		}
	}
	return ok
}

// said reports whether a frame or a report is of the present clock. It notices at once a sidecar that says more than its twin.
func (in *inbox) said() (current bool) {
	if in.resets > 0 {
		return false
	}
	if in.conduct.said++; in.peer.twin != nil && in.conduct.said > in.peer.twin.said {
		in.peer.dismissTwin(errUnforeseen)
	}
	return true
}

func (in *inbox) Transmit(f *frames.Frame) {
	switch l := in.peer.loop; {
	case !in.said():
	case len(in.held) >= maxHeld:
		l.medium.Lose(f.From, f, drop.SlowTerminal)
	default:
		at := in.hold(in.dated, false, item{frame: l.pool.Clone(f)})
		if r := l.runOf(f.Session); r != nil {
			r.life.HeldBack(in.dated, at)
		}
	}
}

func (in *inbox) Report(r terminal.Report) {
	switch {
	case !in.said():
	case in.reportsAhead > 0:
		in.reportsAhead--
	default: // The clock is waiting at its time, unless the sidecar has been passed over.
		in.peer.loop.medium.Report(r)
	}
}

func (in *inbox) Program(frame []byte) {
	if l := in.peer.loop; len(in.held) >= maxHeld {
		in.Overrun(1)
	} else {
		in.holdOfPrograms(item{frame: l.pool.OfProgram(in.peer.node, frame), ofProgram: true})
	}
}

func (in *inbox) ProgramMember(group netip.Addr, member bool) {
	switch {
	case in.resets > 0: // The sidecar says it again when a session starts.
	case len(in.held) >= 2*maxHeld:
		in.peer.programJoined(group, member)
	default:
		in.holdOfPrograms(item{group: group, member: member})
	}
}

func (in *inbox) holdOfPrograms(what item) {
	l, at := in.peer.loop, time.Duration(0)
	if l.pace.programs = true; in.resets == 0 {
		at = min(in.dated, l.pace.wall())
		l.sidecarHandled(at)
	}
	in.hold(at, true, what)
}

func (in *inbox) Checked(id sidecarapi.CheckID, result results.Check) {
	l := in.peer.loop
	for _, r := range l.runs {
		if r.life != nil && r.life.ID() == id.Session {
			r.life.FinishCheck(id.Index, in.peer.node, result)
			l.reportSoon()
		}
	}
}

func (in *inbox) Reject(id frames.SessionID, why drop.Reason) { in.peer.loop.lose(id, why) }

func (in *inbox) Overrun(frames uint32) {
	l := in.peer.loop
	l.metrics.counts.lost[drop.SlowTerminal] += int64(frames)
	l.medium.LoseUnread(frames)
}

func (in *inbox) State(text []byte) bool {
	if len(in.stateWanted) == 0 {
		return false
	}
	in.stateWanted[0](slices.Clone(text))
	in.stateWanted = in.stateWanted[1:]
	return true
}
