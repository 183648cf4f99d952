package radio_test

import (
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// hooks is a Listener made of whichever functions a test needs.
type hooks struct {
	transmitting func(f *frames.Frame, attempt int)
	received     func(at packet.Node, f *frames.Frame)
	lost         func(at packet.Node, f *frames.Frame, why drop.Reason)
	failed       func(f *frames.Frame)
	onAir        func(from packet.Node, session frames.SessionID, length time.Duration)
	drained      func(n packet.Node)
}

func (h *hooks) OnAir(from packet.Node, _ packet.Channel, session frames.SessionID, length time.Duration) {
	if h.onAir != nil {
		h.onAir(from, session, length)
	}
}

func (h *hooks) Drained(n packet.Node) { h.drained(n) }

func (h *hooks) Transmitting(f *frames.Frame, attempt int) {
	if h.transmitting != nil {
		h.transmitting(f, attempt)
	}
}

func (h *hooks) Arrived(f *frames.Frame, outcomes []radio.Outcome) {
	for _, o := range outcomes {
		switch {
		case o.Lost && h.lost != nil:
			h.lost(o.At, f, o.Why)
		case !o.Lost && h.received != nil:
			f.Signal = o.Signal
			h.received(o.At, f)
		}
	}
}

func (h *hooks) Discarded(f *frames.Frame, why drop.Reason) {
	if h.lost != nil {
		h.lost(f.From, f, why)
	}
}

func (h *hooks) Failed(f *frames.Frame) {
	if h.failed != nil {
		h.failed(f)
	}
}

// rig is a channel with its clock.
type rig struct {
	*radio.Channel
	hooks
	clock clock.Queue
	pool  frames.Pool
}

func newRig(cfg radio.Config, seed int64) *rig {
	r := new(rig)
	r.Channel = radio.New(&r.clock, &r.pool, cfg, seed, &r.hooks)
	return r
}

func fixedAt(x, y float64) *mobility.Track {
	return mobility.NewTrack(mobility.Spec{Start: geo.Point{X: x, Y: y}}, 0, "")
}

var zeros [4096]byte

// send uses Session as the frame's serial number.
func (r *rig) send(from, to packet.Node, payload, serial int) {
	f := r.pool.Get()
	f.From, f.To, f.Session = from, to, frames.SessionID(serial)
	f.Bytes = append(f.Bytes, zeros[:frames.EthernetHeaderLen+payload]...)
	r.Send(f)
}
