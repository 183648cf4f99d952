//go:build linux

package mediumserver

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// The medium does not let its clock pass a time at which a sidecar, or the operator, may have something to send. So the
// time that a stream takes makes the emulation late, but does not change what happens in it.

// waitStep is the most that one turn of the loop adds to a follower's delay, so that none pays for a pause of the medium's own.
const waitStep = 50 * time.Millisecond

// tuning is what tests vary, to show the same behaviour on any machine.
type tuning struct {
	// speed is how many times faster than real time the topology's clock runs.
	speed time.Duration
	// patience is how long a lab with programs waits for one answer before it goes on without.
	patience time.Duration
	// silence is how long a follower can owe an answer before it is cut off.
	silence time.Duration
	// twinHeap is the live heap, in bytes, beyond which twins are given up. 0 is no bound.
	twinHeap uint64
}

var realTime = tuning{speed: 1, patience: 250 * time.Millisecond, silence: 10 * time.Second, twinHeap: 128 << 20}

// pacer says how far the topology's clock may go.
type pacer struct {
	tuning
	started time.Time
	// origin is the uptime at which the topology's clock was, or will be, 0.
	origin time.Duration
	// programs says that the lab has some. Without them nothing is harmed by waiting.
	programs bool
	// owing are the followers with questions to answer. The clock may not pass horizon.
	owing   []*follower
	horizon time.Duration
	// awake is the uptime less the medium's own pauses, as of the uptime awakeAt.
	awake, awakeAt time.Duration
}

// follower is a program whose clock follows the medium's.
type follower struct {
	// questions are the batches that it has not answered. If open, the last has yet to be sent.
	questions    []question
	open, listed bool
	// cutOff ends its stream.
	cutOff func()
}

type question struct {
	// due is when the follower should have handled the batch. The clock waits for the answer at holds, which can be Never.
	due, holds time.Duration
	asked      time.Duration // the pacer's awake
	forecast   conduct       // of the terminal's twin, if it has one
}

func (p *pacer) uptime() time.Duration { return time.Since(p.started) }

// wall is what the topology's clock would read if the medium were never late.
func (p *pacer) wall() time.Duration { return p.wallAt(p.uptime()) }

func (p *pacer) wallAt(uptime time.Duration) time.Duration { return max(uptime-p.origin, 0) * p.speed }

// until is the real time left before a time on the topology's clock.
func (p *pacer) until(at time.Duration) time.Duration { return at/p.speed - (p.uptime() - p.origin) }

// restart puts the clock back to 0, where it rests for a lead-in.
func (p *pacer) restart(leadIn time.Duration) {
	p.origin = p.uptime() + leadIn
	for _, f := range p.owing {
		for i := range f.questions {
			f.questions[i].due, f.questions[i].holds = 0, 0
		}
	}
	p.findHorizon()
}

// ask notes that a follower is being told something that it must answer.
func (p *pacer) ask(f *follower, due, holds time.Duration) {
	if !f.open {
		f.open, f.questions = true, append(f.questions, question{due: due, holds: holds, asked: p.awake})
	}
	q := &f.questions[len(f.questions)-1]
	q.due, q.holds = min(q.due, due), min(q.holds, holds)
	if !f.listed {
		f.listed, p.owing = true, append(p.owing, f)
	}
	if !p.passesOver(f) {
		p.horizon = min(p.horizon, holds)
	}
}

// answered takes a follower's oldest question. ok is false if it had none.
func (f *follower) answered() (q question, ok bool) {
	if len(f.questions) == 0 || len(f.questions) == 1 && f.open {
		return question{}, false
	}
	q = f.questions[0]
	f.questions = slices.Delete(f.questions, 0, 1)
	return q, true
}

func (f *follower) forget() { f.questions, f.open = nil, false }

// delay is how long a follower has owed an answer.
func (p *pacer) delay(f *follower) time.Duration {
	if len(f.questions) == 0 {
		return 0
	}
	return p.awake - f.questions[0].asked
}

func (p *pacer) passesOver(f *follower) bool { return p.programs && p.delay(f) > p.patience }

// findHorizon takes the answers so far into account.
func (p *pacer) findHorizon() {
	p.horizon = sidecarapi.Never
	p.owing = slices.DeleteFunc(p.owing, func(f *follower) bool {
		if !p.passesOver(f) {
			for i := range f.questions {
				p.horizon = min(p.horizon, f.questions[i].holds)
			}
		}
		f.listed = len(f.questions) > 0
		return !f.listed
	})
}

// tick begins a turn of the loop, and cuts off the followers that have stopped answering.
func (p *pacer) tick() {
	now := p.uptime()
	p.awake, p.awakeAt = p.awake+min(now-p.awakeAt, waitStep), now
	for i := 0; i < len(p.owing); i++ { //nolint:intrange // Cutting one off can add others.
		if f := p.owing[i]; p.delay(f) > p.silence {
			f.cutOff()
		}
	}
}
