//go:build linux && amd64

package labclock

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"github.com/hoplab/hoplab/protocol/clock"
)

// process is what a program's threads share.
type process struct {
	id int
	// exited is nil unless hoplab started it.
	exited  chan int
	visitor bool
	threads int
	// stamped says that it has stampFilter.
	stamped bool
	alarm   *interval
	timers  map[int32]*posixTimer
}

// threadState says who decides when a thread next runs.
type threadState int

const (
	// free is running, asleep in the kernel, or at a stop that has yet to be collected.
	free threadState = iota
	// held is stopped by the tracer, until its timer fires.
	held
	// suspended is stopped by a signal, until SIGCONT.
	suspended
	// vforking is blocked until its child runs another program or ends.
	vforking
)

// thread is one that the clock traces.
type thread struct {
	tracee
	machine *machine
	process *process
	state   threadState
	// timer calls due, to end a wait or a hold.
	timer *clock.Timer
	due   func()
	// leaving, unless nil, is to be called when the system call under way returns.
	leaving func()
	// expired says that the timer has interrupted the call under way.
	expired bool
	// interrupted is the last wait that a signal ended, which the kernel may restart.
	interrupted *wait
	// socketCall is the call on a socket with a timeout that the timer is set for.
	socketCall *blockedCall
	sending    sending

	sleep sleep
	files threadFiles
	// seat is the number of the processor to which it has been tied.
	seat int
}

func (m *machine) addThread(id int, p *process) *thread {
	t := &thread{tracee: tracee{id: id}, machine: m, process: p}
	t.timer = m.clock.queue.NewTimer(func() {
		m.Wake()
		t.sleep.known = false
		t.due()
	})
	p.threads++
	m.threads = append(m.threads, t)
	m.clock.threads[id] = t
	m.Wake()
	return t
}

func (t *thread) forget() {
	m := t.machine
	t.timer.Stop()
	m.clock.proc.release(&t.files)
	t.process.threads--
	m.clock.rounds.slept = true
	m.threads = slices.DeleteFunc(m.threads, func(other *thread) bool { return other == t })
	delete(m.clock.threads, t.id)
	if first := m.clock.threads[t.process.id]; first != nil {
		first.sleep.known = false // If it has ended, it can be collected only after the others.
	}
}

// hold keeps a stopped thread so for a while.
func (t *thread) hold(span time.Duration, then func()) {
	t.state = held
	t.due = func() {
		t.state = free
		then()
	}
	t.timer.Reset(span)
}

// resume lets a stopped thread go on, with a signal unless that is 0.
func (t *thread) resume(signal unix.Signal) {
	request := unix.PTRACE_CONT
	if t.leaving != nil {
		request = unix.PTRACE_SYSCALL
	}
	t.machine.clock.seat.place(t)
	t.machine.clock.rounds.resumed++
	_ = t.ptrace(request, 0, uintptr(signal)) // It has been killed, and its end is yet to be collected.
}

// answer ends the call that the thread is entering, without the kernel.
func (t *thread) answer(result int64) {
	t.regs.Orig_rax = ^uint64(0)
	t.regs.Rax = uint64(result)
	t.saveRegs()
	t.resume(0)
}

// follow lets the call go ahead, and calls then with its result, before the thread sees that.
func (t *thread) follow(then func(result int64)) {
	t.leaving = func() { then(int64(t.regs.Rax)) }
	t.resume(0)
}

// interrupt is the due of a thread that waits in the kernel.
func (t *thread) interrupt() {
	t.expired = true
	t.machine.clock.seat.place(t)
	t.machine.clock.rounds.resumed++
	_ = t.ptrace(unix.PTRACE_INTERRUPT, 0, 0) // It has been killed, and its end is yet to be collected.
}

func failure(errno unix.Errno) int64 { return -int64(errno) }
