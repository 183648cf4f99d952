//go:build linux

package mediumserver

import (
	"errors"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/world/frames"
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

	down sidecarapi.Down
	// full says that the socket took less than it was offered.
	listedUnsent, full bool
	// failure ends the stream when the batch does, since the core may be in the middle of a call.
	failure error

	inbox
}

// restart follows the lab to a clock at 0.
func (p *peer) restart() {
	p.alarm.restart(p.loop.queue, p.ring)
	p.resync = p.loop.queue.NewTimer(p.keepInTouch)
	p.inbox.restart(p)
	p.twin = newTwin(p.loop, p.node)
	p.down.Reset(p.loop.pace.origin)
	p.ask()
}

// ask precedes any message to which the terminal may react.
func (p *peer) ask() *sidecarapi.Down {
	p.await(p.tellTime())
	return &p.down
}

// await has the medium wait for the sidecar's answer to this batch, which is dated earliest or later.
func (p *peer) await(earliest time.Duration) {
	p.loop.pace.ask(&p.follower, earliest)
	p.list()
}

func (p *peer) tellTime() (earliest time.Duration) {
	now := p.loop.queue.Now()
	if now == p.alarm.told {
		return now
	}
	earliest = p.alarm.tell(now)
	p.moveClock()
	return earliest
}

func (p *peer) moveClock() {
	p.down.Advance(p.alarm.told)
	p.mirror(func(t *twin) { t.queue.RunUntil(p.alarm.told) })
}

// ring is for the terminal's earliest timer.
func (p *peer) ring() {
	earliest := p.alarm.rang(p.loop.queue.Now())
	if p.moveClock(); !p.canDefer() {
		p.await(earliest)
	}
}

func (p *peer) keepInTouch() {
	if len(p.loop.running) == 0 {
		return
	}
	if p.twin != nil || p.loop.queue.Now()-p.alarm.told >= syncInterval {
		p.ask()
	}
	p.resync.Reset(syncInterval)
}

func (p *peer) SetWired(network *wired.Network) {
	p.ask().SetWired(network)
	p.mirror(func(t *twin) { t.SetWired(network) })
}

func (p *peer) Start(setup *terminal.Setup, nextSeq uint16) {
	p.ask().Start(setup, nextSeq)
	p.mirror(func(t *twin) { t.Start(setup, nextSeq) })
	p.resync.Reset(syncInterval + time.Duration(p.node)*37*time.Millisecond%syncInterval) // Not all at once.
}

func (p *peer) Stop(id frames.SessionID) {
	p.ask().Stop(id)
	p.mirror(func(t *twin) { t.Stop(id) })
}

func (p *peer) SetMember(id frames.SessionID, member bool) {
	p.ask().SetMember(id, member)
	p.mirror(func(t *twin) { t.SetMember(id, member) })
}

func (p *peer) Originate(id frames.SessionID, bytes int) {
	p.ask().Originate(id, bytes)
	p.mirror(func(t *twin) { t.Originate(id, bytes) })
}

func (p *peer) SendFailed(f *frames.Frame) {
	if p.hasRoom() {
		p.ask().SendFailed(f)
		p.mirror(func(t *twin) { t.SendFailed(f) })
	}
}

func (p *peer) Receive(f *frames.Frame) {
	switch {
	case !p.hasRoom():
		p.loop.medium.Lose(p.node, f, drop.SlowTerminal)
	case f.Session != 0:
		earliest := p.tellTime()
		p.down.Receive(f)
		if p.mirror(func(t *twin) { t.Receive(f) }); !p.canDefer() {
			p.await(earliest)
		}
	case f.To == p.node || f.To == packet.Broadcast: // Only programs will react, and they keep real time.
		p.down.Receive(f)
		p.list()
	}
}

func (p *peer) hasRoom() bool {
	if len(p.down.Bytes) >= writeSize && !p.full {
		p.write()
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
	if len(p.down.Bytes) > maxUnsent || p.loop.pace.silent(&p.follower) {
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
		p.full, err = full, p.loop.poller.watchWritable(p.fd, full)
	}
	if err != nil {
		p.full = true
		p.fail(err)
	}
}
