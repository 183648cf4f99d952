package medium

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// schedule sets the timers of the session's script. At one instant they fire in this order:
// the end, joins, leaves, packets. So back-to-back stays leave no gap.
func (s *Session) schedule() {
	if s.spec.Duration > 0 {
		clock.After(s.clock, s.spec.Duration, s.Stop)
	}
	for _, stay := range s.spec.Members {
		clock.After(s.clock, stay.Join, func() { s.Join(stay.Node) })
	}
	for _, stay := range s.spec.Members {
		if stay.Leave > 0 {
			clock.After(s.clock, stay.Leave, func() { s.Leave(stay.Node) })
		}
	}
	for _, source := range s.spec.Sources {
		s.Stream(source)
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

// Stream runs a source. Stopping the timer ends it early.
func (s *Session) Stream(source scenario.Source) *clock.Timer {
	var timer *clock.Timer
	sent := 0
	// Each time is worked out from the start, so that rounding does not add up.
	next := func() {
		offset := math.Round(float64(sent) * float64(time.Second) / source.PacketsPerSecond)
		if at := source.Start + time.Duration(offset); offset < math.MaxInt64/2 && (source.Stop == 0 || at < source.Stop) {
			timer.ResetAt(s.start + at)
		}
	}
	timer = s.clock.NewTimer(func() {
		s.Originate(source.Node, source.PayloadBytes)
		sent++
		next()
	})
	next()
	return timer
}

// Originate sends one packet from a terminal, if it works, or from the base station.
func (s *Session) Originate(source packet.Node, payloadBytes int) {
	if port := s.medium.port(source); port != nil {
		port.Originate(s.setup.ID, payloadBytes)
	} else if source == packet.BaseStation && s.cell != nil {
		s.cell.originate(payloadBytes)
	}
}

// intervals is the gap between the packets of the fastest source, and of the slowest.
func intervals(sources []scenario.Source) (shortest, longest time.Duration) {
	for i, source := range sources {
		gap := time.Duration(float64(time.Second) / source.PacketsPerSecond)
		if i == 0 || gap < shortest {
			shortest = gap
		}
		longest = max(longest, gap)
	}
	return shortest, longest
}

func sourcesOf(streams []scenario.Source) (sources []packet.Node) {
	for _, stream := range streams {
		sources = append(sources, stream.Node)
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}
