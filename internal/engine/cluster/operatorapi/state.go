// Package operatorapi is the contract between the operator and a medium, and the operator's client.
// It imports nothing of Kubernetes. Package launch says how the medium and the sidecars are started.
package operatorapi

import (
	"time"

	"github.com/hoplab/hoplab/internal/engine/life"
	"github.com/hoplab/hoplab/internal/world/scenario"
	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Desired is all that a medium should be doing. Sending it again changes nothing.
type Desired struct {
	// Topology's edits take effect at once. A new Seed or Radio starts the unfinished runs again.
	Topology scenario.Topology
	// Runs start once every terminal is attached, those that can at the same instant and in this order.
	// One that is left out is stopped and forgotten.
	Runs []Run
	// Incarnation, unless empty, names the medium that Runs are meant for. Any other takes the topology
	// but no run, so a medium that has restarted runs nothing until the operator has noticed.
	Incarnation string
}

// Run is one run of a session.
type Run struct {
	// ID is the operator's choice. A run with an ID that the medium holds is never changed or repeated.
	ID      string
	Session scenario.Session
	// MaxLateness is the lateness beyond which an event counts towards overload; 0 means timing.DefaultMaxLateness.
	MaxLateness time.Duration
	// Recorded has the medium gather the run's evidence, for Client.Evidence.
	Recorded bool `json:",omitempty"`
	// NoTwins has the medium give up every twin as the run starts.
	NoTwins bool `json:",omitempty"`
	// Inputs is the operator's digest of the lab. The medium only keeps the one that the run came with.
	Inputs string `json:",omitempty"`
}

// Status is what a medium is doing. It is sent on connection, soon after a terminal, run or plan changes,
// and each StatusInterval while a run is running or a terminal is moving.
type Status struct {
	// Incarnation is different each time that the medium's process starts.
	Incarnation string
	// Current says that this status reflects the last Desired given to the Client.
	Current bool `json:"-"`
	// Error says why the last Desired was refused. The one before it stays in force.
	Error string
	// ClockRunning is false until every terminal has been attached at once. Now is the topology's clock.
	ClockRunning bool
	Now          time.Duration
	// Terminals and Runs are in the order of Desired.
	Terminals []TerminalStatus
	Runs      []RunStatus
}

// StatusInterval is how often a medium reports figures and positions that are changing.
const StatusInterval = time.Second

// Run finds a run by its ID. It is nil if the medium does not hold it.
func (s *Status) Run(id string) *RunStatus {
	for i := range s.Runs {
		if s.Runs[i].ID == id {
			return &s.Runs[i]
		}
	}
	return nil
}

// TerminalStatus is one terminal of the topology.
type TerminalStatus struct {
	Name     string
	Node     packet.Node
	Attached bool
	Position geo.Point
	// Steered says that an order has put it there.
	Steered bool `json:",omitempty"`
}

// Phase is how far a run has come.
type Phase string

// The phases.
const (
	Waiting Phase = "Waiting" // for terminals to attach, or, if it uses the cell, for the operator
	Running Phase = "Running"
	Ended   Phase = "Ended"   // its status stays as it is until the operator drops the run
	Refused Phase = "Refused" // it cannot start on this topology
)

// RunStatus is one run.
type RunStatus struct {
	ID    string
	Phase Phase
	// Message says what a Waiting run waits for, or why one was Refused.
	Message string
	// Inputs is the Run's, once it has Ended.
	Inputs string `json:",omitempty"`
	// Progress is empty until it starts. A run is Running until all its checks have ended.
	life.Progress
}
