package scenario

import (
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Membership is one stay of a terminal in the group, or with Churn the time in which it comes and goes. Stays may overlap.
type Membership struct {
	Node packet.Node
	// Leave is 0 if it stays to the end.
	Join, Leave time.Duration
	Churn       *Churn `json:",omitempty"`
}

// Churn has the means of the exponential times in the group and out of it.
type Churn struct{ Stay, Away time.Duration }

// Source sends from Start until Stop. A steady one sends its packet number n at Start + n/PacketsPerSecond.
type Source struct {
	// Node is BaseStation for a stream from the cellular network.
	Node packet.Node
	// PacketsPerSecond is the rate within a burst, and the mean of a trace.
	PacketsPerSecond float64
	// PayloadBytes is, for a trace, the most that one packet takes of a message.
	PayloadBytes int
	// Start includes the source's offset among those of its entry. Stop is 0 if it sends to the end.
	Start, Stop time.Duration

	Poisson bool    `json:",omitempty"`
	Bursts  *Bursts `json:",omitempty"`
	// Trace is a key of the session's Traces. It excludes Poisson and Bursts.
	Trace string `json:",omitempty"`
}

// Steady reports whether all the source's packets are the same time apart.
func (s Source) Steady() bool { return !s.Poisson && s.Bursts == nil && s.Trace == "" }

// Bursts has the mean times for which a source sends and is silent.
type Bursts struct {
	Length, Gap  time.Duration
	Distribution Distribution
}

// Distribution is that of a time with a given mean.
type Distribution string

// The distributions.
const (
	Exponential Distribution = "Exponential"
	Pareto      Distribution = "Pareto"
	Fixed       Distribution = "Fixed"
)

// Message is a row of a trace, such as a video's frame. At counts from the source's start, and Bytes is above 0.
type Message struct {
	At    time.Duration
	Bytes int
}

// Gaps is the mean and the longest of the times between the instants at which a trace sends. With one instant, both are a second.
func Gaps(trace []Message) (mean, longest time.Duration) {
	var count time.Duration
	for i := 1; i < len(trace); i++ {
		gap := trace[i].At - trace[i-1].At
		if gap > 0 {
			count++
			longest = max(longest, gap)
		}
	}
	if count == 0 {
		return time.Second, time.Second
	}
	return (trace[len(trace)-1].At - trace[0].At) / count, longest
}
