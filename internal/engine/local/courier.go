//go:build linux

package local

import (
	"time"

	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/engine/air0"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// worthAThread is how many frames take longer to send than another thread takes to wake.
	worthAThread = 16
	// mostWaiting is how many frames can gather behind a load that is away, before the loop waits for that.
	mostWaiting = 4096
	// longestDoubt is how far the clock can pass a delivery that may yet be refused. The results can undo only a recent one whole.
	longestDoubt = measure.RefusalTime / 4
)

// courier hands frames to programs. The kernel takes each all the way to its socket within the call that sends it, which in a
// large lab is two fifths of the work. So a large load goes on another thread.
type courier struct {
	// waiting is the loop's. So are refused and the times of sending in away, unless isAway.
	waiting, away load
	refused       []refusal
	isAway        bool
	back          chan struct{}
}

type load struct {
	bytes   []byte
	parcels []parcel
}

type parcel struct {
	to      *air0.Socket
	on      frames.Interface
	end     int // within the load's bytes
	receipt terminal.Receipt
	// due is when it reached its terminal, and sent when it had been handed to the kernel.
	due  time.Duration
	sent time.Duration
}

type refusal struct {
	at      packet.Node
	receipt terminal.Receipt
}

func (ld *load) add(to *air0.Socket, on frames.Interface, frame []byte, receipt terminal.Receipt, now time.Duration) {
	ld.bytes = append(ld.bytes, frame...)
	ld.parcels = append(ld.parcels, parcel{to: to, on: to.InterfaceFor(on, frame), end: len(ld.bytes), receipt: receipt, due: now})
}

// send queues all before it flushes any, so that a terminal's frames share a system call.
func (ld *load) send(origin time.Time) {
	start := 0
	for i := range ld.parcels {
		p := &ld.parcels[i]
		p.to.Deliver(p.on, ld.bytes[start:p.end], p.receipt)
		start = p.end
	}
	for i := range ld.parcels {
		p := &ld.parcels[i]
		p.to.Flush()
		p.sent = time.Since(origin)
	}
}

// flush returns once the programs have all that has come for them, and the medium knows of any refusals.
func (l *loop) flush() {
	c := &l.courier
	l.awaitCourier()
	c.waiting.send(l.origin)
	l.account(&c.waiting)
}

// dispatch is flush for the end of a turn, which need not wait.
func (l *loop) dispatch() {
	c := &l.courier
	if c.isAway && len(c.back) == 0 && len(c.waiting.parcels) < mostWaiting {
		return // Its return starts another turn.
	}
	if len(c.waiting.parcels) < worthAThread {
		l.flush()
		return
	}
	l.awaitCourier()
	c.waiting, c.away = c.away, c.waiting
	c.isAway = true
	origin := l.origin
	go func() {
		c.away.send(origin)
		c.back <- struct{}{}
		l.later(func() {})
	}()
}

// flushBefore must come before the clock moves to a time. A loop that is catching up would otherwise leave the courier far behind.
func (l *loop) flushBefore(at time.Duration) {
	c := &l.courier
	if c.isAway && at-c.away.parcels[0].due > longestDoubt {
		l.awaitCourier()
	}
	if len(c.waiting.parcels) > 0 && at-c.waiting.parcels[0].due > longestDoubt {
		l.flush()
	}
}

func (l *loop) awaitCourier() {
	c := &l.courier
	if !c.isAway {
		return
	}
	<-c.back
	c.isAway = false
	l.account(&c.away)
}

// account takes note of how a load fared, and empties it.
func (l *loop) account(ld *load) {
	for _, r := range l.courier.refused {
		l.engine.Medium.TakeBack(r.at, r.receipt)
	}
	l.courier.refused = l.courier.refused[:0]
	for i := 0; i < len(ld.parcels) && l.clock == nil; i++ {
		l.programsWaited(ld.parcels[i].due, ld.parcels[i].sent)
	}
	ld.bytes = ld.bytes[:0]
	ld.parcels = ld.parcels[:0]
}
