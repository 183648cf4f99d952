//go:build linux && amd64

package labclock

import (
	"maps"
	"slices"

	"golang.org/x/sys/unix"
)

// rule is what the tracer does about a system call.
type rule struct {
	// enter must resume, answer, follow or hold the thread.
	enter func(*thread)
	// only are the conditions that must all hold for the call to stop at all.
	only []condition
}

func on(enter func(*thread), only ...condition) rule { return rule{enter, only} }

// rules has every call that stops. It is filled by init, since some of them refer back to it.
var rules map[uint64]rule

func init() {
	rules = map[uint64]rule{
		unix.SYS_CLOCK_GETTIME: on((*thread).clockGettime),
		unix.SYS_GETTIMEOFDAY:  on((*thread).gettimeofday),
		unix.SYS_TIME:          on((*thread).time),
		unix.SYS_TIMES:         on((*thread).times),
		unix.SYS_SYSINFO:       on((*thread).sysinfo),
		unix.SYS_ADJTIMEX:      on(adjtimex(0)),
		unix.SYS_CLOCK_ADJTIME: on(adjtimex(1)),
		unix.SYS_SETTIMEOFDAY:  on(deny("setting the clock", unix.EPERM)),
		unix.SYS_CLOCK_SETTIME: on(deny("setting the clock", unix.EPERM)),

		unix.SYS_NANOSLEEP:       on((*thread).nanosleep),
		unix.SYS_CLOCK_NANOSLEEP: on((*thread).clockNanosleep),
		unix.SYS_POLL:            timed(timeout{arg: 2, unit: milliseconds}),
		unix.SYS_PPOLL:           timed(timeout{arg: 2, countsDown: true}),
		unix.SYS_SELECT:          timed(timeout{arg: 4, unit: timeval, countsDown: true, emptiesSets: true}),
		unix.SYS_PSELECT6:        timed(timeout{arg: 4, countsDown: true, emptiesSets: true}),
		unix.SYS_EPOLL_WAIT:      timed(timeout{arg: 3, unit: milliseconds}),
		unix.SYS_EPOLL_PWAIT:     timed(timeout{arg: 3, unit: milliseconds}),
		unix.SYS_EPOLL_PWAIT2:    timed(timeout{arg: 3}),
		unix.SYS_RT_SIGTIMEDWAIT: timed(timeout{arg: 2, result: unix.EAGAIN}),
		unix.SYS_SEMTIMEDOP:      timed(timeout{arg: 3, result: unix.EAGAIN}),
		unix.SYS_MQ_TIMEDSEND:    timed(timeout{arg: 4, base: unixTime, result: unix.ETIMEDOUT, restarts: true}),
		unix.SYS_MQ_TIMEDRECEIVE: timed(timeout{arg: 4, base: unixTime, result: unix.ETIMEDOUT, restarts: true}),
		unix.SYS_FUTEX:           on((*thread).futex, oneOf(1, futexCommand, timedFutexCommands...), notNull(3)),
		unix.SYS_FUTEX_WAITV:     on(futexWithClock(3), notNull(3)),
		unix.SYS_FUTEX_WAIT:      on(futexWithClock(4), notNull(4)),
		unix.SYS_RESTART_SYSCALL: on((*thread).restartSyscall),

		unix.SYS_ALARM:           on((*thread).alarm),
		unix.SYS_SETITIMER:       on((*thread).setitimer, is(0, unix.ITIMER_REAL)),
		unix.SYS_GETITIMER:       on((*thread).getitimer, is(0, unix.ITIMER_REAL)),
		unix.SYS_TIMER_CREATE:    on((*thread).timerCreate),
		unix.SYS_TIMER_SETTIME:   on((*thread).timerSettime),
		unix.SYS_TIMER_GETTIME:   on((*thread).timerGettime),
		unix.SYS_TIMER_DELETE:    on((*thread).timerDelete),
		unix.SYS_TIMERFD_SETTIME: on((*thread).timerfdSettime),
		unix.SYS_TIMERFD_GETTIME: on((*thread).timerfdGettime),

		unix.SYS_SOCKET:     on((*thread).socket, is(0, unix.AF_INET, unix.AF_INET6, unix.AF_NETLINK)),
		unix.SYS_SETSOCKOPT: on((*thread).setsockopt),
		unix.SYS_GETSOCKOPT: on((*thread).getsockopt, is(1, unix.SOL_SOCKET), is(2, timeoutOptions...)),
		unix.SYS_RECVMSG:    on((*thread).recvmsg, has(2, unix.MSG_WAITALL)), // These two also stop by stampFilter.
		unix.SYS_RECVMMSG:   on((*thread).recvmmsg, notNull(4)),
		unix.SYS_RECVFROM:   on((*thread).followToEnd, has(3, unix.MSG_WAITALL)),
		unix.SYS_IOCTL:      on((*thread).ioctl, is(1, slices.Concat(stampIoctls, serialIoctls)...)),
		unix.SYS_SENDTO:     holdsDataBack(3, unix.MSG_MORE),
		unix.SYS_SENDMSG:    holdsDataBack(2, unix.MSG_MORE),
		unix.SYS_SENDMMSG:   holdsDataBack(3, unix.MSG_MORE),
		unix.SYS_SPLICE:     holdsDataBack(5, unix.SPLICE_F_MORE),
		unix.SYS_CLOSE:      on((*thread).close),
		unix.SYS_UNSHARE:    on((*thread).makesNetwork, has(0, unix.CLONE_NEWNET)),
		unix.SYS_CLONE:      on((*thread).makesNetwork, has(0, unix.CLONE_NEWNET)),
		unix.SYS_KILL:       on((*thread).kill),

		// Libraries that find these missing use calls that the clock can follow.
		unix.SYS_IO_URING_SETUP: on(deny("io_uring", unix.ENOSYS)),
		unix.SYS_IO_SETUP:       on(deny("asynchronous I/O", unix.ENOSYS)),
		unix.SYS_PTRACE:         on(deny("ptrace", unix.EPERM)),
	}
}

