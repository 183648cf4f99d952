//go:build linux

package mediumserver

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// maxHeld bounds the frames of one terminal that wait for the clock. Reports have as much room again,
	// so that a packet that is dropped here still counts as sent.
	maxHeld = 2048
	// What comes too late is put off by whole steps. All at once, it would collide as it never should have.
	lateStep = time.Millisecond
)

// inbox takes what a sidecar says, and holds each frame and report until its time. It implements sidecarapi.Medium.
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

	held       []held
	head       int
	heldFrames int
	release    *clock.Timer
	// stateWanted has a function for each AskState that is unanswered.
	stateWanted []func(text []byte)
}

// held is a frame, or else a report.
type held struct {
	at     time.Duration
	frame  *frames.Frame
	report terminal.Report
}

func (in *inbox) restart(p *peer) {
	in.discard()
	in.peer, in.decoder.From, in.decoder.To = p, p.node, in
	in.resets++
	in.conduct = conduct{next: sidecarapi.Never}
	in.dated, in.release = 0, p.loop.queue.NewTimer(in.releaseDue)
}

func (in *inbox) discard() {
	for _, h := range in.held[in.head:] {
		if h.frame != nil {
			in.peer.loop.lose(h.frame.Session, drop.SlowTerminal, 1)
			in.peer.loop.pool.Put(h.frame)
		}
	}
	in.held, in.head, in.heldFrames = in.held[:0], 0, 0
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

func (in *inbox) At(t time.Duration) {
	if in.resets > 0 {
		return
	}
	p := in.peer
	if in.dated = t; t <= p.alarm.told {
		return
	}
	// The medium did not give this time: a program has sent something.
	in.dated = min(t, p.loop.pace.wall())
	p.loop.pace.relaxed = true
	p.loop.sidecarHandled(in.dated)
}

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
	q, ok := l.pace.answered(&in.peer.follower)
	if ok && in.resets == 0 {
		l.sidecarHandled(q.at)
		if in.peer.twin != nil && in.conduct != q.forecast {
			in.peer.dismissTwin(errUnforeseen)
		}
	}
	return ok
}

// countSaid notices at once when a bare terminal has a program after all, or its kernel answers a neighbour's.
func (in *inbox) countSaid() {
	if in.resets > 0 {
		return
	}
	if in.conduct.said++; in.peer.twin != nil && in.conduct.said > in.peer.twin.said {
		in.peer.dismissTwin(errUnforeseen)
	}
}

func (in *inbox) Transmit(f *frames.Frame) {
	in.countSaid()
	if l := in.peer.loop; in.heldFrames >= maxHeld {
		l.medium.Lose(f.From, f, drop.SlowTerminal)
	} else {
		in.heldFrames++
		in.hold(held{frame: l.pool.Clone(f)})
	}
}

func (in *inbox) Report(r terminal.Report) {
	in.countSaid()
	if len(in.held)-in.head >= 4*maxHeld {
		in.releaseFirst() // Early is better than never, for the count.
	}
	in.hold(held{report: r})
}

func (in *inbox) Reject(id frames.SessionID, why drop.Reason) { in.peer.loop.lose(id, why, 1) }

// Overrun counts against every running session, since nobody saw which the frames were for.
func (in *inbox) Overrun(frames uint32) {
	l := in.peer.loop
	l.lose(0, drop.SlowTerminal, int64(frames))
	for _, r := range l.running {
		r.drops[drop.SlowTerminal] += int64(frames)
	}
}

func (in *inbox) State(text []byte) bool {
	if len(in.stateWanted) == 0 {
		return false
	}
	in.stateWanted[0](slices.Clone(text))
	in.stateWanted = in.stateWanted[1:]
	return true
}

func (in *inbox) hold(h held) {
	l := in.peer.loop
	h.at = in.dated + l.pace.slackOf(&in.peer.follower)
	if late := l.queue.Now() - h.at; late > 0 {
		h.at += (late + lateStep - 1) / lateStep * lateStep
	}
	if h.frame != nil && h.at > in.dated && in.dated <= in.peer.alarm.told {
		if r := l.runOf(h.frame.Session); r != nil {
			r.timing.slack = max(r.timing.slack, h.at-in.dated)
			r.heldBack(in.dated, h.at)
		}
	}
	if in.held = append(in.held, h); len(in.held)-in.head == 1 {
		in.release.ResetAt(h.at)
	}
}

// releaseDue keeps the order in which things were said, whatever their times.
func (in *inbox) releaseDue() {
	for now := in.peer.loop.queue.Now(); in.head < len(in.held); in.releaseFirst() {
		if at := in.held[in.head].at; at > now {
			in.release.ResetAt(at)
			return
		}
	}
}

func (in *inbox) releaseFirst() {
	h, l := in.held[in.head], in.peer.loop
	if in.head++; 2*in.head >= len(in.held) {
		in.held, in.head = in.held[:copy(in.held, in.held[in.head:])], 0
	}
	if h.frame == nil {
		l.medium.Report(h.report)
		return
	}
	in.heldFrames--
	if id := h.frame.Session; id != 0 && l.medium.Session(id) == nil {
		l.pool.Put(h.frame)
	} else {
		l.medium.Transmit(h.frame)
	}
}
