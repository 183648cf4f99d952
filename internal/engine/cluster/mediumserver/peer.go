//go:build linux

package mediumserver

import (
	"cmp"
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// What the medium holds for a terminal that is not reading.
const (
	// Beyond writeSize it writes without waiting for the batch to end.
	writeSize = 64 << 10
	// Beyond maxFrames it drops frames, and beyond maxUnsent, which other messages can reach, the terminal.
	maxFrames = 512 << 10
	maxUnsent = 6 << 20
)

// Waiting for the sidecar at each packet of a program's burst would allow only one for each round trip. So the clock
// may run burstLeeway past a packet that comes within burstGap of the last. It would have queued behind that one in any case.
const burstGap, burstLeeway = 500 * time.Microsecond, 5 * time.Millisecond

// syncInterval is the longest that a sidecar in a session goes without hearing the time, or being missed.
const syncInterval = 5 * time.Second

var (
	errNotReading = errors.New("it stopped reading")
	errReplaced   = errors.New("it attached again")
	errRemoved    = errors.New("it left the topology")
)

// peer is the medium's end of a sidecar's stream, and the terminal's terminal.Port.
type peer struct {
	loop *loop
	node packet.Node
	name string
	fd   int
	follower
	alarm  alarm
	resync *clock.Timer
	twin   *twin // nil if every frame and timer must wake the sidecar

	// lastSent is when its programs last sent into a session. leeway is set while the twin handles a burst.
	lastSent, leeway time.Duration

	down sidecarapi.Down
	// full says that the socket took less than it was offered.
	listedUnsent, full bool
	// failure ends the stream when the batch does, since the core may be in the middle of a call.
	failure error

	inbox
}

// restart follows the lab to a clock at 0.
func (p *peer) restart() {
	p.alarm.restart(p.loop.queue, p.moveClock)
	p.resync = p.loop.queue.NewTimer(p.keepInTouch)
	p.inbox.restart(p)
	p.twin, p.lastSent = newTwin(p), -burstGap
	p.down.Reset(p.loop.pace.origin)
	p.wake()
}

// await has the sidecar answer this batch. See question for the two times.
func (p *peer) await(due, holds time.Duration) {
	p.loop.pace.ask(&p.follower, due, holds)
	p.list()
}

// wake sends the batch even if the twin finds no cause to.
func (p *peer) wake() {
	p.tellTime()
	p.await(p.alarm.told, sidecarapi.Never)
}

// tellTime precedes any message to which the terminal may react.
func (p *peer) tellTime() *sidecarapi.Down {
	if p.loop.queue.Now() != p.alarm.told {
		p.moveClock()
	}
	return &p.down
}

// moveClock brings the terminal to now, and so fires its timers.
func (p *peer) moveClock() {
	p.alarm.tell(p.loop.queue.Now())
	p.down.Advance(p.alarm.told)
	p.mirror(func(t *twin) { t.queue.RunUntil(p.alarm.told) })
}

func (p *peer) keepInTouch() {
	if len(p.loop.running) > 0 {
		p.wake()
		p.resync.Reset(syncInterval)
	}
}

// tellNames leaves them out for a terminal that has no program to look them up.
func (p *peer) tellNames() {
	topology := &p.loop.topology
	i, found := slices.BinarySearchFunc(topology.Terminals, p.node, func(t scenario.Terminal, n packet.Node) int { return cmp.Compare(t.Node, n) })
	var names []hosts.Entry
	if found && !topology.Terminals[i].Bare {
		names = hosts.Of(topology)
	}
	p.down.SetNames(names)
	p.list()
}

func (p *peer) SetWired(network *wired.Network) {
	p.tellTime().SetWired(network)
	p.mirror(func(t *twin) { t.SetWired(network) })
}

func (p *peer) Start(setup *terminal.Setup, nextSeq uint16) {
	p.tellTime().Start(setup, nextSeq)
	p.mirror(func(t *twin) { t.Start(setup, nextSeq) })
	p.await(p.alarm.told, p.alarm.told)                                                   // Its programs may be in the group already.
	p.resync.Reset(syncInterval + time.Duration(p.node)*37*time.Millisecond%syncInterval) // Not all at once.
}

func (p *peer) Stop(id frames.SessionID) {
	p.tellTime().Stop(id)
	p.mirror(func(t *twin) { t.Stop(id) })
	p.withdraw(id)
	p.wake()
}

func (p *peer) SetMember(id frames.SessionID, member bool) {
	p.tellTime().SetMember(id, member)
	p.mirror(func(t *twin) { t.SetMember(id, member) })
}

func (p *peer) Originate(id frames.SessionID, bytes int) {
	p.tellTime().Originate(id, bytes)
	p.mirror(func(t *twin) { t.Originate(id, bytes) })
}

func (p *peer) SendFailed(f *frames.Frame) {
	if p.hasRoom() {
		p.tellTime().SendFailed(f)
		p.mirror(func(t *twin) { t.SendFailed(f) })
	}
}

func (p *peer) Receive(f *frames.Frame) {
	switch {
	case !p.hasRoom():
		p.loop.medium.Lose(p.node, f, drop.SlowTerminal)
	case f.Session != 0:
		p.tellTime().Receive(f)
		p.mirror(func(t *twin) { t.Receive(f) })
	case f.To == p.node || f.To == packet.Broadcast: // Only programs will react, and they keep real time.
		p.down.Receive(f)
		p.list()
	}
}

// programSent is for when the time of a program's frame has come.
func (p *peer) programSent(frame []byte) {
	switch {
	case p.loop.medium.ProgramSend(p.node, frame):
	case !p.hasRoom():
		p.Overrun(1)
	default:
		p.tellTime().ProgramSend(frame)
		if p.alarm.told-p.lastSent < burstGap {
			p.leeway = burstLeeway
		}
		p.mirror(func(t *twin) { t.ProgramSend(frame) })
		p.lastSent, p.leeway = p.alarm.told, 0
	}
}

// programJoined takes a join only of a session's group, so that a sidecar cannot fill its twin with others.
func (p *peer) programJoined(group netip.Addr, member bool) {
	if !member || slices.ContainsFunc(p.loop.running, func(r *run) bool { return r.Session.Group == group }) {
		p.tellTime().SetProgramMember(group, member)
		p.mirror(func(t *twin) { t.SetProgramMember(group, member) })
	}
}

func (p *peer) hasRoom() bool {
	if len(p.down.Bytes) >= writeSize && !p.full {
		p.write()
	}
	if now := p.loop.queue.Now(); p.full {
		p.await(now, now) // The clock has run as far ahead of the sidecar as its socket allows.
	}
	return len(p.down.Bytes) < maxFrames
}

func (p *peer) list() {
	if !p.listedUnsent {
		p.listedUnsent, p.loop.unsent = true, append(p.loop.unsent, p)
	}
}

func (p *peer) fail(err error) {
	if p.failure == nil {
		p.failure = err
	}
	p.list()
}

func (p *peer) finishBatch() {
	if p.loop.peers[p.node] != p {
		return
	}
	if p.open {
		p.forecast()
		p.open = false
		p.down.Sync(p.loop.pace.uptime())
	}
	p.write()
	if len(p.down.Bytes) > maxUnsent {
		p.fail(errNotReading)
	}
	if p.failure != nil {
		p.loop.detach(p, p.failure)
	}
	p.listedUnsent = false
}

func (p *peer) write() {
	if len(p.down.Bytes) == 0 {
		return
	}
	n, err := sidecarapi.TryWrite(p.fd, p.down.Bytes)
	if n > 0 {
		p.down.Bytes = append(p.down.Bytes[:0], p.down.Bytes[n:]...)
	}
	if full := len(p.down.Bytes) > 0; err == nil && full != p.full {
		p.full, err = full, p.loop.poller.WatchWritable(p.fd, full)
	}
	if err != nil {
		p.full = true
		p.fail(err)
	}
}
