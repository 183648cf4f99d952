//go:build linux

package mediumserver

import (
	"math/bits"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
)

// The medium does not run ahead of a sidecar, or the operator, that may yet react to something. So the
// time that a stream takes makes the emulation late, but does not change what happens in it.
const (
	// A relaxed medium that is late lets a reaction take effect a little after its cause, and need not wait
	// so soon. That slack is a quarter of the lateness, in doublings of leastSlack.
	leastSlack, lagPerSlack = 500 * time.Microsecond, 4
	// Any slack makes a run differ from the embedded one, as another seed would. So the medium
	// relaxes only once programs have joined in, a run is strained, or it has been this far behind for this long.
	farBehind, longBehind = 20 * time.Millisecond, 500 * time.Millisecond
	// A wait for an answer is free for so long: less, when far behind, than slack wins back. The rest
	// comes out of the follower's credit, which grows back by a twentieth of the time that passes.
	grace, graceWhenBehind = 10 * time.Millisecond, 500 * time.Microsecond
	refillDivisor          = 20
	// waitStep is the most that one wait counts for, so that none pays for a pause of the medium's own.
	waitStep = 5 * time.Millisecond
)

// tuning is what tests vary, to show the same behaviour on any machine.
type tuning struct {
	// speed is how many times faster than real time the topology's clock runs.
	speed              time.Duration
	minSlack, maxSlack time.Duration
	// patience is a follower's full credit, and the longest wait for one answer.
	patience time.Duration
	// silence is how long a follower that is no longer waited for can owe an answer, before it is cut off.
	silence time.Duration
	// twinHeap is the live heap, in bytes, beyond which twins are given up. 0 is no bound.
	twinHeap uint64
}

var realTime = tuning{speed: 1, maxSlack: 2 * time.Millisecond, patience: 250 * time.Millisecond, silence: 5 * time.Second, twinHeap: 128 << 20}

// pacer says how far the topology's clock may go.
type pacer struct {
	tuning
	started time.Time
	// origin is the uptime at which the topology's clock was, or will be, 0.
	origin time.Duration
	// slack is for the questions that are asked now.
	slack   time.Duration
	relaxed bool
	// behindSince is the uptime from which every event has been farBehind, or 0.
	behindSince time.Duration
	// owing are the followers with questions to answer. blocker's is the first to bind, at horizon.
	owing   []*follower
	blocker *follower
	horizon time.Duration
	// waited is the time spent waiting for answers, in all.
	waited time.Duration
}

// follower is a program whose clock follows the medium's.
type follower struct {
	// questions are the batches that it has not answered. If open, the last has yet to be sent.
	questions []question
	open      bool
	listed    bool
	// An excused follower is not waited for.
	excused bool
	// spent is the credit that it had used at the uptime spentAt.
	spent, spentAt time.Duration
}

type question struct {
	// What comes of it is dated at or later, and takes effect after slack.
	at, slack      time.Duration
	uptime, waited time.Duration // the pacer's, when it was asked
	forecast       conduct       // of the terminal's twin, if it has one
}

func (p *pacer) uptime() time.Duration { return time.Since(p.started) }

// wall is what the topology's clock would read if the medium were never late.
func (p *pacer) wall() time.Duration { return p.wallAt(p.uptime()) }

func (p *pacer) wallAt(uptime time.Duration) time.Duration { return max(uptime-p.origin, 0) * p.speed }

// until is the real time left before a time on the topology's clock.
func (p *pacer) until(at time.Duration) time.Duration { return at/p.speed - (p.uptime() - p.origin) }

// restart puts the clock back to 0, where it rests for a lead-in.
func (p *pacer) restart(leadIn time.Duration) {
	p.origin, p.slack, p.relaxed, p.behindSince = p.uptime()+leadIn, p.minSlack, false, 0
	for _, f := range p.owing {
		for i := range f.questions {
			f.questions[i].at = 0
		}
	}
	p.findHorizon()
}

// setLag takes how late the event is that runs at an uptime.
func (p *pacer) setLag(lag, uptime time.Duration) {
	switch {
	case lag < farBehind:
		p.behindSince = 0
	case p.behindSince == 0:
		p.behindSince = uptime
	case uptime-p.behindSince > longBehind:
		p.relaxed = true
	}
	p.slack = p.minSlack
	if steps := uint64(max(lag, 0) / (lagPerSlack * leastSlack)); steps > 0 && p.relaxed {
		p.slack = max(min(leastSlack<<(bits.Len64(steps)-1), p.maxSlack), p.minSlack)
	}
}

// ask notes that a follower is being told something, of the time at, to which it may react.
func (p *pacer) ask(f *follower, at time.Duration) {
	if f.open {
		return
	}
	f.open = true
	f.questions = append(f.questions, question{at: at, slack: p.slack, uptime: p.uptime(), waited: p.waited})
	if !f.listed {
		f.listed, p.owing = true, append(p.owing, f)
	}
	p.bind(f)
}

func (p *pacer) bind(f *follower) {
	if f.excused {
		return
	}
	for _, q := range f.questions {
		if q.at >= p.horizon {
			break
		}
		if q.at+q.slack < p.horizon {
			p.horizon, p.blocker = q.at+q.slack, f
		}
	}
}

// answered takes a follower's oldest question. ok is false if it had none.
func (p *pacer) answered(f *follower) (q question, ok bool) {
	if len(f.questions) == 0 || len(f.questions) == 1 && f.open {
		return question{}, false
	}
	q = f.questions[0]
	if f.questions = f.questions[1:]; len(f.questions) == 0 && cap(f.questions) == 0 {
		f.questions = make([]question, 0, 64)
	}
	if f.excused && p.waited-q.waited <= grace && p.uptime()-q.uptime < p.patience/2 {
		f.excused = p.charge(f, 0) > p.patience/2
	}
	return q, true
}

// slackOf is the slack of what a follower is sending now.
func (p *pacer) slackOf(f *follower) time.Duration {
	if len(f.questions) == 0 {
		return 0
	}
	return f.questions[0].slack
}

func (p *pacer) forget(f *follower) { f.questions, f.open = nil, false }

// findHorizon takes the answers so far into account.
func (p *pacer) findHorizon() {
	p.horizon, p.blocker = sidecarapi.Never, nil
	p.owing = slices.DeleteFunc(p.owing, func(f *follower) bool {
		if f.listed = len(f.questions) > 0; f.listed {
			f.excused = f.excused || p.waited-f.questions[0].waited > p.patience
			p.bind(f)
		}
		return !f.listed
	})
}

// waitedFor charges the blocker for a wait, so that no follower can hold the others up for long, or often.
func (p *pacer) waitedFor(span time.Duration) {
	f := p.blocker
	if f == nil || len(f.questions) == 0 {
		return
	}
	span = min(span, waitStep)
	p.waited += span
	free := grace
	if p.behindSince != 0 {
		free = graceWhenBehind
	}
	if over := p.waited - f.questions[0].waited - free; over > 0 {
		f.excused = p.charge(f, min(span, over)) > p.patience
	}
}

func (p *pacer) charge(f *follower, cost time.Duration) (spent time.Duration) {
	now := p.uptime()
	f.spent, f.spentAt = max(f.spent-(now-f.spentAt)/refillDivisor, 0)+cost, now
	return f.spent
}

// silent reports whether a follower has stopped answering.
func (p *pacer) silent(f *follower) bool {
	return f.excused && len(f.questions) > 0 && p.uptime()-f.questions[0].uptime > p.silence
}
