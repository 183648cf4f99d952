// Package radio decides who hears what on the ad hoc channels, and when.
package radio

import (
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Standard picks the physical layer and the medium access rules.
type Standard string

// The standards.
const (
	Dot11b Standard = "802.11b"
	Dot11g Standard = "802.11g"
	Ideal  Standard = "Ideal"
)

// Propagation picks how power falls with distance.
type Propagation string

// The propagation models.
const (
	Disk         Propagation = "Disk"
	FreeSpace    Propagation = "FreeSpace"
	TwoRayGround Propagation = "TwoRayGround"
	LogDistance  Propagation = "LogDistance"
)

// Config describes the radio of every terminal. A zero field takes its default.
type Config struct {
	Standard Standard
	// RateMbps is 1, 2 (default), 5.5 or 11 for 802.11b; 6 (default), 9, 12, 18, 24, 36, 48 or 54 for
	// 802.11g; and anything for Ideal (default 54), where it only sets how long a frame takes.
	RateMbps    float64
	Propagation Propagation
	// Range is the farthest that a frame is received with no interference; default 250 m.
	Range float64
	// PathLossExponent is LogDistance's; default 3.
	PathLossExponent float64
	// QueuePackets (default 500) and QueueDelay (default 500 ms) bound a terminal's transmit queue.
	QueuePackets int
	QueueDelay   time.Duration
	// RetryLimit is how many times a unicast frame is transmitted in all; default 7.
	RetryLimit int
	// MulticastRateMbps is the rate of broadcast frames; default RateMbps.
	MulticastRateMbps float64 `json:",omitempty"`
	// With RTS, a unicast frame of more than RTSThreshold bytes on the air follows an RTS and a CTS.
	RTS          bool      `json:",omitempty"`
	RTSThreshold int       `json:",omitempty"`
	Fading       Fading    `json:",omitzero"`
	Shadowing    Shadowing `json:",omitzero"`
	// ErrorLimited has a rate's errors alone decide how far it reaches, with no threshold of power.
	// Range is then where half of the long frames at RateMbps arrive. WithTxPower sets both.
	ErrorLimited bool `json:",omitempty"`
	// HardwareSpreadDB is the deviation of each terminal's transmit power, and of its noise floor.
	HardwareSpreadDB float64 `json:",omitempty"`
	Energy           Energy  `json:",omitzero"`
}

// Energy is what a radio draws in each of its states. Nothing is counted unless it is Metered.
type Energy struct {
	Metered                                bool
	TransmitWatts, ReceiveWatts, IdleWatts float64
}

// Fading is Nakagami's, with the shape M; 0 is none. With no Coherence each frame and receiver draws afresh.
type Fading struct {
	M         float64
	Coherence time.Duration
}

// Shadowing is log-normal. It changes as the two ends of a link together move about Distance metres.
type Shadowing struct{ SigmaDB, Distance float64 }

// Obstacle is a wall along a line through the points. Each crossing costs LossDB, or with Blocks the whole signal.
type Obstacle struct {
	Points []geo.Point
	LossDB float64
	Blocks bool
}

// Link overrides the radio for a pair. Unless it is Down, the two hear each other at any distance.
type Link struct {
	A, B packet.Node
	Down bool
	// OneWay makes it hold only for frames from A to B.
	OneWay bool `json:",omitempty"`
	// Loss is the chance that a frame is lost.
	Loss float64
	// Delay is added before a frame is handed to the receiver.
	Delay time.Duration
	// Channel is the only one on which it holds, unless it is AnyChannel.
	Channel packet.Channel `json:",omitempty"`
	// At and Until, which is 0 for never, are when it holds. A Channel is given only those that hold now.
	At, Until time.Duration `json:",omitempty"`
}

// HoldsAt reports whether the link is in force at a time on the topology's clock.
func (l *Link) HoldsAt(now time.Duration) bool {
	return now >= l.At && (l.Until == 0 || now < l.Until)
}
