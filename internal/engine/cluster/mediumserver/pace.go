//go:build linux

package mediumserver

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
)

// The medium does not let its clock pass a moment at which a sidecar, or the operator, may have something to send. So the
// time that a stream takes makes the emulation late, but does not change what happens in it.

// waitStep is the most that one turn of the loop adds to a follower's delay, so that none pays for a pause of the medium's own.
const waitStep = 50 * time.Millisecond

// tuning is what tests vary, to show the same behaviour on any machine.
type tuning struct {
	// patience is how long a lab with programs waits for one answer before it goes on without.
	patience time.Duration
	// silence is how long a follower can owe an answer before it is cut off.
	silence time.Duration
	// twinRoom is the bytes that the twins may hold between them, once the heap is larger than that.
	twinRoom uint64
}

var realTime = tuning{patience: 250 * time.Millisecond, silence: 10 * time.Second, twinRoom: 128 << 20}

// pacer says how far the topology's clock may go.
type pacer struct {
	tuning
	// uptime is the wall clock.
	uptime func() time.Duration
	// origin is the uptime at which the topology's clock was, or will be, 0.
	origin time.Duration
	// programs says that the lab has some. Without them nothing is harmed by waiting.
	programs bool
	// owing are exactly the followers that have questions. No event at or after horizon may happen.
	owing   []*follower
	horizon lockstep.Moment
	// asked counts the questions ever put.
	asked uint64
	// awake is the uptime less the medium's own pauses, as of the uptime awakeAt.
	awake, awakeAt time.Duration
}

// follower is a program whose clock follows the medium's.
type follower struct {
	// questions are the batches that it has not answered, oldest first. Only the last can be forming.
	questions []question
	// cutOff ends its stream.
	cutOff func()
}

// question is a batch of messages that calls for one answer.
type question struct {
	state questionState
	// number is its place among all that the pacer has asked.
	number uint64
	// due is when the follower should have handled the batch. The clock waits for the answer at holds, which can be Never.
	due   time.Duration
	holds lockstep.Moment
	since time.Duration // the pacer's awake
	// forecast is set if it is foretold.
	forecast forecast
}

type questionState uint8

const (
	forming  questionState = iota // more can be added to the batch
	sent                          // its answer is taken at the follower's word
	foretold                      // its answer must be what the terminal's twin gave
	obsolete                      // its answer is about a clock that is gone
)

// wall is what the topology's clock would read if the medium were never late.
func (p *pacer) wall() time.Duration { return p.wallAt(p.uptime()) }

func (p *pacer) wallAt(uptime time.Duration) time.Duration { return max(uptime-p.origin, 0) }

// until is the real time left before a time on the topology's clock.
func (p *pacer) until(at time.Duration) time.Duration { return at - (p.uptime() - p.origin) }

// restart puts the clock back to 0, where it rests for a lead-in.
func (p *pacer) restart(leadIn time.Duration) {
	p.origin = p.uptime() + leadIn
	for _, f := range p.owing {
		for i := range f.questions {
			f.questions[i].due = 0
			f.questions[i].holds = lockstep.StartOf(0)
		}
	}
	p.findHorizon()
}

// ask notes that a follower is being told something that it must answer.
func (p *pacer) ask(f *follower, due time.Duration, holds lockstep.Moment) {
	if len(f.questions) == 0 {
		p.owing = append(p.owing, f)
	}
	if f.forming() == nil {
		p.asked++
		f.questions = append(f.questions, question{number: p.asked, due: due, holds: holds, since: p.awake})
	}
	q := f.forming()
	q.due = min(q.due, due)
	q.holds = lockstep.Earlier(q.holds, holds)
	if !p.passesOver(f) {
		p.horizon = lockstep.Earlier(p.horizon, holds)
	}
}

// forming is the question that has yet to be sent, or nil.
func (f *follower) forming() *question {
	last := len(f.questions) - 1
	if last < 0 || f.questions[last].state != forming {
		return nil
	}
	return &f.questions[last]
}

// answered takes a follower's oldest question. ok is false if it had been sent none.
func (p *pacer) answered(f *follower) (q question, ok bool) {
	if len(f.questions) == 0 || f.questions[0].state == forming {
		return question{}, false
	}
	q = f.questions[0]
	f.questions = slices.Delete(f.questions, 0, 1)
	if len(f.questions) == 0 {
		p.forget(f)
	}
	return q, true
}

// forget waits no longer for any of a follower's answers.
func (p *pacer) forget(f *follower) {
	f.questions = f.questions[:0]
	p.owing = slices.DeleteFunc(p.owing, func(other *follower) bool { return other == f })
}

// delay is how long a follower has owed an answer.
func (p *pacer) delay(f *follower) time.Duration {
	if len(f.questions) == 0 {
		return 0
	}
	return p.awake - f.questions[0].since
}

func (p *pacer) passesOver(f *follower) bool { return p.programs && p.delay(f) > p.patience }

// findHorizon takes the answers so far into account.
func (p *pacer) findHorizon() {
	p.horizon = lockstep.Never
	for _, f := range p.owing {
		if p.passesOver(f) {
			continue
		}
		for i := range f.questions {
			p.horizon = lockstep.Earlier(p.horizon, f.questions[i].holds)
		}
	}
}

// tick begins a turn of the loop, and cuts off the followers that have stopped answering.
func (p *pacer) tick() {
	now := p.uptime()
	p.awake += min(now-p.awakeAt, waitStep)
	p.awakeAt = now
	var silent []*follower
	for _, f := range p.owing {
		if p.delay(f) > p.silence {
			silent = append(silent, f)
		}
	}
	for _, f := range silent {
		f.cutOff()
	}
}
