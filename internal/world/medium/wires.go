package medium

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
)

const (
	// A wire's transmit queue is full once it holds this much time, or the wire this many frames.
	maxWireQueueDelay = 100 * time.Millisecond
	maxWireBacklog    = 1 << 14
)

type pair [2]packet.Node

// wireLane is one direction of a wire.
type wireLane struct {
	wired.Wire
	line      *delayLine
	random    *rand.Rand
	busyUntil time.Duration
}

// Wired is the roles, wires and routes now in force.
func (m *Medium) Wired() *wired.Network { return m.wired }

// updateWires takes down the wires that are cut or have a failed or absent end, and tells terminals of any change.
// Routing converges at once: the wired side's unicast protocol is not what is being studied.
func (m *Medium) updateWires() {
	cut := m.faults.cut
	plan := wired.Plan{Wires: slices.Clone(m.topology.Wires)}
	for _, t := range m.topology.Terminals {
		if station := t.Station(); station.Role != wired.MeshNode {
			plan.Stations = append(plan.Stations, station)
		}
	}
	for i := range plan.Wires {
		w := &plan.Wires[i]
		w.Down = w.Down || !m.Has(w.A) || !m.Has(w.B) || m.stations[w.A].failed || m.stations[w.B].failed || m.Absent(w.A) || m.Absent(w.B) ||
			slices.Contains(cut, pair{w.A, w.B}) || slices.Contains(cut, pair{w.B, w.A})
	}
	if reflect.DeepEqual(plan, m.wired.Plan()) {
		return
	}
	m.wired = wired.NewNetwork(plan)
	m.bridged = m.wired
	if slices.ContainsFunc(plan.Wires, isNamed) {
		m.bridged = wired.NewNetwork(wired.Plan{Stations: plan.Stations, Wires: slices.DeleteFunc(slices.Clone(plan.Wires), isNamed)})
	}
	m.layLanes(plan.Wires)
	for _, t := range m.topology.Terminals {
		if port := m.port(t.Node); port != nil {
			m.air.SetDown(t.Node, !m.wired.HasRadio(t.Node))
			port.SetWired(m.wired)
		}
	}
}

func (m *Medium) layLanes(wires []wired.Wire) {
	old := m.lanes
	m.lanes = make(map[pair]*wireLane, 2*len(wires))
	for _, w := range wires {
		for _, ends := range [...]pair{{w.A, w.B}, {w.B, w.A}} {
			lane := old[ends]
			if lane == nil {
				lane = &wireLane{
					line:   newDelayLine(m.queue, m.pool, m.arriveByWire),
					random: rng.Stream(m.topology.Seed, "wire", m.Name(ends[0]), m.Name(ends[1])),
				}
			}
			if lane.Wire = w; ends[0] == w.B && w.ReverseLoss != nil {
				lane.Loss = *w.ReverseLoss
			}
			m.lanes[ends] = lane
		}
	}
}

// sendByWire takes a frame whose To is the far end of one of the sender's wires.
func (m *Medium) sendByWire(f *frames.Frame) {
	lane, now := m.lanes[pair{f.From, f.To}], m.queue.Now()
	switch {
	case lane == nil:
		m.discard(f, drop.NoRoute)
	case lane.Down:
		m.discard(f, drop.LinkDown)
	case lane.busyUntil-now > maxWireQueueDelay || lane.line.len() >= maxWireBacklog:
		m.discard(f, drop.QueueOverflow)
	default:
		lane.busyUntil = max(lane.busyUntil, now)
		if lane.RateMbps > 0 {
			lane.busyUntil += time.Duration(float64(len(f.Bytes)) * 8e3 / lane.RateMbps)
		}
		m.transmitted(f, 1)
		lane.line.push(f, lane.busyUntil-now+lane.Delay)
	}
}

func (m *Medium) arriveByWire(f *frames.Frame) {
	switch lane := m.lanes[pair{f.From, f.To}]; {
	case lane == nil || lane.Down:
		m.Lose(f.To, f, drop.LinkDown)
	case lane.Loss > 0 && lane.random.Float64() < lane.Loss:
		m.Lose(f.To, f, drop.LinkLoss)
	case !m.Works(f.To):
		m.Lose(f.To, f, drop.TerminalDown)
	case isNamed(lane.Wire) || !isBridged(f, m.Session(f.Session)):
		m.received(f.To, f)
	default:
		if dst := m.cards.owner(packet.MAC(f.Bytes)); dst == f.To || dst == packet.Broadcast {
			m.received(f.To, f)
		}
		m.bridge(f.To, f)
	}
}
