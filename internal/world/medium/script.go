package medium

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/internal/world/traffic"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// schedule sets the timers of the session's script. At one instant they fire in this order:
// the end, joins, leaves, packets. So back-to-back stays leave no gap.
func (s *Session) schedule() {
	if s.spec.Duration > 0 {
		clock.After(s.clock, s.spec.Duration, s.Stop)
	}
	churnDraws := s.draws("churn")
	for _, stay := range s.spec.Members {
		if stay.Churn != nil {
			s.churn(stay, churnDraws.next(stay.Node))
		} else {
			clock.After(s.clock, stay.Join, func() { s.Join(stay.Node) })
		}
	}
	for _, stay := range s.spec.Members {
		if stay.Leave > 0 && stay.Churn == nil {
			clock.After(s.clock, stay.Leave, func() { s.Leave(stay.Node) })
		}
	}
	trafficDraws := s.draws("traffic")
	for _, source := range s.spec.Sources {
		s.stream(source, trafficDraws)
	}
}

// Join begins one declared stay of a terminal in the group.
func (s *Session) Join(n packet.Node) { s.addStays(n, 1) }

// Leave ends one.
func (s *Session) Leave(n packet.Node) { s.addStays(n, -1) }

func (s *Session) addStays(n packet.Node, change int) {
	s.stays[n] = max(s.stays[n]+change, 0)
	s.updateMembership(n)
	if port := s.medium.port(n); port != nil {
		port.SetMember(s.setup.ID, s.stays[n] > 0)
	}
}

// churn runs a member's stays, one after another.
func (s *Session) churn(membership scenario.Membership, random *rand.Rand) {
	n := membership.Node
	stays := traffic.NewStays(membership, random)
	var joining, leaving *clock.Timer
	next := func() {
		join, leave, ok := stays.Next()
		if ok {
			joining.ResetAt(s.start + join)
			leaving.ResetAt(s.start + leave)
		}
	}
	joining = s.clock.NewTimer(func() { s.Join(n) })
	leaving = s.clock.NewTimer(func() {
		s.Leave(n)
		next()
	})
	next()
}

// Stream runs a source. Stopping the timer ends it early.
func (s *Session) Stream(source scenario.Source) *clock.Timer {
	return s.stream(source, s.draws("traffic"))
}

func (s *Session) stream(source scenario.Source, from draws) *clock.Timer {
	var random *rand.Rand
	if !source.Steady() {
		random = from.next(source.Node)
	}
	stream := traffic.NewStream(&s.spec, source, random)
	var timer *clock.Timer
	var payloadBytes int
	next := func() {
		at, size, ok := stream.Next()
		if ok {
			payloadBytes = size
			timer.ResetAt(s.start + at)
		}
	}
	timer = s.clock.NewTimer(func() {
		s.Originate(source.Node, payloadBytes)
		next()
	})
	next()
	return timer
}

// draws gives each of a session's entries at a terminal a random stream, which no other terminal's entries affect.
type draws struct {
	session *Session
	purpose string
	given   map[packet.Node]int
}

func (s *Session) draws(purpose string) draws { return draws{s, purpose, map[packet.Node]int{}} }

func (d draws) next(n packet.Node) *rand.Rand {
	d.given[n]++
	m := d.session.medium
	return rng.Stream(m.topology.Seed, d.purpose, d.session.spec.Name, m.Name(n), strconv.Itoa(d.given[n]))
}

// Originate sends one packet from a terminal, if it works, or from the base station.
func (s *Session) Originate(source packet.Node, payloadBytes int) {
	if port := s.medium.port(source); port != nil {
		port.Originate(s.setup.ID, payloadBytes)
	} else if source == packet.BaseStation && s.cell != nil {
		s.cell.originate(payloadBytes)
	}
}

func sourcesOf(streams []scenario.Source) (sources []packet.Node) {
	for _, stream := range streams {
		sources = append(sources, stream.Node)
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}
