// Package terminal runs the protocols of one terminal. The virtual engine joins it to the medium
// by direct calls, and a sidecar by a stream; the two interfaces here are all that crosses.
package terminal

import (
	"encoding/json"
	"math"

	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
)

// Setup is all that a terminal needs to run a session. Terminals may share one, and none changes it.
type Setup struct {
	protocol.Session
	ID   frames.SessionID
	Seed int64
	// Protocol and its Parameters, which are JSON, let a sidecar find the Definition in its own program.
	Protocol   string
	Parameters json.RawMessage     `json:",omitempty"`
	Definition protocol.Definition `json:"-"`
	// Named gives the number of each terminal that the parameters name.
	Named map[string]packet.Node `json:",omitempty"`
	// Scrambled gives each declared packet a payload of its own, so that any change to it shows. The built-in
	// protocols are tested so, and carry zeros otherwise.
	Scrambled bool `json:",omitempty"`
	// Radios are the terminal's own.
	Radios []protocol.Radio `json:",omitempty"`
}

// IsExternal reports whether the terminals' programs do the session's forwarding.
func (s *Setup) IsExternal() bool { return s.Protocol == registry.External }

// Port is a terminal, as the medium calls it. Frames are only lent. An unknown session is ignored.
type Port interface {
	// SetWired comes before Start whenever the terminal begins to work, and again on any change.
	SetWired(network *wired.Network)
	// Start runs a session's protocol afresh. nextSeq numbers the terminal's next packet, so that
	// one that has restarted is not taken for a source of duplicates.
	Start(setup *Setup, nextSeq uint16)
	Stop(id frames.SessionID)
	// SetMember gives the membership that the session declares. A program's join also makes a member.
	SetMember(id frames.SessionID, member bool)
	// Originate sends one packet of a declared source.
	Originate(id frames.SessionID, payloadBytes int)
	Receive(f *frames.Frame)
	SendFailed(f *frames.Frame)
}

// Medium is the medium, as a terminal calls it. No call on it calls back into the terminal.
type Medium interface {
	// Transmit takes ownership of the frame.
	Transmit(f *frames.Frame)
	Report(r Report)
	// Readings is called only for a protocol that TakesReadings.
	Readings(n packet.Node) protocol.Readings
}

// Programs is the IP stack behind a terminal's interfaces. Bytes are only lent.
type Programs interface {
	// Receive takes an Ethernet frame.
	Receive(on frames.Interface, frame []byte)
}

// ReportKind says what a Report is about.
type ReportKind uint8

// The kinds of report, and the fields that each uses.
const (
	Sent          ReportKind = iota // Label.Data, Bytes, Digest
	Delivered                       // Label.Data, Bytes, Digest
	ProgramJoined                   // a program's socket joined the group
	ProgramLeft                     // the last such socket left it
	HoldsState                      // its protocol began to hold forwarding state
	HoldsNoState                    // and ceased to
	Dropped                         // Reason, Label
	Noted                           // Event, Peer
	Declined                        // Label.Data
	Counted                         // Counter, Amount
	Purged                          // Peer; it asks the radio to give up on the frames for that neighbour
	Recorded                        // Counter, Value
	// ReportKinds is how many there are.
	ReportKinds
)

// largestRecorded keeps the sum of a distribution finite.
const largestRecorded = 1e100

// CanRecord reports whether a distribution can hold a value.
func CanRecord(value float64) bool { return math.Abs(value) <= largestRecorded }

// Report tells the medium what happened within a terminal.
type Report struct {
	Kind     ReportKind
	Session  frames.SessionID
	Terminal packet.Node
	Label    frames.Label
	Bytes    uint16
	Reason   drop.Reason
	Event    protocol.Event
	Peer     packet.Node
	// Counter is an index among the protocol's counters, or its distributions.
	Counter uint8
	Amount  uint32
	// Digest is frames.Digest of the packet. The medium counts a delivery only if it equals the source's.
	Digest uint32
	// Value is one that CanRecord.
	Value float64
}
