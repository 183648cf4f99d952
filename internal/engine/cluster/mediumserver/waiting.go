//go:build linux

package mediumserver

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
)

const (
	// maxHeld bounds the frames of one terminal that wait for the clock.
	maxHeld = 2048
	// What comes too late is put off by whole steps. All at once, it would collide as it never should have.
	lateStep = time.Millisecond
)

// waiting is what a terminal has done that the clock has yet to reach.
type waiting struct {
	held  map[*held]bool
	spare []*held
	// floor keeps in order what programs do, and what has been put off.
	floor time.Duration
	// stopped has the rank at which each session last stopped at the terminal. Frames that it had delayed go with it.
	stopped map[frames.SessionID]lockstep.Rank
}

type itemKind uint8

// The kinds of item, and the fields that each uses.
const (
	protocolFrame  itemKind = iota // frame, due
	protocolReport                 // report, due
	programFrame                   // frame
	programMember                  // group, member
	programRefusal                 // receipt
)

type item struct {
	kind    itemKind
	due     lockstep.Moment
	frame   *frames.Frame
	report  terminal.Report
	group   netip.Addr
	member  bool
	receipt terminal.Receipt
}

type held struct {
	item
	timer *clock.Timer
}

// holdUntil puts a protocol's action at its place among the medium's events, if that is still to come.
// It returns the time at which the action will take effect.
func (p *peer) holdUntil(due lockstep.Moment, what item) time.Duration {
	what.due = due
	if due.At < p.loop.queue.Now() {
		return p.holdInOrder(due.At, what)
	}
	lockstep.Schedule(p.loop.queue, p.hold(what), due)
	return due.At
}

func (p *peer) holdInOrder(at time.Duration, what item) time.Duration {
	late := max(p.loop.queue.Now()-at, 0)
	p.floor = max(at+(late+lateStep-1)/lateStep*lateStep, p.floor)
	p.hold(what).ResetAt(p.floor)
	return p.floor
}

// holdReport keeps a report in order with the frames of the same instant. One that is late is counted at once.
func (p *peer) holdReport(r terminal.Report, now lockstep.Moment) {
	if now.At != p.loop.queue.Now() || len(p.held) >= maxHeld {
		p.loop.medium.Report(r)
		return
	}
	p.holdUntil(now, item{kind: protocolReport, report: r})
}

// hold gives the timer that releases the item.
func (p *peer) hold(what item) *clock.Timer {
	var h *held
	if last := len(p.spare) - 1; last >= 0 {
		h = p.spare[last]
		p.spare = p.spare[:last]
	} else {
		h = new(held)
		h.timer = p.loop.queue.NewTimer(func() { p.release(h) })
	}
	h.item = what
	p.held[h] = true
	return h.timer
}

func (p *peer) takeOut(h *held) item {
	h.timer.Stop()
	delete(p.held, h)
	p.spare = append(p.spare, h)
	return h.item
}

func (p *peer) release(h *held) {
	what, queue := p.takeOut(h), p.loop.queue
	switch {
	case what.kind == programMember:
		p.programJoined(what.group, what.member)
	case what.kind == programRefusal:
		p.loop.medium.TakeBack(p.node, what.receipt)
	case what.kind == programFrame:
		p.programSent(what.frame.Interface, what.frame.Bytes)
		p.loop.pool.Put(what.frame)
	case what.due.IsImmediate() && what.due.At == queue.Now():
		lockstep.Perform(queue, what.due.Rank, func() { p.perform(&what) })
	default:
		p.perform(&what)
	}
}

func (p *peer) perform(what *item) {
	switch m, f := p.loop.medium, what.frame; {
	case what.kind == protocolReport:
		m.Report(what.report)
	case f.Session == 0:
		m.Transmit(f)
	case p.isWithdrawn(what) || !m.Works(p.node) || f.Session != frames.Unicast && m.Session(f.Session) == nil:
		p.loop.pool.Put(f)
	default:
		m.Transmit(f)
	}
}

func (p *peer) isWithdrawn(what *item) bool {
	return what.kind == protocolFrame && what.due.Rank.TakenBefore(p.stopped[what.frame.Session])
}

func (p *peer) discard() {
	for h := range p.held {
		what := p.takeOut(h)
		if what.frame == nil {
			continue
		}
		if !p.isWithdrawn(&what) {
			p.loop.lose(what.frame.Session, drop.SlowTerminal)
		}
		p.loop.pool.Put(what.frame)
	}
	p.waiting = waiting{held: map[*held]bool{}, stopped: map[frames.SessionID]lockstep.Rank{}}
}
