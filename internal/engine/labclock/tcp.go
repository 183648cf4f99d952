//go:build linux && amd64

package labclock

import (
	"bytes"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"
)

// tcpRecheck is how often, by the lab's clock, the connections that hold the lab to the wall clock are looked at again.
const tcpRecheck = 10 * time.Millisecond

// tcpWatch follows whether a machine's TCP has a timer running. Its counters are cheap to read, and say when to read its table, which is not.
type tcpWatch struct {
	// counters is /proc/net/snmp, and 0 until a program opens a TCP socket.
	counters int
	segments string
	// cause is empty unless a timer may be running. It is taken on trust until the time recheck.
	cause   Cause
	recheck time.Duration
	// doubted says that a timer may have been set with no segment sent, which the counters do not show.
	doubted bool
	// corks says that a socket has had TCP_CORK, after which any write can do that.
	corks bool
}

// enterNursery moves the thread to a network namespace whose children have a small table of connections each. Otherwise
// they would share the computer's, which takes milliseconds to read.
func (c *tracer) enterNursery() error {
	c.nursery.once.Do(func() {
		c.nursery.err = unix.Unshare(unix.CLONE_NEWNET)
		if c.nursery.err == nil {
			_ = os.WriteFile("/proc/sys/net/ipv4/tcp_child_ehash_entries", []byte("512"), 0) // It came with Linux 6.1.
			c.nursery.namespace, c.nursery.err = os.Open("/proc/thread-self/ns/net")
		}
	})
	if c.nursery.err != nil {
		return c.nursery.err
	}
	return unix.Setns(int(c.nursery.namespace.Fd()), unix.CLONE_NEWNET)
}

// nursery is that namespace.
type nursery struct {
	once      sync.Once
	namespace *os.File
	err       error
}

func (m *machine) netFile(name string) string {
	return fmt.Sprintf("/proc/self/task/%d/net/%s", m.hostThread, name)
}

func (m *machine) watchTCP() {
	w := &m.network.tcp
	if w.counters != 0 {
		return
	}
	fd, err := unix.Open(m.netFile("snmp"), unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		m.clock.fail(fmt.Errorf("following TCP on Terminal %s: %w", m.name, err))
		return
	}
	w.counters = fd
	w.countsChanged(&m.clock.proc)
}

func (w *tcpWatch) countsChanged(p *procFiles) bool {
	text := p.text(w.counters)
	line, _, _ := bytes.Cut(text[max(bytes.LastIndex(text, []byte("Tcp:")), 0):], []byte("\n"))
	if string(line) == w.segments {
		return false
	}
	w.segments = string(line)
	return true
}

// doubtTCP is for a call that can set a timer without sending a segment.
func (t *thread) doubtTCP() {
	t.follow(func(int64) { t.machine.network.tcp.doubted = true })
}

// holdsDataBack is the rule for a call that sends, if one of its arguments has the flag which says that more is to come.
func holdsDataBack(arg int, flag uint32) rule { return on((*thread).doubtTCP, has(arg, flag)) }

// followTCP must be called after anything that can have sent a segment.
func (m *machine) followTCP() {
	c := m.clock
	w := &m.network.tcp
	if w.counters == 0 || w.cause == tcpInFlight {
		return
	}
	if !w.countsChanged(&c.proc) && !w.doubted {
		return
	}
	w.doubted = false
	w.cause = tcpInFlight
	w.recheck = c.Now()
	if c.pace.cause == tcpInFlight {
		w.recheck += tcpRecheck
	}
	m.watch()
	c.reviewPace()
}

// tcpCause looks again if it is time to.
func (m *machine) tcpCause() Cause {
	w := &m.network.tcp
	now := m.clock.Now()
	if w.cause == "" || now < w.recheck {
		return w.cause
	}
	w.recheck = now + tcpRecheck
	if w.countsChanged(&m.clock.proc) {
		w.cause = tcpInFlight
		return w.cause
	}
	began := time.Now()
	var tables []byte
	for _, name := range []string{"tcp", "tcp6"} {
		table, _ := os.ReadFile(m.netFile(name)) // A kernel may lack IPv6.
		tables = append(tables, table...)
	}
	w.cause = causeIn(string(tables))
	if w.cause == tcpKeepAlive {
		w.recheck = now + 20*tcpRecheck
	}
	w.recheck += min(10*time.Since(began), 10*tcpRecheck) // A slow table must not make the lab late.
	return w.cause
}

// causeIn reads the kernel's tables of sockets. A delayed acknowledgement needs no look of its own, since its peer has data in flight.
func causeIn(tables string) (cause Cause) {
	const localField, remoteField, stateField, queuesField, timerField = 1, 2, 3, 4, 5
	const listening, retransmission, keepAlive, probe = "0A", 1, 2, 4
	for line := range strings.Lines(tables) {
		fields := strings.Fields(line)
		if len(fields) <= timerField || fields[0] == "sl" || fields[stateField] == listening {
			continue
		}
		kind, _, _ := strings.Cut(fields[timerField], ":")
		timer, _ := strconv.Atoi(kind) // The kernel writes a number.
		local, _, _ := strings.Cut(fields[localField], ":")
		switch {
		case timer == retransmission, timer == probe, !strings.HasPrefix(fields[queuesField], "00000000:"):
			return tcpInFlight
		case timer == keepAlive && !strings.HasPrefix(fields[remoteField], local): // A peer on the same machine cannot vanish.
			cause = tcpKeepAlive
		}
	}
	return cause
}
