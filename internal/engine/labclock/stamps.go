//go:build linux && amd64

package labclock

import (
	"slices"
	"sort"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// history says when, by the wall clock, a machine was shown each of the latest times. The kernel stamps packets by the wall clock.
type history []shownAt

// shownAt has the machine's own time just before it was shown another. No packet from before then was sent at a later reading.
type shownAt struct{ wall, before time.Duration }

// add keeps few until some program has asked for stamps.
func (h *history) add(before time.Duration, stamps bool) {
	most := 64
	if stamps {
		most = 1 << 16
	}
	if len(*h) >= most {
		*h = slices.Delete(*h, 0, most/2)
	}
	// A stamp may be rounded down to a microsecond.
	*h = append(*h, shownAt{time.Duration(time.Now().UnixNano()).Truncate(time.Microsecond), before})
}

// restamp moves a time at an address from the wall clock to the lab's.
func (t *thread) restamp(address uint64, u unit) {
	m := t.machine
	stamp, _ := load[unix.Timespec](t, address) // If it cannot be read, it is zero.
	if stamp.Sec == 0 {
		return
	}
	if u == timeval {
		stamp.Nsec *= 1000
	}
	wall := time.Duration(stamp.Nano())
	after := sort.Search(len(m.history), func(i int) bool { return m.history[i].wall > wall })
	if after == 0 {
		m.escaped("stamp", t.name(), "read a packet so long after it came that its time stamp is too late")
	}
	date := m.clock.epoch + m.now()
	if after < len(m.history) {
		date = m.clock.epoch + m.history[after].before
	}
	if u == timeval {
		store(t, address, timevalOf(date))
	} else {
		store(t, address, timespecOf(date))
	}
}

// addStampFilter makes the call that the thread is entering into one that installs it, and then has the thread make its own again.
// The filter is passed just below the stack pointer, where nothing but this thread may look.
func (t *thread) addStampFilter() {
	const callSize = 2
	type program struct {
		length, address uint64
		code            [len(stampFilter)]unix.SockFilter
	}
	own := t.regs
	at := own.Rsp - uint64(unsafe.Sizeof(program{}))
	kept, _ := load[program](t, at) // If it cannot be read, the call fails.
	store(t, at, program{uint64(len(stampFilter)), at + uint64(unsafe.Offsetof(kept.code)), stampFilter})
	t.regs.Orig_rax = unix.SYS_SECCOMP
	*t.arg(0) = unix.SECCOMP_SET_MODE_FILTER
	*t.arg(1) = unix.SECCOMP_FILTER_FLAG_TSYNC | unix.SECCOMP_FILTER_FLAG_SPEC_ALLOW
	*t.arg(2) = at
	t.saveRegs()
	t.follow(func(result int64) {
		t.process.stamped = true
		if result != 0 {
			t.machine.escaped("stamp", t.name(), "may be given the times of packets by the wall clock")
		}
		store(t, at, kept)
		t.regs = own
		t.regs.Rax = own.Orig_rax
		t.regs.Rip -= callSize
		t.saveRegs()
	})
}

// isVsyscall is true in the page by which very old programs read the clock. A call from there cannot be changed for another.
func isVsyscall(address uint64) bool { return int64(address) < 0 }

// messageHeader is the kernel's struct msghdr, with addresses that are not hoplab's.
type messageHeader struct {
	_                      [2]uint64
	vector, vectorLength   uint64
	control, controlLength uint64
	_                      uint64
}

func (t *thread) restampMessage(address uint64) {
	const headerSize, stampSize = unix.SizeofCmsghdr, 16
	message, _ := load[messageHeader](t, address) // If it cannot be read, it has no control messages.
	end := message.control + message.controlLength
	for at := message.control; at+headerSize+stampSize <= end; {
		header, ok := load[unix.Cmsghdr](t, at)
		if !ok || header.Len < headerSize {
			return
		}
		switch kind := int(header.Type); {
		case header.Level != unix.SOL_SOCKET:
		case kind == unix.SO_TIMESTAMP_OLD, kind == unix.SO_TIMESTAMP_NEW:
			t.restamp(at+headerSize, timeval)
		case slices.Contains(stampOptions, kind):
			t.restamp(at+headerSize, timespec)
		}
		at += (header.Len + 7) &^ 7
	}
}

func (t *thread) recvmsg() {
	t.follow(func(result int64) {
		if result >= 0 {
			t.restampMessage(*t.arg(1))
		}
	})
}

// recvmmsg's timeout ends no wait: the kernel looks at it only when a message has come. Here the call always ends then.
func (t *thread) recvmmsg() {
	const flagsArg, timeoutArg, entrySize = 3, 4, uint64(unsafe.Sizeof(messageHeader{})) + 8
	given := t.args()
	if given[timeoutArg] != 0 {
		if given[flagsArg]&(unix.MSG_DONTWAIT|unix.MSG_WAITFORONE) == 0 {
			t.machine.escaped("recvmmsg", t.name(), "gave recvmmsg a timeout, and was given its first messages without waiting for more")
		}
		*t.arg(flagsArg) |= unix.MSG_WAITFORONE
		*t.arg(timeoutArg) = 0
		t.saveRegs()
	}
	t.follow(func(result int64) {
		*t.arg(flagsArg) = given[flagsArg]
		*t.arg(timeoutArg) = given[timeoutArg]
		t.saveRegs()
		for i := int64(0); i < result && t.machine.stamps; i++ {
			t.restampMessage(given[1] + uint64(i)*entrySize)
		}
	})
}

// stampIoctls are SIOCGSTAMP and SIOCGSTAMPNS, in their old and new forms. Those in nanoseconds are odd.
var stampIoctls = []uint32{0x8906, 0x8907, 0x80108906, 0x80108907}

func (t *thread) stampIoctl() {
	t.machine.stamps = true
	t.follow(func(result int64) {
		switch {
		case result != 0:
		case t.intArg(1)&1 == 0:
			t.restamp(*t.arg(2), timeval)
		default:
			t.restamp(*t.arg(2), timespec)
		}
	})
}
