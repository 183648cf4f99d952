// Package labclock runs unmodified Linux programs on a clock that stands still while they compute, and jumps when all are asleep.
//
// A seccomp filter stops a program at each call that sets a timeout or a timer. The tracer takes the timeout out, and
// interrupts the call when the lab's clock gets there. The vDSO's clocks are pointed at a page that the tracer writes.
// Everything else, the network stack included, is the real kernel's. The kernel's own timers cannot be moved, so they are
// taken out of play, or the lab is held to the wall clock's pace while one is running.
//
// It works on x86-64 alone. docs/virtual-time.md says what users can rely on.
package labclock
