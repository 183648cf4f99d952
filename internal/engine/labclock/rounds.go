//go:build linux && amd64

package labclock

import (
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// A machine is restless once its programs have computed for restlessAfter at one instant. When one has been, the others
	// are so after restlessAgain. Their use of the processor is added up every samplingGap by the wall clock.
	restlessAfter, restlessAgain, samplingGap = 2 * time.Second, 200 * time.Millisecond, 50 * time.Millisecond
	// longSpin is how long, by the lab's clock, a thread may do nothing but read it before it is named.
	longSpin = time.Second
	// The tracer gives way so many times to programs that do not stop, before it begins to nap.
	yieldsBeforeNap         = 20
	shortestNap, longestNap = 20 * time.Microsecond, time.Millisecond
	// The processor is crowded once long yields have taken mostLost more than a fifth of the time. It is tried again after crowdedTime.
	longYield, mostLost, crowdedTime = 500 * time.Microsecond, 4 * time.Millisecond, 200 * time.Millisecond
	// usualTurn is what a yield may take for each program that has been let go.
	usualTurn = 100 * time.Microsecond
	// Programs that keep the clock still for seatSharing may use every processor.
	seatSharing = 5 * time.Millisecond
	// seatTime is how long the tracer keeps a processor before it looks for a better one.
	seatTime = 100 * time.Millisecond
)

// rounds is how the tracer spends its time between calls of Settle. Nothing tells it when a thread falls asleep, so it must look.
type rounds struct {
	// resumed counts the threads and machines that have just been let go, and have had no chance to run.
	resumed int
	// slept says that a thread has fallen asleep or ended in this round.
	slept bool
	// fruitless counts the rounds since anything changed.
	fruitless int
	// audited and sampled are when those were last done, and since when the clock has been waiting, if it is.
	audited, sampled, since time.Time
	// lost is the time that long yields had taken by lostAt, less what is forgiven.
	lost                 time.Duration
	lostAt, crowdedUntil time.Time
	// hadRestless says that some machine has been.
	hadRestless bool
	spare       []*machine
}

// auditIsDue keeps audits, which look at every thread, to a small share of the time.
func (r *rounds) auditIsDue(threads int) bool {
	if time.Since(r.audited) < time.Millisecond+time.Duration(threads)*5*time.Microsecond {
		return false
	}
	r.audited = time.Now()
	return true
}

// giveWay lets the programs run, before the tracer looks at them. A yield is the quickest way, but where other work wants
// the processor, each yield gives that work a whole slice of time.
func (c *tracer) giveWay() {
	r := &c.rounds
	if r.resumed == 0 && r.fruitless == 0 {
		return
	}
	resumed := r.resumed
	r.resumed = 0
	began := time.Now()
	if r.fruitless > yieldsBeforeNap || began.Before(r.crowdedUntil) {
		nap(min(shortestNap*time.Duration(1+resumed+r.fruitless), longestNap))
		return
	}
	_, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
	took := time.Since(began)
	r.lost = max(r.lost-began.Sub(r.lostAt)/4, 0)
	r.lostAt = began.Add(took)
	if took > longYield+time.Duration(resumed)*usualTurn {
		r.lost += took
	}
	if r.lost > mostLost {
		r.crowdedUntil = r.lostAt.Add(crowdedTime)
	}
}

func nap(span time.Duration) {
	length := timespecOf(span)
	_ = unix.Nanosleep(&length, nil) // A signal only makes it shorter.
}

func (c *tracer) endRound(asleep, progress bool) {
	r := &c.rounds
	r.fruitless++
	if asleep || progress {
		r.fruitless = 0
	}
	if asleep {
		r.since = time.Time{}
		return
	}
	now := time.Now()
	if r.since.IsZero() {
		r.since = now
		r.sampled = now
		c.seat.reconsider(now)
	}
	if r.fruitless > yieldsBeforeNap && now.Sub(r.since) > seatSharing {
		c.spreadAwake()
	}
	if now.Sub(r.sampled) > samplingGap {
		for _, m := range c.awake {
			m.sampleWork(now.Sub(r.sampled))
		}
		r.sampled = time.Now()
	}
}

