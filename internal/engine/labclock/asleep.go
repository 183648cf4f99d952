//go:build linux && amd64

package labclock

import (
	"errors"
	"slices"

	"golang.org/x/sys/unix"
)

// sleep is what was last learnt of a thread.
type sleep struct {
	// known says that it was asleep after it had had so many turns on a processor.
	known bool
	turns uint64
	// spun counts the times that it has been held for reading the clock, since it last slept.
	spun int
}

// finding is what a look at a thread or a machine shows. The greater outweighs the lesser.
type finding int

const (
	// stillAsleep has not run since it was last found asleep.
	stillAsleep finding = iota
	// newlyAsleep may have woken another on its way, after that one was looked at.
	newlyAsleep
	running
	// served had stopped, and has been dealt with.
	served
)

// lookAtAwake reports whether anything has changed.
func (c *tracer) lookAtAwake() (progress bool) {
	machines := c.awake
	c.awake = c.rounds.spare[:0]
	for _, m := range machines {
		found := m.look()
		progress = progress || found != running
		if found == stillAsleep {
			m.fellAsleep()
		} else {
			c.awake = append(c.awake, m)
		}
	}
	c.rounds.spare = machines
	if c.rounds.slept {
		c.rounds.slept = false
		c.wakeStrayed()
	}
	return progress
}

// look gives stillAsleep only if there was a moment at which all the machine's threads were asleep together. That is so if
// each was found asleep in one pass, and in the next is asleep without having had a turn.
func (m *machine) look() finding {
	for {
		found := m.lookAt(false)
		switch {
		case found == served, found == running && m.clock.rounds.fruitless == 0:
			return found // The sleepers can be left until the others are done, unless those are waiting for them.
		case found == newlyAsleep && len(m.threads) == 1 && m.threads[0].state != suspended:
			return stillAsleep
		}
		found = m.lookAt(true)
		if found != newlyAsleep {
			return found
		}
	}
}

// lookAt looks at all threads, or at those that are not known to have been asleep.
func (m *machine) lookAt(all bool) (found finding) {
	for i := 0; i < len(m.threads); i++ { //nolint:intrange // A look can add and remove threads.
		if t := m.threads[i]; all || !t.sleep.known {
			found = max(found, t.look())
		}
	}
	return found
}

func (t *thread) look() finding {
	if t.sleep.known && t.state != suspended && t.hasNotRun() {
		return stillAsleep
	}
	wasKnown := t.sleep.known
	t.sleep.known = false
	id, status, err := collect(t.id)
	switch {
	case errors.Is(err, unix.ECHILD): // It has run another program, under its process's ID.
		t.forget()
		return served
	case id == t.id:
		t.handle(status)
		return served
	}
	_, turns := t.usage()
	call, blocked := t.blockedIn()
	if !blocked || !t.isAsleepIn(call) {
		return running
	}
	t.sleep.known = true
	if wasKnown && turns == t.sleep.turns {
		return stillAsleep
	}
	t.sleep.turns = turns
	t.machine.clock.rounds.slept = true
	tcp := &t.machine.network.tcp
	tcp.doubted = tcp.doubted || tcp.corks
	if t.state == free {
		t.sleep.spun = 0
		t.startSocketTimeout(call)
	}
	return newlyAsleep
}

func (t *thread) hasNotRun() bool {
	if _, blocked := t.blockedIn(); !blocked {
		return false
	}
	// A thread that is woken from another processor seems blocked until its own has queued it.
	elsewhere := t.seat == 0 || t.seat != t.machine.clock.seat.number
	if elsewhere && t.kernelState() == 'R' {
		return false
	}
	_, turns := t.usage()
	return turns == t.sleep.turns
}

// isAsleepIn tells a sleep, which only the lab can end, from a wait for the disk, for the tracer, or for hoplab to empty a pipe.
func (t *thread) isAsleepIn(call blockedCall) bool {
	switch t.kernelState() {
	case 'S':
		writes := timeoutOptionOf(call.number) == unix.SO_SNDTIMEO
		return !writes || !slices.Contains(t.machine.outputs, t.inodeOf(call.fd))
	case 't':
		return t.state == held || t.state == suspended
	case 'D':
		return t.state == vforking
	case 'Z':
		return t.id == t.process.id && t.process.threads > 1
	}
	return false
}

// lookForUnseen finds the programs that were woken out of sight, and have not made themselves known.
func (c *tracer) lookForUnseen() {
	for _, t := range c.threads {
		if !t.machine.awake && t.sleep.known && !t.hasNotRun() {
			t.machine.wokeUnseen(t.name())
		}
	}
}
