//go:build linux

// Package labclock runs unmodified Linux programs on a clock that stands still while they compute, and jumps when all are asleep.
//
// A seccomp filter stops a program at each call that sets a timeout or a timer. The tracer takes the timeout out, and
// interrupts the call when the lab's clock gets there. The vDSO's clocks are pointed at a page that the tracer writes.
// Everything else, the network stack included, is the real kernel's. The kernel's own timers cannot be moved, so they are
// taken out of play, or the lab is held to the wall clock's pace while one is running.
//
// It works on x86-64 alone. docs/virtual-time.md says what users can rely on.
package labclock

import (
	"context"
	"syscall"
	"time"
)

// Config is what a Clock needs of its owner.
type Config struct {
	// Seed draws how long each program takes to start.
	Seed int64
	// FollowsGroups says that OnRegroup matters, which costs a stop whenever a file is closed.
	FollowsGroups bool
	// Ring makes the owner call Settle soon. Any goroutine may call it.
	Ring func()
	// Warn is told once of each thing that escaped the clock.
	Warn func(text string)
	// SpareFiles is how many files the clock may keep open, to look at threads faster.
	SpareFiles int
}

// Clock is the time of one lab's programs. The goroutine that first calls Settle is its owner, and is tied to its thread for good.
type Clock interface {
	Shared

	// Now is the time since New, and Date what programs see as the time of day.
	Now() time.Duration
	Date() time.Time
	// Settle lets the programs run for a moment, and reports whether all were then asleep. If so, they will send nothing more at this time.
	Settle() (asleep bool)
	// Stirred reports whether Settle must be called before Advance.
	Stirred() bool
	// Advance moves the clock towards a time. It stops short at a program's timer. If the wall clock holds it back, it says
	// how long to wait before another try.
	Advance(to time.Duration) (wait time.Duration)
	// Lateness is how far the lab is behind the wall clock, if that matters at present.
	Lateness() (late time.Duration, matters bool)
	// Err is not nil once a program has done something that the run cannot go on from.
	Err() error
	// Report is the run so far. ForgetPacing starts its times again from 0.
	Report() Report
	ForgetPacing()
	// Close kills the programs that are left, and ends every Await. It may be called again.
	Close()
}

// Shared is the part of a Clock that any goroutine may use.
type Shared interface {
	// Unshare is unix.Unshare for a thread that makes a machine's namespaces, of which the network's must be one.
	Unshare(flags int) error
	// NewMachine takes over the new network, mount and IPC namespaces of the calling thread, which must stay in them until Close.
	// They must have their interfaces, and a /tmp of their own.
	NewMachine(name string) (Machine, error)
	// Hold keeps the clock still until release is called. It is for a goroutine that acts in the lab's time, such as one that
	// restarts a program. Take the hold before starting it.
	Hold() (release func())
	// Await lets go of the calling goroutine's hold until ready, the end of ctx, or a timeout by the lab's clock, which gives
	// os.ErrDeadlineExceeded. The owner calls ready whenever a program from Start has ended or a hold has been let go.
	Await(ctx context.Context, ready func() bool, timeout time.Duration) error
	// Signal goes to a process group before the clock next moves.
	Signal(group int, signal syscall.Signal)
}

// Machine is one terminal's namespaces and programs. They can wake each other, so they are found asleep together.
// All but Start and Close is for the clock's owner.
type Machine interface {
	// Start is syscall.ForkExec on the machine's own thread. exited gives the program's status as a shell would.
	// A visitor is a program that talks to the world outside: the lab keeps to the wall clock while it runs.
	Start(path string, args []string, attr *syscall.ProcAttr, visitor bool) (pid int, exited <-chan int, err error)
	// Receiving must come before each Ethernet frame that is handed to the machine, and Wake before anything else that can wake its programs.
	Receiving(frame []byte)
	Wake()
	// Expect is Wake for what a goroutine with a hold is yet to do.
	Expect()
	// Sent is told of each frame from the machine, and reports whether it is to go out. resend must send one in the same way, at a later time.
	Sent(frame []byte, resend func(frame []byte)) (send bool)
	// OnRegroup has f called whenever its programs may have joined or left a group.
	OnRegroup(f func())
	// Close kills its programs.
	Close()
}

// Cause is a reason why a lab keeps to the wall clock. Results carry its text.
type Cause string

// Report says where the lab's clock did not rule alone.
type Report struct {
	// Paced has how much of the lab's time has kept to the wall clock, for each cause.
	Paced map[Cause]time.Duration
	// Notes name what escaped the clock, and the calls that were denied. Each names the first terminal where it was seen.
	Notes []string
}
