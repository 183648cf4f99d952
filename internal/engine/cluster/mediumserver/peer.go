//go:build linux

package mediumserver

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/engine/cluster/sidecarapi"
	"github.com/hoplab/hoplab/internal/engine/hosts"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Waiting for the sidecar at each packet of a program's burst would allow only one for each round trip. So the clock
// may run burstLeeway past a packet that comes within burstGap of the last. It would have queued behind that one in any case.
const burstGap, burstLeeway = 500 * time.Microsecond, 5 * time.Millisecond

// syncInterval is the longest that a sidecar in a session goes without being asked to answer.
const syncInterval = 5 * time.Second

// peer is the medium's end of a sidecar's stream. It is the terminal's terminal.Port, and the sidecar's sidecarapi.Medium.
type peer struct {
	loop *loop
	node packet.Node
	name string
	follower
	// alarm is set from the twin's timers if it is twinned, and otherwise from the sidecar's last answer.
	alarm  alarm
	resync *clock.Timer
	// turn is the moment of the last call.
	turn lockstep.Moment

	mode mode
	// twin is nil unless it is twinned.
	twin   *twin
	ledger ledger
	// readings are those that the sidecar and its twin hold.
	readings protocol.Readings
	// power is what the sidecar was last told, if anything.
	power *sidecarapi.Power
	// looks has the last state that the sidecar gave the recorder, for each session.
	looks map[frames.SessionID]protocol.State

	// lastSent is when its programs last sent into a session. leeway is set while such a packet of a burst is handled.
	lastSent, leeway time.Duration

	outbox
	inbox
	waiting
}

// restart follows the lab to a clock at 0.
func (p *peer) restart() {
	p.discard()
	p.mode = alone
	p.down.Reset(p.loop.pace.origin)
	p.wake()
	p.endBatch()
	for i := range p.questions {
		p.questions[i].state = obsolete
	}

	p.alarm = newAlarm(p.loop.queue, p.fire)
	p.resync = p.loop.queue.NewTimer(p.keepInTouch)
	p.lastSent = -burstGap
	p.looks = map[frames.SessionID]protocol.State{}
	p.ledger = ledger{}
	p.readings = protocol.Readings{}
	p.twin = newTwin(p)
	p.mode = twinned
}

// await has the sidecar answer this batch. See question for the two arguments.
func (p *peer) await(due time.Duration, holds lockstep.Moment) {
	p.loop.pace.ask(&p.follower, due, holds)
	p.enqueue()
}

// awaitNow lets no further event happen until it has.
func (p *peer) awaitNow() {
	now := p.loop.queue.Now()
	p.await(now, p.withLeeway(lockstep.StartOf(now)))
}

// wake does not wait for the answer.
func (p *peer) wake() { p.await(p.loop.queue.Now(), lockstep.Never) }

func (p *peer) withLeeway(holds lockstep.Moment) lockstep.Moment {
	holds.At += p.leeway
	return holds
}

// call begins a message to which the terminal may react. It must be followed by mirror.
func (p *peer) call() *sidecarapi.Down {
	p.turn = lockstep.Lend(p.loop.queue)
	p.down.Turn(p.turn)
	if p.loop.medium.ReadingsAreTaken() {
		p.tellReadings()
	}
	return &p.down
}

func (p *peer) tellReadings() {
	readings := p.loop.medium.Readings(p.node)
	if readings == p.readings {
		return
	}
	p.readings = readings
	p.down.SetReadings(readings)
	if p.mode == twinned {
		p.twin.SetReadings(readings)
	}
}

func (p *peer) fire() {
	p.call().Fire()
	p.mirror(func(t *twin) { t.Fire() })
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
	p.enqueue()
}

// askState has answer called with the text of the sidecar's part in a session, or with nil if it is detached first.
func (p *peer) askState(id frames.SessionID, answer func(text []byte)) {
	p.stateWanted = append(p.stateWanted, answer)
	p.call().AskState(id)
	p.mirror(func(t *twin) { t.State(id) }) // In case a protocol tidies up when it is asked.
	p.wake()
}

func (p *peer) SetWired(network *wired.Network) {
	p.call().SetWired(network)
	p.mirror(func(t *twin) { t.SetWired(network) })
}

func (p *peer) Start(setup *terminal.Setup, nextSeq uint16) {
	p.call().Start(setup, nextSeq)
	p.mirror(func(t *twin) { t.Start(setup, nextSeq) })
	// Its programs may be in the group already.
	p.awaitNow()
	// Not all at once.
	p.resync.Reset(syncInterval + time.Duration(p.node)*37*time.Millisecond%syncInterval)
}

func (p *peer) Stop(id frames.SessionID) {
	p.call().Stop(id)
	p.stopped[id] = p.turn.Rank
	p.mirror(func(t *twin) { t.Stop(id) })
	p.wake()
}

func (p *peer) SetMember(id frames.SessionID, member bool) {
	p.call().SetMember(id, member)
	p.mirror(func(t *twin) { t.SetMember(id, member) })
}

func (p *peer) Originate(id frames.SessionID, bytes int) {
	p.call().Originate(id, bytes)
	p.mirror(func(t *twin) { t.Originate(id, bytes) })
}

func (p *peer) SendFailed(f *frames.Frame) {
	if p.hasRoom() {
		p.call().SendFailed(f)
		p.mirror(func(t *twin) { t.SendFailed(f) })
	}
}

func (p *peer) Receive(f *frames.Frame) {
	switch {
	case !p.hasRoom():
		p.loop.medium.Lose(p.node, f, drop.SlowTerminal)
	case f.Session != 0:
		p.call().Receive(f)
		p.mirror(func(t *twin) { t.Receive(f) })
	case f.To == p.node || f.To == packet.Broadcast: // Only programs will react, and they keep real time.
		p.down.Receive(f)
		p.enqueue()
	}
}

// programSent is for when the time of a program's frame has come.
func (p *peer) programSent(on frames.Interface, frame []byte) {
	switch {
	case p.loop.medium.ProgramSend(p.node, on, frame):
	case !p.hasRoom():
		p.Overrun(1)
	default:
		p.call().ProgramSend(on, frame)
		if p.turn.At-p.lastSent < burstGap {
			p.leeway = burstLeeway
		}
		p.mirror(func(t *twin) { t.ProgramSend(on, frame) })
		p.lastSent = p.turn.At
		p.leeway = 0
	}
}

// programJoined takes a join only of a session's group, so that a sidecar cannot fill its twin with others.
func (p *peer) programJoined(group netip.Addr, member bool) {
	if !member || slices.ContainsFunc(p.loop.running, func(r *run) bool { return r.Session.Group == group }) {
		p.call().SetProgramMember(group, member)
		p.mirror(func(t *twin) { t.SetProgramMember(group, member) })
	}
}
