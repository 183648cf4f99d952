// Package traffic works out when a source sends, and when a member with churn joins and leaves.
package traffic

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/hoplab/hoplab/internal/world/scenario"
)

// never is past the end of any session, and far enough from overflow to be added to.
const never = time.Duration(math.MaxInt64 / 4)

// paretoShape gives bursts a finite mean and an infinite variance, so that many sources add up to self-similar traffic.
const paretoShape = 1.5

// Stream gives the packets of one source, in order.
type Stream struct {
	source scenario.Source
	random *rand.Rand
	// end counts from the source's start, as do the times below.
	end time.Duration

	sent int
	// active is the time of the last packet, were there no gaps between bursts.
	active time.Duration
	// The present burst ends when active reaches burstEnd. The gaps before it add up to silent.
	burstEnd, silent time.Duration

	// rows is what is left of a trace, and taken how many bytes of its first row have been sent.
	rows  []scenario.Message
	taken int
}

// NewStream starts one of a session's sources.
func NewStream(session *scenario.Session, source scenario.Source, random *rand.Rand) *Stream {
	s := &Stream{source: source, random: random, end: never, rows: session.Traces[source.Trace]}
	if source.Stop > 0 {
		s.end = source.Stop - source.Start
	}
	if session.Duration > 0 {
		s.end = min(s.end, session.Duration-source.Start)
	}
	if source.Bursts != nil {
		s.burstEnd = s.draw(source.Bursts.Length)
	}
	return s
}

// Next gives a packet's time from the session's start, and its payload. After the last, ok is false.
func (s *Stream) Next() (at time.Duration, payloadBytes int, ok bool) {
	if s.source.Trace != "" {
		at, payloadBytes = s.nextOfTrace()
	} else {
		at = s.nextAtRate()
		payloadBytes = s.source.PayloadBytes
	}
	return s.source.Start + at, payloadBytes, at < s.end
}

func (s *Stream) nextOfTrace() (at time.Duration, payloadBytes int) {
	if len(s.rows) == 0 {
		return never, 0
	}
	row := s.rows[0]
	payloadBytes = min(row.Bytes-s.taken, s.source.PayloadBytes)
	if row.Bytes-s.taken-payloadBytes == 1 { // An External router's packets are told apart by two bytes of payload.
		payloadBytes--
	}
	s.taken += payloadBytes
	if s.taken == row.Bytes {
		s.rows = s.rows[1:]
		s.taken = 0
	}
	return row.At, payloadBytes
}

func (s *Stream) nextAtRate() time.Duration {
	if s.source.Poisson {
		s.active += bounded(s.random.ExpFloat64() * float64(time.Second) / s.source.PacketsPerSecond)
	} else {
		// Each time is worked out from the start, so that rounding does not add up.
		s.active = bounded(float64(s.sent) * float64(time.Second) / s.source.PacketsPerSecond)
	}
	s.sent++
	// The wait for a packet goes on in the next burst, so that short bursts do not raise the rate.
	for bursts := s.source.Bursts; bursts != nil && s.active >= s.burstEnd && s.active+s.silent < s.end; {
		s.silent += s.draw(bursts.Gap)
		s.burstEnd += s.draw(bursts.Length)
	}
	return s.active + s.silent
}

// draw is the length of a burst or a gap.
func (s *Stream) draw(mean time.Duration) time.Duration {
	switch s.source.Bursts.Distribution {
	case scenario.Fixed:
		return mean
	case scenario.Pareto:
		least := float64(mean) * (paretoShape - 1) / paretoShape
		return bounded(least * math.Exp(s.random.ExpFloat64()/paretoShape))
	default:
		return exponential(s.random, mean)
	}
}

func exponential(random *rand.Rand, mean time.Duration) time.Duration {
	return bounded(random.ExpFloat64() * float64(mean))
}

func bounded(nanoseconds float64) time.Duration {
	return time.Duration(math.Round(min(nanoseconds, float64(never))))
}
