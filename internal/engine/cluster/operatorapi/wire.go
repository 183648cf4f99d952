package operatorapi

import (
	"time"

	"github.com/hoplab/hoplab/internal/engine/cluster/lockstep"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// The operator's stream is an HTTP request for StreamPath that is upgraded to StreamProtocol. It then
// carries lines of JSON: ToMedium one way and FromMedium the other. Only Client and the medium use these.
const (
	StreamPath     = "/operator"
	StreamProtocol = "hoplab-control.1"
)

// ToMedium has one field set.
type ToMedium struct {
	Update *Update `json:",omitempty"`
	Answer *Answer `json:",omitempty"`
}

// Update is a Desired, less a topology that this connection has already carried.
type Update struct {
	Revision    int
	Topology    *scenario.Topology `json:",omitempty"`
	Runs        []Run
	Incarnation string
}

// FromMedium has either a status or signals. Each list of signals gets one Answer.
type FromMedium struct {
	Status *Status `json:",omitempty"`
	// Revision is that of the last Update on this connection that Status reflects.
	Revision int      `json:",omitempty"`
	Signals  []Signal `json:",omitempty"`
}

// SignalKind says what a Signal is.
type SignalKind string

// The kinds of signal, and the fields that each uses.
const (
	Begin  SignalKind = "Begin"  // Run, and Plan if the run had a network before
	Locate SignalKind = "Locate" // Fixes
	Uplink SignalKind = "Uplink" // From, Packet
	Missed SignalKind = "Missed" // From, which is a gateway
	End    SignalKind = "End"
	Wake   SignalKind = "Wake" // the networks' earliest timer is due
)

// Signal is a call on a run's cellular network, at a moment on the topology's clock.
type Signal struct {
	Kind SignalKind
	// Its Rank is 0 from a medium of an earlier release, which has the timers of one instant fire together.
	lockstep.Moment
	Session frames.SessionID `json:",omitempty"`
	Run     *Run             `json:",omitempty"`
	Plan    *cell.Plan       `json:",omitempty"`
	Fixes   []cell.Fix       `json:",omitempty"`
	From    packet.Node      `json:",omitempty"`
	Packet  []byte           `json:",omitempty"`
}

// Answer is all that the networks did about a list of signals.
type Answer struct {
	Actions []Action `json:",omitempty"`
	// Next is when the networks' earliest timer is due, if they have one.
	Next     *time.Duration `json:",omitempty"`
	NextRank lockstep.Rank  `json:",omitempty"`
}

// Action is a call on a run's cell.Base: Apply if it has a Plan, and otherwise Downlink.
type Action struct {
	Rank    lockstep.Rank
	Session frames.SessionID
	Plan    *cell.Plan  `json:",omitempty"`
	To      packet.Node `json:",omitempty"`
	Packet  []byte      `json:",omitempty"`
}
