//go:build linux

package mediumserver

import (
	"net/netip"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
)

const (
	// maxHeld bounds the frames of one terminal that wait for the clock.
	maxHeld = 2048
	// What comes too late is put off by whole steps. All at once, it would collide as it never should have.
	lateStep = time.Millisecond
)

// waiting is what a sidecar has said that the clock has yet to reach.
type waiting struct {
	held  map[*held]bool
	spare []*held
	// floor keeps in order what programs do, and what has been put off.
	floor time.Duration
}

// item is a protocol's frame, a program's frame, or else a program's join or leave.
type item struct {
	frame     *frames.Frame
	ofProgram bool
	group     netip.Addr
	member    bool
}

type held struct {
	item
	timer *clock.Timer
}

// hold returns the time at which the item will take effect.
func (in *inbox) hold(at time.Duration, inOrder bool, what item) time.Duration {
	queue := in.peer.loop.queue
	if late := queue.Now() - at; late > 0 || inOrder {
		at = max(at+(max(late, 0)+lateStep-1)/lateStep*lateStep, in.floor)
		in.floor = at
	}
	var h *held
	if last := len(in.spare) - 1; last >= 0 {
		h, in.spare = in.spare[last], in.spare[:last]
	} else {
		h = new(held)
		h.timer = queue.NewTimer(func() { in.release(h) })
	}
	h.item, in.held[h] = what, true
	h.timer.ResetAt(at)
	return at
}

func (in *inbox) takeOut(h *held) item {
	h.timer.Stop()
	delete(in.held, h)
	in.spare = append(in.spare, h)
	return h.item
}

func (in *inbox) release(h *held) {
	p, what := in.peer, in.takeOut(h)
	switch m, f := p.loop.medium, what.frame; {
	case f == nil:
		p.programJoined(what.group, what.member)
	case what.ofProgram:
		p.programSent(f.Bytes)
		p.loop.pool.Put(f)
	case f.Session == 0 || m.Works(p.node) && (f.Session == frames.Unicast || m.Session(f.Session) != nil):
		m.Transmit(f)
	default:
		p.loop.pool.Put(f)
	}
}

// withdraw drops the frames of a session that has stopped at the terminal.
func (in *inbox) withdraw(id frames.SessionID) {
	for h := range in.held {
		if h.frame != nil && h.frame.Session == id {
			in.peer.loop.pool.Put(in.takeOut(h).frame)
		}
	}
}

func (in *inbox) discard() {
	for h := range in.held {
		if f := in.takeOut(h).frame; f != nil {
			in.peer.loop.lose(f.Session, drop.SlowTerminal)
			in.peer.loop.pool.Put(f)
		}
	}
	in.waiting = waiting{held: map[*held]bool{}}
}