// work is what a machine's programs have computed since they were last all asleep.
type work struct {
	// at is the instant to which total belongs.
	at    time.Duration
	total time.Duration
	// ran has each thread's time on a processor at the last sample.
	ran map[*thread]time.Duration
	// restless says that the clock no longer waits for them, and keeps to the wall clock instead.
	restless bool
}

// sampleWork counts time on a processor, so that a busy computer changes nothing. A wait for the disk counts for a little, since it may never end.
func (m *machine) sampleWork(gap time.Duration) {
	c := m.clock
	w := &m.work
	if w.restless {
		return
	}
	if w.ran == nil || w.at != c.Now() {
		*w = work{at: c.Now(), ran: map[*thread]time.Duration{}}
	}
	var busiest *thread
	var most time.Duration
	for _, t := range m.threads {
		ran, _ := t.usage()
		before, sampled := w.ran[t]
		w.ran[t] = ran
		spent := ran - before
		if spent == 0 && t.state == free && t.kernelState() == 'D' {
			spent = gap / 10
		}
		if !sampled {
			continue
		}
		w.total += spent
		if spent > most {
			busiest = t
			most = spent
		}
	}
	if busiest != nil && (w.total > restlessAfter || c.rounds.hadRestless && w.total > restlessAgain) {
		w.restless = true
		c.rounds.hadRestless = true
		m.watch()
		m.escaped("restless", busiest.name(), "went on computing without a sleep, so the lab kept to the wall clock until it slept")
	}
}

// watchesClock is told each time that a thread is held for reading the clock too often.
func (t *thread) watchesClock() {
	t.sleep.spun++
	if t.sleep.spun == int(longSpin/mostAhead) {
		t.machine.escaped("spin", t.name(), "never sleeps but keeps reading the clock, which makes the run slow; each reading took a microsecond")
	}
}

// seat is the processor that the tracer shares with the threads that it lets go. They take turns in any case, and a stop
// costs several times more when it has to wake another processor.
type seat struct {
	allowed unix.CPUSet
	// number counts from 1. It is 0 if the tracer could not be tied to one.
	number int
	taken  time.Time
}

func (s *seat) take() {
	s.number = 0
	s.taken = time.Now()
	if s.allowed.Count() == 0 && unix.SchedGetaffinity(0, &s.allowed) != nil {
		return
	}
	var cpu uint32
	_, _, errno := unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&cpu)), 0, 0)
	if errno == 0 && tie(0, int(cpu)) == nil {
		s.number = int(cpu) + 1
	}
}

func tie(id, cpu int) error {
	var only unix.CPUSet
	only.Set(cpu)
	return unix.SchedSetaffinity(id, &only)
}

// reconsider lets the kernel move the tracer, as it does on waking if another processor is idle and this one is not.
func (s *seat) reconsider(now time.Time) {
	if now.Sub(s.taken) < seatTime || s.number == 0 {
		return
	}
	_ = unix.SchedSetaffinity(0, &s.allowed) // If it fails, the tracer stays.
	nap(100 * time.Microsecond)
	s.take()
}

func (s *seat) place(t *thread) {
	if t.seat != s.number && s.number != 0 && !t.machine.work.restless {
		t.seat = s.number
		_ = tie(t.id, s.number-1) // It only makes the run faster.
	}
}

// spreadAwake lets the threads that are computing use any processor.
func (c *tracer) spreadAwake() {
	for _, m := range c.awake {
		for _, t := range m.threads {
			if t.seat != anySeat && !t.sleep.known {
				t.seat = anySeat
				_ = unix.SchedSetaffinity(t.id, &c.seat.allowed) // It only makes the run faster.
			}
		}
	}
}

// anySeat is that of a thread that may use every processor. A new thread's is 0, since it has inherited its parent's.
const anySeat = -1
