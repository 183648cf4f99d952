// Package scenario is the plain description of an experiment that every engine runs. Names are
// resolved and defaults applied. It imports nothing of Kubernetes, and travels as JSON to the medium.
package scenario

import (
	"cmp"
	"encoding/json"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/mobility"
	"github.com/hoplab/hoplab/internal/world/radio"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Scenario is a topology and the sessions that share its air.
type Scenario struct {
	Topology Topology
	Sessions []Session
}

// Topology is a RadioTopology with its Terminals.
type Topology struct {
	Name  string
	Seed  int64
	Radio radio.Config
	// Channels are those after the one that Radio describes.
	Channels  []Channel `json:",omitempty"`
	Cell      *cell.Site
	Links     []radio.Link
	Obstacles []radio.Obstacle `json:",omitempty"`
	Wires     []wired.Wire     `json:",omitempty"`
	// Unicast routes programs' unicast packets.
	Unicast routing.Mode `json:",omitempty"`
	// Terminals are in order of Node. The numbers can have gaps.
	Terminals []Terminal
	Faults    []Fault
}

// AtRest is the topology before its clock starts: nothing moves or fails, and terminals can already talk.
func (t Topology) AtRest() Topology {
	t.Terminals, t.Faults = slices.Clone(t.Terminals), nil
	for i, one := range t.Terminals {
		t.Terminals[i].BatteryJoules = 0
		track := mobility.NewTrack(one.Mobility, t.Seed, one.Name)
		t.Terminals[i].Mobility = mobility.Spec{Start: track.At(0), Height: track.Height(0)}
	}
	t.Links = slices.DeleteFunc(slices.Clone(t.Links), func(link radio.Link) bool { return link.At > 0 })
	for i := range t.Links {
		t.Links[i].Until = 0
	}
	return t
}

// HasPrograms reports whether any terminal has a program of the user's.
func (t *Topology) HasPrograms() bool {
	return slices.ContainsFunc(t.Terminals, func(one Terminal) bool { return !one.Bare })
}

// Terminal is one device and its movement.
type Terminal struct {
	Name     string
	Node     packet.Node
	Mobility mobility.Spec
	Role     wired.Role `json:",omitempty"`
	// Channels has that of each of its radios. It is empty for one radio on the main channel.
	Channels []packet.Channel `json:",omitempty"`
	// Range is how far its own signal reaches; 0 means the radio's.
	Range float64 `json:",omitempty"`
	// BatteryJoules is 0 if it has no battery to run out.
	BatteryJoules float64 `json:",omitempty"`
	// Prefix is the IPv6 prefix of a gateway that states one.
	Prefix netip.Prefix `json:",omitzero"`
	// Unplaced says that the manifest gives it neither a position nor any movement.
	Unplaced bool `json:",omitempty"`
	// Bare says that it has no program of the user's.
	Bare bool `json:",omitempty"`
	// GPS is nil unless its programs are served one.
	GPS *Origin `json:",omitempty"`
	// PowerSwitch says that a cluster can end its programs when it loses power. The local engine always can.
	PowerSwitch bool `json:",omitempty"`
}

// Origin is where [0, 0] is on the globe, in degrees.
type Origin struct{ Longitude, Latitude float64 }

// Station is the terminal as the wired side knows it, with a prefix for a gateway that states none.
func (t Terminal) Station() wired.Station {
	station := wired.Station{Node: t.Node, Role: cmp.Or(t.Role, wired.MeshNode), Prefix: t.Prefix}
	if t.Role == wired.Gateway && !t.Prefix.IsValid() {
		station.Prefix = wired.DefaultPrefix(t.Node)
	}
	return station
}

// Fault takes one thing out of service for a time on the topology's clock.
type Fault struct {
	// Until is 0 if it never returns.
	At, Until time.Duration
	// Exactly one of these is set.
	Terminal packet.Node
	Between  [2]packet.Node // the radio link, and any wire, between two terminals
	Cell     bool
	// SparesRadio and SparesWire go with Between.
	SparesRadio, SparesWire bool `json:",omitempty"`
	// PowerOff goes with Terminal.
	PowerOff bool `json:",omitempty"`
}

// Session is a MulticastSession. Its times count from its own start.
type Session struct {
	Name     string
	Group    netip.Addr
	Protocol string
	// Params tune the built-in protocols, and Parameters, which are JSON, any other.
	Params     params.Blocks
	Parameters json.RawMessage `json:",omitempty"`
	// AsPublished has already been applied to Params.
	AsPublished bool `json:",omitempty"`
	// Duration is 0 for a session that runs until it is stopped.
	Duration time.Duration
	// MeasureFrom is the end of the warm-up, which results leave out.
	MeasureFrom time.Duration `json:",omitempty"`
	Members     []Membership
	Sources     []Source
	// Traces are the tables that Sources follow, in order of time, each under a digest of its rows.
	Traces map[string][]Message `json:",omitempty"`
	Checks []Check              `json:",omitempty"`
	// Bounds are the values that its expectations name. No figure is rounded onto or across one.
	Bounds map[results.Metric][]float64 `json:",omitempty"`
	// Explain adds the cause of each missed delivery to the results, and changes nothing else.
	Explain bool `json:",omitempty"`
}

// ChecksOnly reports whether the session has no group and no protocol.
func (s *Session) ChecksOnly() bool { return s.Protocol == "" && !s.Group.IsValid() }

// Tuning is the JSON of the parameters that the session's protocol reads, and nil if it keeps its defaults.
func (s *Session) Tuning() []byte {
	if block, field := s.Params.Block(s.Protocol); field != "" {
		return block
	}
	return s.Parameters
}

// Check is one command, to be run on one terminal.
type Check struct {
	Name        string
	Node        packet.Node
	At, Timeout time.Duration
	Command     []string
	// Container is empty only for a terminal that has none.
	Container string
	Metrics   []CheckMetric `json:",omitempty"`
}
