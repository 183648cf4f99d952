// Package medium is all of a topology that lies between its terminals: the air, the cell, the
// sessions' scripts and their measurement. Every engine drives it, from one goroutine.
package medium

import (
	"iter"
	"reflect"
	"slices"

	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Medium implements terminal.Medium. The queue's time is the topology's clock.
type Medium struct {
	// Protocols are those that its sessions can use.
	Protocols registry.Protocols
	// Switched, unless nil, is told when a terminal loses its power or gets it back. It must not change the medium.
	// It does not hear of those that are off from the start: see IsOff.
	Switched func(n packet.Node, on bool)
	// NewLog, unless nil, gives the log that is told of all that a session counts.
	NewLog func(s *Session) measure.Log

	queue    *clock.Queue
	pool     *frames.Pool
	topology scenario.Topology
	air      *radio.Air
	wired    *wired.Network
	// bridged is wired without the wires that have names.
	bridged  *wired.Network
	cards    cards
	lanes    map[pair]*wireLane
	stations []station // indexed by Node
	// ports has each terminal's attached port while it works, and nil otherwise. Every frame reads it, so it is apart from stations.
	ports     []terminal.Port
	sessions  []*Session
	crowding  measure.Crowding
	faults    faults
	steering  steering
	observers []Observer
	revision  int
	paths     shortestPaths
}

// station is the medium's side of a terminal.
type station struct {
	attached terminal.Port
	spec     *scenario.Terminal // nil if the topology has no such terminal
	name     string             // outlives spec, for the results of a member that was removed
	// failed says that a fault has it out of service, or that it is depleted: its battery is empty.
	failed, depleted bool
	power            power
	// steered says that an order has taken it off its own movement.
	steered bool
	// absent says that its movement file has yet to bring it into the scene, or has taken it out. presence keeps that up to date.
	absent   bool
	presence *clock.Timer
}

// New returns a medium with no terminal attached and no session.
func New(queue *clock.Queue, pool *frames.Pool, topology scenario.Topology) *Medium {
	m := &Medium{queue: queue, pool: pool, wired: new(wired.Network), bridged: new(wired.Network)}
	var channels []radio.Config
	for _, channel := range topology.AllChannels() {
		channels = append(channels, channel.Radio)
	}
	m.air = radio.NewAir(queue, pool, channels, topology.Seed, (*airListener)(m))
	m.crowding.Radios = m.countRadios
	m.faults.timer = queue.NewTimer(m.applyFaults)
	m.Update(topology)
	return m
}

// Update applies an edit to the terminals, their movement, the links, the cell or the faults at once.
// A topology without the SameAir needs a new Medium.
func (m *Medium) Update(topology scenario.Topology) {
	topology.Terminals = slices.Clone(topology.Terminals)
	kept := make(map[packet.Node]string, len(topology.Terminals))
	for _, t := range topology.Terminals {
		kept[t.Node] = t.Name
	}
	for _, old := range m.topology.Terminals {
		if kept[old.Node] != old.Name {
			m.Detach(old.Node)
			m.air.Remove(old.Node)
			if timer := m.stations[old.Node].presence; timer != nil {
				timer.Stop()
			}
			m.stations[old.Node] = station{name: old.Name}
		}
	}
	if !reflect.DeepEqual(m.topology.Obstacles, topology.Obstacles) {
		m.air.SetObstacles(topology.Obstacles)
	}
	rerouted := m.topology.Unicast != topology.Unicast
	if rerouted {
		for _, t := range m.topology.Terminals {
			m.stopUnicast(t.Node)
		}
	}
	m.topology = topology
	m.cards.update(&topology)
	for i := range topology.Terminals {
		if m.place(&topology.Terminals[i]); rerouted {
			m.startUnicast(topology.Terminals[i].Node)
		}
	}
	m.updateOverhearing()
	m.applyFaults()
}

func (m *Medium) countRadios() (count int) {
	for i := range m.topology.Terminals {
		if m.wired.HasRadio(m.topology.Terminals[i].Node) {
			count++
		}
	}
	return count
}

func (m *Medium) place(t *scenario.Terminal) {
	for int(t.Node) >= len(m.stations) {
		m.stations = append(m.stations, station{})
		m.ports = append(m.ports, nil)
	}
	s := &m.stations[t.Node]
	if s.spec == nil {
		m.air.Add(t.Node, t.Name, mobility.NewTrack(t.Mobility, m.topology.Seed, t.Name), t.Radios())
	} else if !reflect.DeepEqual(s.spec.Mobility, t.Mobility) {
		m.air.Move(t.Node, mobility.NewTrack(t.Mobility, m.topology.Seed, t.Name))
		s.steered = false
		m.steering.log.Edited = true
	}
	m.air.SetRange(t.Node, t.Range)
	m.fitBattery(t)
	s.spec, s.name = t, t.Name
	m.followPresence(t.Node)
}

// Attach connects a terminal of the topology, in place of any earlier port, and starts its sessions.
func (m *Medium) Attach(n packet.Node, port terminal.Port) {
	if m.Has(n) {
		m.Detach(n)
		m.stations[n].attached = port
		m.updateStation(n)
	}
}

// Detach stops a terminal's sessions and silences its radio. It stays a member, so what it misses is counted.
func (m *Medium) Detach(n packet.Node) {
	if m.Has(n) {
		m.stations[n].attached = nil
		m.updateStation(n)
	}
}

// updateStation starts or stops a terminal, which works while it is attached and present, and has not failed.
func (m *Medium) updateStation(n packet.Node) {
	s := &m.stations[n]
	works := s.attached != nil && !s.failed && !s.absent
	if works == m.Works(n) {
		return
	}
	m.revision++
	m.air.SetDown(n, !works || !m.wired.HasRadio(n))
	if works {
		m.ports[n] = s.attached
		s.attached.SetWired(m.wired)
		m.startUnicast(n)
		for _, session := range m.sessions {
			session.startAt(n)
		}
		return
	}
	for _, session := range m.sessions {
		m.ports[n].Stop(session.setup.ID)
		session.meter.SetHoldsState(n, false, session.Elapsed())
		session.meter.Deafened(n, session.Elapsed())
	}
	m.stopUnicast(n)
	m.ports[n] = nil
}

// port is nil unless the terminal works.
func (m *Medium) port(n packet.Node) terminal.Port {
	if int(n) >= len(m.ports) {
		return nil
	}
	return m.ports[n]
}

// Topology is the description now in force. It must not be changed.
func (m *Medium) Topology() *scenario.Topology { return &m.topology }

// Revision changes whenever anything but movement may have changed who can reach whom.
func (m *Medium) Revision() int { return m.revision }

// Has reports whether the topology has a terminal with the number.
func (m *Medium) Has(n packet.Node) bool {
	return int(n) < len(m.stations) && m.stations[n].spec != nil
}

// Works reports whether a terminal is attached and present, and has not failed.
func (m *Medium) Works(n packet.Node) bool { return m.port(n) != nil }

// Name is a terminal's name, "cell" for the base station and "*" for Broadcast.
func (m *Medium) Name(n packet.Node) string {
	switch {
	case n == packet.BaseStation:
		return "cell"
	case n == packet.Broadcast:
		return "*"
	case int(n) < len(m.stations) && m.stations[n].name != "":
		return m.stations[n].name
	default:
		return n.String()
	}
}

// Position is where a terminal of the topology is now.
func (m *Medium) Position(n packet.Node) geo.Point { return m.air.Position(n) }

// Height is a terminal's height now, in metres.
func (m *Medium) Height(n packet.Node) float64 { return m.air.Height(n) }

// Neighbours appends the working terminals that could hear n now, were there no interference.
func (m *Medium) Neighbours(buf []packet.Node, n packet.Node) []packet.Node {
	if !m.Has(n) {
		return buf
	}
	return m.air.Neighbours(buf, n)
}

// UnsortedNeighbours is Neighbours in any order. Without walls, it disregards the obstacles.
func (m *Medium) UnsortedNeighbours(buf []packet.Node, n packet.Node, walls bool) []packet.Node {
	return m.air.UnsortedNeighbours(buf, n, walls)
}

// Qualities yields each of n's Neighbours on a channel with the share of n's broadcasts that would reach it.
func (m *Medium) Qualities(n packet.Node, on packet.Channel) iter.Seq2[packet.Node, float64] {
	return m.air.Channel(on).Qualities(n)
}
