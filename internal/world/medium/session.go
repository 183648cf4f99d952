package medium

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/internal/world/traffic"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Session is one run of a MulticastSession.
type Session struct {
	id            frames.SessionID // of setup, where each frame finds it sooner
	medium        *Medium
	spec          scenario.Session
	setup         *terminal.Setup
	clock         *clock.Scope
	start, end    time.Duration
	ended         bool
	meter         measure.Meter
	channels      []measure.ChannelMeter // empty with only the main one
	tree          *measure.Tree
	energy        energyBook
	cell          *CellChannel
	counters      []int64                // in the order of the definition's
	distributions []measure.Distribution // likewise
	annotate      func(*results.Results)
	// stays counts each terminal's declared memberships in force; programs holds the joins of sockets.
	stays    map[packet.Node]int
	programs map[packet.Node]bool
}

// Start begins a session now. id must be new and not 0. Members join, and sources start, from timers.
func (m *Medium) Start(id frames.SessionID, spec scenario.Session) (*Session, error) {
	parameters := spec.Tuning()
	definition, err := m.Protocols.Tuned(spec.Protocol, parameters)
	if err != nil {
		return nil, fmt.Errorf("session %s: %w", spec.Name, err)
	}
	shortest, longest := traffic.Intervals(&spec)
	s := &Session{
		medium: m, spec: spec, clock: m.queue.NewScope(), start: m.queue.Now(),
		stays: map[packet.Node]int{}, programs: map[packet.Node]bool{},
		meter:    measure.Meter{From: spec.MeasureFrom, HeaderBytes: frames.HeaderBytes(spec.Group)},
		counters: make([]int64, len(definition.Counters)),
		setup: &terminal.Setup{
			Session: protocol.Session{
				Name: spec.Name, Group: spec.Group, ShortestInterval: shortest, LongestInterval: longest,
				Sources: sourcesOf(spec.Sources), AsPublished: spec.AsPublished, Radio: m.radioAsKnown(packet.MainChannel),
			},
			ID: id, Seed: m.topology.Seed, Protocol: spec.Protocol, Parameters: parameters, Named: m.namedIn(parameters),
			Definition: definition, Scrambled: m.Protocols.IsAdded(spec.Protocol),
		},
	}
	s.id = s.setup.ID
	s.setup.Radios = []protocol.Radio{s.setup.Radio}
	if further := len(m.topology.Channels); further > 0 {
		s.channels = make([]measure.ChannelMeter, 1+further)
	}
	s.distributions = make([]measure.Distribution, len(definition.Distributions))
	if definition.TakesReadings {
		m.air.WatchQueues()
	}
	neighbours := func(buf []packet.Node, n packet.Node) []packet.Node { return m.UnsortedNeighbours(buf, n, true) }
	s.tree = measure.NewTree(s.clock, spec.Group, &m.crowding, neighbours)
	s.tree.From = s.start + spec.MeasureFrom
	if definition.UsesCell {
		if m.topology.Cell == nil {
			return nil, fmt.Errorf("session %s: %s needs a topology with a cell", spec.Name, spec.Protocol)
		}
		s.cell = newCellChannel(s)
	}
	s.openEnergyBook()
	m.sessions = append(m.sessions, s)
	m.updateOverhearing()
	if m.NewLog != nil {
		s.meter.Log = m.NewLog(s)
	}
	for _, o := range m.observers {
		o.Started(s)
	}
	for _, t := range m.topology.Terminals {
		s.startAt(t.Node)
	}
	s.schedule()
	return s, nil
}

// Session is the running session with the ID, or nil.
func (m *Medium) Session(id frames.SessionID) *Session {
	for _, s := range m.sessions {
		if s.id == id {
			return s
		}
	}
	return nil
}

// Sessions lists those that are running, in the order in which they started.
func (m *Medium) Sessions() []*Session { return slices.Clone(m.sessions) }

func (m *Medium) updateOverhearing() {
	on := m.topology.Unicast == routing.DSR || slices.ContainsFunc(m.sessions, func(s *Session) bool { return s.Definition().Overhears })
	for _, t := range m.topology.Terminals {
		m.air.SetOverhearing(t.Node, on)
	}
}

// startAt runs the protocol afresh at a terminal, if it works.
func (s *Session) startAt(n packet.Node) {
	port := s.medium.port(n)
	if port == nil {
		return
	}
	// The terminal reports again any socket that is still in the group.
	delete(s.programs, n)
	s.updateMembership(n)
	port.Start(s.setupAt(n), s.meter.NextSeq(n))
	if s.stays[n] > 0 {
		port.SetMember(s.setup.ID, true)
	}
}

// Stop ends the session, if its duration has not. Its results stay as they are.
func (s *Session) Stop() {
	if s.ended {
		return
	}
	m := s.medium
	s.cell.charge()
	s.energy.closing = s.drawn()
	s.energy.closingJoules = s.joulesByChannel()
	s.ended, s.end = true, m.queue.Now()
	for _, o := range m.observers {
		o.Ended(s)
	}
	s.clock.Close()
	s.tree.Withdraw()
	m.sessions = slices.DeleteFunc(slices.Clone(m.sessions), func(other *Session) bool { return other == s })
	m.updateOverhearing()
	for _, t := range m.topology.Terminals {
		if port := m.port(t.Node); port != nil {
			port.Stop(s.setup.ID)
		}
	}
}

