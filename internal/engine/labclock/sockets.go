//go:build linux && amd64

package labclock

import (
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// A socket's timeout is kept in the kernel, so that it is shared and inherited as usual, but with farOff added, so that it never ends there.
const farOff = 10 * 365 * 24 * time.Hour

var (
	timeoutOptions = []uint32{unix.SO_RCVTIMEO_OLD, unix.SO_SNDTIMEO_OLD, unix.SO_RCVTIMEO_NEW, unix.SO_SNDTIMEO_NEW}
	stampOptions   = []int{
		unix.SO_TIMESTAMP_OLD, unix.SO_TIMESTAMPNS_OLD, unix.SO_TIMESTAMPING_OLD,
		unix.SO_TIMESTAMP_NEW, unix.SO_TIMESTAMPNS_NEW, unix.SO_TIMESTAMPING_NEW,
	}
	// groupOptions join or leave a group, by their level.
	groupOptions = map[int][]int{
		unix.SOL_IP: append([]int{
			unix.IP_ADD_MEMBERSHIP, unix.IP_DROP_MEMBERSHIP, unix.IP_ADD_SOURCE_MEMBERSHIP, unix.IP_DROP_SOURCE_MEMBERSHIP,
			unix.IP_BLOCK_SOURCE, unix.IP_UNBLOCK_SOURCE, unix.IP_MSFILTER,
		}, anyFamilyGroupOptions...),
		unix.SOL_IPV6: append([]int{unix.IPV6_JOIN_GROUP, unix.IPV6_LEAVE_GROUP}, anyFamilyGroupOptions...),
	}
	anyFamilyGroupOptions = []int{
		unix.MCAST_JOIN_GROUP, unix.MCAST_LEAVE_GROUP, unix.MCAST_JOIN_SOURCE_GROUP, unix.MCAST_LEAVE_SOURCE_GROUP,
		unix.MCAST_BLOCK_SOURCE, unix.MCAST_UNBLOCK_SOURCE, unix.MCAST_MSFILTER,
	}
)

func (t *thread) socket() {
	const typeBits = 0xf
	m := t.machine
	kind := t.intArg(1) & typeBits
	protocol := t.intArg(2)
	switch {
	case t.intArg(0) == unix.AF_NETLINK:
		if protocol == unix.NETLINK_ROUTE {
			m.listenForNotices()
		}
		if protocol == unix.NETLINK_NETFILTER {
			t.usesNetfilter()
		}
	case kind == unix.SOCK_STREAM && (protocol == 0 || protocol == unix.IPPROTO_TCP):
		m.watchTCP()
	case protocol == unix.IPPROTO_MPTCP: // Go asks for it whenever it listens, and does without.
		t.answer(failure(unix.EPROTONOSUPPORT))
		return
	case kind != unix.SOCK_DGRAM && kind != unix.SOCK_RAW:
		deny("SCTP or DCCP", unix.EPROTONOSUPPORT)(t)
		return
	}
	t.resume(0)
}

func (t *thread) setsockopt() {
	m := t.machine
	level := t.intArg(1)
	option := t.intArg(2)
	switch {
	case level == unix.SOL_SOCKET && slices.Contains(timeoutOptions, uint32(option)):
		t.setSocketTimeout(option)
		return
	case level == unix.SOL_SOCKET && slices.Contains(stampOptions, option):
		m.stamps = true
		if !t.process.stamped {
			t.addStampFilter()
			return
		}
	case level == unix.SOL_SOCKET && option == unix.SO_TXTIME:
		deny("SO_TXTIME", unix.ENOPROTOOPT)(t)
		return
	case level == unix.SOL_SOCKET && option == unix.SO_KEEPALIVE:
		t.doubtTCP()
		return
	case level == unix.SOL_TCP && option == unix.TCP_CORK:
		m.network.tcp.corks = true
	case level == unix.SOL_PACKET && option == unix.PACKET_RX_RING:
		m.escaped("ring", t.name(), "captures packets through a ring, whose times are the wall clock's")
	case (level == unix.SOL_IP || level == unix.SOL_IPV6) && option == replaceTable:
		t.usesNetfilter()
	case slices.Contains(groupOptions[level], option):
		m.joined = true
		m.regrouped = true
		m.clock.paceFor(groupReports, reportTime)
	}
	t.resume(0)
}

// replaceTable is the option by which the older iptables sets its rules.
const replaceTable = 64

func (t *thread) usesNetfilter() {
	t.machine.escaped("netfilter", t.name(), "uses netfilter, whose rate limits and timeouts run by the wall clock")
}

func (t *thread) makesNetwork() {
	t.machine.escaped("namespace", t.name(), "makes a network namespace of its own, whose timers run by the wall clock")
	t.resume(0)
}

// close may be how a program leaves a group.
func (t *thread) close() {
	t.machine.regrouped = t.machine.joined
	t.resume(0)
}

func (t *thread) setSocketTimeout(option int) {
	given, readable := load[unix.Timeval](t, *t.arg(3))
	span, ok := spanOfTimeval(given)
	if !readable || !ok || span == 0 || t.intArg(4) < len(bytesOf(&given)) {
		t.resume(0)
		return
	}
	borrowed, err := t.process.borrow(t.intArg(0))
	if err == nil {
		err = unix.SetsockoptTimeval(borrowed, unix.SOL_SOCKET, option, new(timevalOf(min(span, forever)+farOff)))
		unix.Close(borrowed)
	}
	if err != nil {
		t.leaveToKernel(err)
		return
	}
	t.machine.timesOut = true
	t.answer(0)
}

func (t *thread) getsockopt() {
	t.follow(func(result int64) {
		kept, _ := load[unix.Timeval](t, *t.arg(3)) // If it cannot be read, it is zero.
		if span, _ := spanOfTimeval(kept); result == 0 && span > farOff {
			store(t, *t.arg(3), timevalOf(span-farOff))
		}
	})
}

// timeoutOptionOf is the option that bounds a call on a socket, and 0 if none does.
func timeoutOptionOf(call uint64) int {
	switch call {
	case unix.SYS_READ, unix.SYS_READV, unix.SYS_RECVFROM, unix.SYS_RECVMSG, unix.SYS_RECVMMSG, unix.SYS_ACCEPT, unix.SYS_ACCEPT4, unix.SYS_SPLICE:
		return unix.SO_RCVTIMEO
	case unix.SYS_WRITE, unix.SYS_WRITEV, unix.SYS_SENDTO, unix.SYS_SENDMSG, unix.SYS_SENDMMSG, unix.SYS_CONNECT, unix.SYS_SENDFILE:
		return unix.SO_SNDTIMEO
	}
	return 0
}

// startSocketTimeout is told of a call in which a thread has just been found asleep. So reads and writes need no stop.
func (t *thread) startSocketTimeout(call blockedCall) {
	if t.socketCall != nil && t.leaving != nil { // A call that is followed cannot have ended unseen.
		return
	}
	again := t.socketCall != nil && *t.socketCall == call
	if t.socketCall != nil {
		t.checkSending()
		t.socketCall = nil
		t.timer.Stop()
	}
	option := timeoutOptionOf(call.number)
	if option == 0 || !t.machine.timesOut {
		return
	}
	borrowed, err := t.process.borrow(call.fd)
	if err != nil {
		return
	}
	defer unix.Close(borrowed)
	kept, err := unix.GetsockoptTimeval(borrowed, unix.SOL_SOCKET, option)
	if err != nil {
		return
	}
	span, _ := spanOfTimeval(*kept)
	if span <= farOff {
		return
	}
	deadline := t.machine.deadline(fromNow, span-farOff)
	t.socketCall = &call
	t.due = t.interrupt
	t.timer.ResetAt(deadline)
	if !again {
		t.sending = sending{deadline: deadline}
	} else if option == unix.SO_SNDTIMEO { // Only TCP keeps one timeout for all the parts of a write.
		protocol, _ := unix.GetsockoptInt(borrowed, unix.SOL_SOCKET, unix.SO_PROTOCOL) // Every socket has one.
		t.sending.repeated = protocol == unix.IPPROTO_TCP
	}
}

// timeSocketOut gives the call that the timer has interrupted the result of a timeout.
func (t *thread) timeSocketOut() {
	if !t.loadRegs() || t.regs.Orig_rax != t.socketCall.number || !isInterruption(int64(t.regs.Rax)) {
		return
	}
	errno := unix.EAGAIN
	if t.socketCall.number == unix.SYS_CONNECT {
		errno = unix.EINPROGRESS
	}
	t.regs.Rax = uint64(failure(errno))
	t.saveRegs()
}
