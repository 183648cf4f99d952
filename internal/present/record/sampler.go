package record

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// maxEventsOfAKind bounds an update, so that a storm of one kind hides no other.
const maxEventsOfAKind = 1000

// Sampler is a medium.Observer that gives an Update at each interval, and as a session starts and ends.
// It leaves the protocols' states for the receiver to add, since on a cluster they are in other pods.
type Sampler struct {
	medium.Unobservant
	medium   *medium.Medium
	clock    clock.Clock
	give     func(*Update)
	sessions []*watched
	events   []Event
	kinds    map[string]int
	// backbone is where wired terminals are drawn, as of the medium's revision laidOutAt.
	backbone  map[packet.Node]geo.Point
	laidOutAt int
	// switches counts those of the medium's steering that have been noted.
	switches int
}

// watched is a running session.
type watched struct {
	*medium.Session
	sources []packet.Node
	tracer  tracer
	recent  recent
}

// NewSampler starts its timer; the caller adds it to the medium's observers. give keeps its argument.
func NewSampler(m *medium.Medium, c clock.Clock, interval time.Duration, give func(*Update)) *Sampler {
	s := &Sampler{medium: m, clock: c, give: give, kinds: map[string]int{}}
	for _, session := range m.Sessions() {
		s.watch(session)
	}
	var tick *clock.Timer
	tick = clock.After(c, 0, func() {
		s.sample()
		tick.Reset(interval)
	})
	return s
}

// IntervalFor is how often to sample a run of known length: as often as a Recording has room for.
func IntervalFor(lab scenario.Scenario) time.Duration {
	var length time.Duration
	for _, session := range lab.Sessions {
		if length = max(length, session.Duration); session.Duration == 0 {
			return liveInterval
		}
	}
	const step, mostSamples, mostPlaces = 100 * time.Millisecond, 600, 300_000
	samples := min(max(mostPlaces/max(len(lab.Topology.Terminals), 1), fewestSamples), mostSamples)
	return max((length/time.Duration(samples) + step - 1).Truncate(step), step)
}

func (s *Sampler) watch(session *medium.Session) {
	w := &watched{Session: session, recent: recent{byID: map[packet.DataID]*young{}}}
	for _, t := range s.medium.Topology().Terminals {
		w.recent.setMember(t.Node, session.IsMember(t.Node))
	}
	for _, source := range session.Spec().Sources {
		w.addSource(source.Node)
	}
	s.sessions = append(s.sessions, w)
}

func (w *watched) addSource(n packet.Node) {
	if i, found := slices.BinarySearch(w.sources, n); !found {
		w.sources = slices.Insert(w.sources, i, n)
	}
}

func (s *Sampler) session(id frames.SessionID) *watched {
	for _, w := range s.sessions {
		if w.ID() == id {
			return w
		}
	}
	return nil
}

// Started implements medium.Observer.
func (s *Sampler) Started(session *medium.Session) {
	s.watch(session)
	clock.After(s.clock, 0, s.sample) // Once its terminals have started it.
}

// Ended implements medium.Observer.
func (s *Sampler) Ended(session *medium.Session) {
	s.sample()
	s.sessions = slices.DeleteFunc(s.sessions, func(w *watched) bool { return w.Session == session })
}

// Received implements medium.Observer.
func (s *Sampler) Received(at packet.Node, f *frames.Frame) {
	if f.Label.Kind != frames.Data || f.To != at && f.To != packet.Broadcast {
		return
	}
	// All in the MZONE could hear the cell, but only members listen.
	if w := s.session(f.Session); w != nil && (f.Via != packet.Cell || w.IsMember(at)) {
		w.tracer.received(at, f, s.clock.Now())
	}
}

// Transmitted implements medium.Observer.
func (s *Sampler) Transmitted(f *frames.Frame, _ int) {
	if w := s.session(f.Session); w != nil && f.Label.Kind == frames.Data {
		w.tracer.transmitted(f)
	}
}

// Reported implements medium.Observer.
func (s *Sampler) Reported(r terminal.Report) {
	switch w := s.session(r.Session); {
	case w == nil:
	case r.Kind == terminal.Sent:
		w.addSource(r.Label.Data.Source)
		w.tracer.sent(r.Label.Data, s.clock.Now())
		if w.Measuring() {
			w.recent.sent(r.Label.Data, s.clock.Now())
		}
	case r.Kind == terminal.Delivered:
		w.recent.delivered(r.Terminal, r.Label.Data)
		w.tracer.delivered(r.Terminal, r.Label.Data)
	case r.Kind == terminal.Noted:
		s.note(Event{Session: r.Session, Kind: r.Event.String(), Node: r.Terminal, Peer: r.Peer})
	}
}