// Report implements terminal.Medium.
func (m *Medium) Report(r terminal.Report) {
	if r.Kind == terminal.Purged {
		// From a timer, since the frames go back to the terminal that is calling.
		from, peer, id := r.Terminal, r.Peer, r.Session
		clock.After(m.queue, 0, func() { m.air.Purge(from, peer, id) })
	}
	s := m.Session(r.Session)
	if s == nil {
		return
	}
	if r.Kind == terminal.Delivered && s.meter.Altered(r.Label.Data, r.Digest, s.Elapsed()) {
		r.Kind = terminal.Dropped
		r.Reason = drop.Altered
	}
	switch r.Kind {
	case terminal.Sent:
		s.meter.Sent(r.Label.Data, int(r.Bytes), r.Digest, s.Elapsed())
		s.tree.Sent(r.Label.Data)
	case terminal.Delivered:
		s.meter.Delivered(r.Terminal, r.Label.Data, int(r.Bytes), s.Elapsed())
		s.tree.Delivered(r.Terminal, r.Label.Data)
	case terminal.HoldsState, terminal.HoldsNoState:
		s.meter.SetHoldsState(r.Terminal, r.Kind == terminal.HoldsState, s.Elapsed())
	case terminal.Noted:
		if r.Event == protocol.HandedOff {
			s.meter.HandedOff(r.Terminal, s.Elapsed())
		}
	case terminal.ProgramJoined, terminal.ProgramLeft:
		s.programs[r.Terminal] = r.Kind == terminal.ProgramJoined
		s.updateMembership(r.Terminal)
	case terminal.Counted:
		if int(r.Counter) < len(s.counters) && s.Measuring() {
			s.counters[r.Counter] += int64(r.Amount)
		}
	case terminal.Recorded:
		if int(r.Counter) < len(s.distributions) && s.Measuring() {
			s.distributions[r.Counter].Add(r.Value)
		}
	case terminal.Dropped:
		if s.Measuring() {
			s.meter.Dropped(r.Terminal, r.Label, r.Reason)
		}
	}
	for _, o := range m.observers {
		o.Reported(r)
	}
}

func (s *Session) updateMembership(n packet.Node) {
	if member := (s.stays[n] > 0 || s.programs[n]) && !s.medium.Absent(n); member != s.meter.IsMember(n) {
		if s.medium.Absent(n) {
			s.meter.Departed(n)
		}
		s.meter.SetMember(n, member, s.Elapsed())
		if !s.medium.Works(n) {
			s.meter.Deafened(n, s.Elapsed())
		}
		for _, o := range s.medium.observers {
			o.MembershipChanged(s, n, member)
		}
	}
}

// ID is the number that the session was started with.
func (s *Session) ID() frames.SessionID { return s.setup.ID }

// Spec is what the session was started from. It must not be changed.
func (s *Session) Spec() *scenario.Session { return &s.spec }

// Definition is the session's protocol. It must not be changed.
func (s *Session) Definition() *protocol.Definition { return &s.setup.Definition }

// Clock has timers that end with the session.
func (s *Session) Clock() clock.Clock { return s.clock }

// Cell is the session's cellular channel, or nil if its protocol uses none.
func (s *Session) Cell() *CellChannel { return s.cell }

// IsMember reports whether a terminal is in the group now.
func (s *Session) IsMember(n packet.Node) bool { return s.meter.IsMember(n) }

// Ended reports whether the session has stopped.
func (s *Session) Ended() bool { return s.ended }

// Elapsed is how long the session has run.
func (s *Session) Elapsed() time.Duration {
	if s.ended {
		return s.end - s.start
	}
	return s.clock.Now() - s.start
}

// Measuring reports whether the warm-up is over, so that what happens now is counted.
func (s *Session) Measuring() bool {
	return s.spec.MeasureFrom == 0 || s.Elapsed() >= s.spec.MeasureFrom
}

// Totals is the cheap part of Results.
func (s *Session) Totals() results.Totals { return s.meter.Totals(s.Elapsed()) }

// Results are the figures so far. Reading them does not affect the run.
func (s *Session) Results() results.Results {
	r := s.meter.Results(s.Elapsed(), s.medium.Name)
	r.Channels = s.channelResults()
	if s.spec.ChecksOnly() {
		maps.DeleteFunc(r.Drops, func(_ string, count int64) bool { return count == 0 })
		r = results.Results{ChecksOnly: true, Drops: r.Drops, Channels: r.Channels}
		if drawn := s.drawn(); drawn != nil && s.Measuring() {
			s.meter.AddRadios(&r, drawn, s.medium.Name)
		}
		measure.Round(&r, s.spec.Bounds)
		return r
	}
	s.tree.AddTo(&r)
	s.meter.AddRadios(&r, s.drawn(), s.medium.Name)
	if s.setup.IsExternal() {
		r.Unmeasured["duplicates"] = "hoplab cannot see which copies your router passes to its programs"
		r.Unmeasured["routersWithState"] = "hoplab cannot see your router's state"
	}
	for i, name := range s.Definition().Counters {
		if i == 0 {
			r.Counters = map[string]int64{}
		}
		r.Counters[name] = s.counters[i]
	}
	for i, name := range s.Definition().Distributions {
		if i == 0 {
			r.Distributions = map[string]results.Distribution{}
		}
		r.Distributions[name] = s.distributions[i].Summary()
	}
	if s.annotate != nil {
		s.annotate(&r)
	}
	if !s.Measuring() {
		for _, metric := range append(r.Metrics(), results.Breakdowns()...) {
			r.Unmeasured[metric] = "the run did not reach measureFrom"
		}
	}
	measure.Round(&r, s.spec.Bounds)
	return r
}

// Annotate has add complete the Results each time that they are read.
func (s *Session) Annotate(add func(*results.Results)) { s.annotate = add }