func deny(what string, errno unix.Errno) func(*thread) {
	return func(t *thread) {
		t.machine.denied(t.name(), what)
		t.answer(failure(errno))
	}
}

// condition is BPF that allows the call, or falls through to what follows it.
type condition []unix.SockFilter

// These are places in the kernel's struct seccomp_data.
const numberField, architectureField, argsField = 0, 4, 16

// foreignCalls marks the numbers of the x32 interface.
const foreignCalls = 0x40000000

var (
	allow = unix.SockFilter{Code: unix.BPF_RET, K: unix.SECCOMP_RET_ALLOW}
	stop  = unix.SockFilter{Code: unix.BPF_RET, K: unix.SECCOMP_RET_TRACE}
)

func loadField(offset int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS, K: uint32(offset)}
}

func jump(test uint16, value uint32, ifTrue, ifFalse int) unix.SockFilter {
	return unix.SockFilter{Code: unix.BPF_JMP | test, K: value, Jt: uint8(ifTrue), Jf: uint8(ifFalse)}
}

func notNull(arg int) condition {
	return condition{loadField(argsField + 8*arg), jump(unix.BPF_JEQ, 0, 0, 3), loadField(argsField + 8*arg + 4), jump(unix.BPF_JEQ, 0, 0, 1), allow}
}

func positive(arg int) condition {
	return condition{loadField(argsField + 8*arg), jump(unix.BPF_JEQ, 0, 1, 0), jump(unix.BPF_JSET, 1<<31, 0, 1), allow}
}

func is(arg int, values ...uint32) condition { return oneOf(arg, ^uint32(0), values...) }

func has(arg int, flag uint32) condition { return oneOf(arg, flag, flag) }

func oneOf(arg int, mask uint32, values ...uint32) condition {
	c := condition{loadField(argsField + 8*arg), {Code: unix.BPF_ALU | unix.BPF_AND, K: mask}}
	for i, value := range values {
		c = append(c, jump(unix.BPF_JEQ, value, len(values)-i, 0))
	}
	return append(c, allow)
}

// newFilter stops the calls in rules, and all those of another architecture.
func newFilter(config Config) []unix.SockFilter {
	program := []unix.SockFilter{
		loadField(architectureField), jump(unix.BPF_JEQ, unix.AUDIT_ARCH_X86_64, 1, 0), stop,
		loadField(numberField), jump(unix.BPF_JEQ, ^uint32(0), 2, 0), jump(unix.BPF_JSET, foreignCalls, 0, 1), stop,
	}
	for _, number := range slices.Sorted(maps.Keys(rules)) {
		if number == unix.SYS_CLOSE && !config.FollowsGroups {
			continue
		}
		body := append(slices.Concat(rules[number].only...), stop)
		program = append(program, jump(unix.BPF_JEQ, uint32(number), 0, len(body)))
		program = append(program, body...)
	}
	return append(program, allow)
}

// stampFilter is added to the processes of a machine in which some program has asked for the times of packets.
var stampFilter = [...]unix.SockFilter{
	loadField(numberField), jump(unix.BPF_JEQ, unix.SYS_RECVMSG, 2, 0), jump(unix.BPF_JEQ, unix.SYS_RECVMMSG, 1, 0), allow, stop,
}