// MembershipChanged implements medium.Observer.
func (s *Sampler) MembershipChanged(session *medium.Session, n packet.Node, member bool) {
	s.session(session.ID()).recent.setMember(n, member)
	kind := Left
	if member {
		kind = Joined
	}
	s.note(Event{Session: session.ID(), Kind: kind, Node: n})
}

// Planned implements medium.Observer.
func (s *Sampler) Planned(session *medium.Session, plan cell.Plan) {
	s.note(Event{Session: session.ID(), Kind: Planned, Text: plan.Reason})
}

func (s *Sampler) note(e Event) { s.noteAt(s.clock.Now(), e) }

func (s *Sampler) noteAt(at time.Duration, e Event) {
	s.kinds[e.Kind]++
	if s.kinds[e.Kind] <= maxEventsOfAKind {
		e.At = at.Milliseconds()
		s.events = append(s.events, e)
	}
}

func (s *Sampler) noteSteering() {
	all := s.medium.SteeringLog().Switches
	for _, order := range all[s.switches:] {
		for _, w := range s.sessions {
			s.noteAt(order.At, Event{Session: w.ID(), Kind: Steered, Text: "Steered: " + order.Line})
		}
	}
	s.switches = len(all)
}

func (s *Sampler) sample() {
	now := s.clock.Now()
	s.noteSteering()
	if revision := s.medium.Revision(); revision != s.laidOutAt {
		s.backbone, s.laidOutAt = layOutBackbone(s.medium.Topology(), s.medium.Wired()), revision
	}
	u := &Update{Layout: layoutOf(s.medium), Sample: sampleOf(s.medium, s.backbone), Events: s.events, Unlisted: map[string]int{}}
	u.Sample.At, s.events = now.Milliseconds(), nil
	for kind, count := range s.kinds {
		if count > maxEventsOfAKind {
			u.Unlisted[kind] = count - maxEventsOfAKind
		}
	}
	clear(s.kinds)
	nodes := make(map[string]packet.Node, len(u.Layout.Terminals))
	for _, t := range u.Layout.Terminals {
		nodes[t.Name] = t.Node
	}
	for _, w := range s.sessions {
		spec := w.Spec()
		run := Run{
			ID: w.ID(), Name: spec.Name, Protocol: spec.Protocol, Group: spec.Group.String(), Sources: slices.Clone(w.sources),
			Start: (now - w.Elapsed()).Milliseconds(), Duration: spec.Duration.Milliseconds(), Ended: w.Ended(), Results: w.Results(),
		}
		u.Runs, u.Sample.Sessions = append(u.Runs, run), append(u.Sample.Sessions, w.sample(&run, nodes, now))
	}
	s.give(u)
}

func (w *watched) sample(run *Run, nodes map[string]packet.Node, now time.Duration) SessionSample {
	r, settled := &run.Results, now-settleAfter
	if run.Ended {
		settled = now
	}
	unsettled := w.recent.talliesAfter(settled)
	sample := SessionSample{ID: run.ID, Settled: max(settled.Milliseconds(), run.Start), Members: w.recent.members, Paths: w.tracer.paths(now), Counts: Counts{
		Delivered: r.Delivered, DelayMs: math.Round(r.MeanDelayMs*float64(r.Delivered)*1e3) / 1e3,
		Data: r.DataTransmissions, Control: r.ControlTransmissions, Wired: r.WiredTransmissions,
	}}
	for i := range r.Members {
		member := &r.Members[i]
		if n, exists := nodes[member.Name]; exists {
			expected, lacking := member.Expected-unsettled[n].expected, member.Expected-member.Delivered-unsettled[n].lacking
			sample.Tallies = append(sample.Tallies, int64(n), expected, lacking)
			sample.Expected, sample.Lacking = sample.Expected+expected, sample.Lacking+lacking
		}
	}
	if channel := w.Cell(); channel != nil {
		plan := channel.Plan()
		sample.Plan = &Plan{Mode: plan.Mode, MZone: plan.MZoneRadius, Gateways: slices.Clone(plan.Gateways), Unicast: slices.Clone(plan.Unicast)}
	}
	return sample
}

// SetState adds a terminal's part in the session.
func (s *SessionSample) SetState(n packet.Node, state protocol.State) {
	if s.States == nil {
		s.States = map[packet.Node]State{}
	}
	state.Downstream = slices.Clone(state.Downstream)
	s.States[n] = State(state)
}
