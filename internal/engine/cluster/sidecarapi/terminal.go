package sidecarapi

import (
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// TerminalConfig is what a Terminal is made from.
type TerminalConfig struct {
	Node packet.Node
	Name string
	Pool *frames.Pool
	// Up takes all that its protocols do.
	Up *Up
	// Programs and Witness may be nil.
	Programs terminal.Programs
	Witness  Witness
}

// Witness is told what a Terminal's protocols do, as they do it.
type Witness interface {
	Sends(due lockstep.Moment)
	Reports(r terminal.Report, now lockstep.Moment)
}

// Terminal is the part of a sidecar that has no I/O: the protocols, on a clock that follows the medium's.
// A sidecar's twin is another, so the same calls make the two say the same bytes.
type Terminal struct {
	*terminal.Terminal
	config   TerminalConfig
	queue    clock.Queue
	readings protocol.Readings
}

// NewTerminal returns one with no session, at time 0.
func NewTerminal(config TerminalConfig) *Terminal {
	t := &Terminal{config: config}
	out := (*outlet)(t)
	t.Terminal = terminal.New(terminal.Config{
		Node: config.Node, Name: config.Name, Queue: &t.queue, Pool: config.Pool, Medium: out, Programs: out, HandOver: out.handOver,
	})
	return t
}

// Now is the time of the last Turn.
func (t *Terminal) Now() time.Duration { return t.queue.Now() }

// Next is the moment of the earliest timer.
func (t *Terminal) Next() lockstep.Moment { return lockstep.Next(&t.queue) }

// Turn implements Sidecar.
func (t *Terminal) Turn(now lockstep.Moment) { lockstep.Follow(&t.queue, now) }

// SetReadings implements Sidecar.
func (t *Terminal) SetReadings(readings protocol.Readings) { t.readings = readings }

// Fire implements Sidecar.
func (t *Terminal) Fire() { lockstep.Fire(&t.queue) }

// Look implements Sidecar.
func (t *Terminal) Look(id frames.SessionID) { t.State(id) }

// Receive implements Sidecar. A frame outside any session is no business of the protocols, so nothing is said of it.
func (t *Terminal) Receive(f *frames.Frame) {
	switch {
	case f.Session != 0:
		t.Terminal.Receive(f)
	case t.config.Programs != nil:
		t.config.Programs.Receive(f.Interface, f.Bytes)
	}
}

// outlet is the protocols' terminal.Medium and terminal.Programs.
type outlet Terminal

func (o *outlet) Transmit(f *frames.Frame) { o.handOver(f, o.queue.Now()) }

func (o *outlet) Readings(packet.Node) protocol.Readings { return o.readings }

func (o *outlet) handOver(f *frames.Frame, at time.Duration) {
	due := lockstep.Act(&o.queue, at)
	o.config.Up.Transmit(f, due)
	o.config.Pool.Put(f)
	if o.config.Witness != nil {
		o.config.Witness.Sends(due)
	}
}

func (o *outlet) Report(r terminal.Report) {
	now := lockstep.Act(&o.queue, o.queue.Now())
	o.config.Up.Report(r, now)
	if o.config.Witness != nil {
		o.config.Witness.Reports(r, now)
	}
}

func (o *outlet) Receive(on frames.Interface, frame []byte) {
	o.config.Up.HandedUp(on, frame)
	if o.config.Programs != nil {
		o.config.Programs.Receive(on, frame)
	}
}

// Deliver implements terminal.RealPrograms. A refusal is no part of what a twin foretells.
func (o *outlet) Deliver(on frames.Interface, frame []byte, receipt terminal.Receipt) {
	programs, canRefuse := o.config.Programs.(terminal.RealPrograms)
	if !canRefuse {
		o.Receive(on, frame)
		return
	}
	o.config.Up.HandedUp(on, frame)
	programs.Deliver(on, frame, receipt)
}
