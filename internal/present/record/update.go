// Package record keeps what happened on a medium, for the report and the live view. A Sampler watches the
// medium and gives Updates, which cross the network if it is on a cluster, and a Recording gathers them.
//
// The JSON of these types is what the page reads. Times are milliseconds on the topology's clock.
package record

import (
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
)

// Update is a medium at one moment, and the events since the update before.
type Update struct {
	// Clock changes when the topology's clock goes back to 0.
	Clock  string  `json:"clock"`
	Layout Layout  `json:"layout"`
	Runs   []Run   `json:"runs"`
	Sample Sample  `json:"sample"`
	Events []Event `json:"events"`
	// Unlisted counts, by kind, the events for which there was no room.
	Unlisted map[string]int `json:"unlisted,omitempty"`
}

// Layout is the part of a topology that changes only by an edit.
type Layout struct {
	Standard  string           `json:"standard"`
	Range     float64          `json:"range"`
	Seed      int64            `json:"seed,string"`
	Cell      *Cell            `json:"cell,omitempty"`
	Terminals []Terminal       `json:"terminals"`
	Wires     [][2]packet.Node `json:"wires,omitempty"`
	// Walls are the obstacles, each as x, y, x, y and so on.
	Walls [][]float64 `json:"walls,omitempty"`
	// WallLossDB has what a crossing of each wall costs, or nil if it blocks.
	WallLossDB []*float64 `json:"wallLossDB,omitempty"`
	// Channels is empty unless there are several. The first is the one that Standard and Range describe.
	Channels []Channel `json:"channels,omitempty"`
	// ListsLinks says that distance does not show who hears whom, so each sample has Heard, or with Channels HeardOn.
	ListsLinks bool    `json:"listsLinks,omitempty"`
	Faults     []Fault `json:"faults,omitempty"`
}

// Channel is a radio channel.
type Channel struct {
	Name     string  `json:"name"`
	Standard string  `json:"standard"`
	Range    float64 `json:"range"`
}

// Cell is the base station and its reach, in metres.
type Cell struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Radius float64 `json:"radius"`
}

// Terminal is what a terminal is, whatever it does.
type Terminal struct {
	Node    packet.Node `json:"node"`
	Name    string      `json:"name"`
	Role    wired.Role  `json:"role,omitempty"`
	Range   float64     `json:"range,omitempty"`
	NoRadio bool        `json:"noRadio,omitempty"`
	// Radios has the place of each one's channel among the layout's Channels.
	Radios []int `json:"radios,omitempty"`
}

// Fault is a scripted outage. Until is 0 if it does not end.
type Fault struct {
	At    int64  `json:"at"`
	Until int64  `json:"until"`
	What  string `json:"what"`
}

// Run is one run of a session.
type Run struct {
	ID       frames.SessionID `json:"id"`
	Name     string           `json:"name"`
	Protocol string           `json:"protocol"`
	Group    string           `json:"group"`
	Start    int64            `json:"start"`
	Duration int64            `json:"duration"`
	Ended    bool             `json:"ended"`
	// Sources are those declared and those seen to send.
	Sources []packet.Node   `json:"sources"`
	Results results.Results `json:"results"`
}

// Sample is one moment. Its counts run from a session's start, so dropping a sample loses none of them.
type Sample struct {
	At int64 `json:"at"`
	// Places has the x and y of each Node from 1, in tenths of a metre.
	Places []int32 `json:"places"`
	// Absent numbers have no terminal in the scene, and Down terminals have failed or are not attached.
	Absent []packet.Node `json:"absent,omitempty"`
	Down   []packet.Node `json:"down,omitempty"`
	// Two working radios are linked if they are within range, but for the pairs in Linked and Cut.
	Linked    [][2]packet.Node `json:"linked,omitempty"`
	Cut       [][2]packet.Node `json:"cut,omitempty"`
	WiresDown [][2]packet.Node `json:"wiresDown,omitempty"`
	CellOut   bool             `json:"cellOut,omitempty"`
	Sessions  []SessionSample  `json:"sessions,omitempty"`
	// Heard has, for each direction of each link, the sender, the receiver, and the percentage of frames that get through.
	Heard []uint16 `json:"heard,omitempty"`
	// HeardOn has the same for each of the layout's Channels.
	HeardOn [][]uint16 `json:"heardOn,omitempty"`
	// ListsLinks says that steering has made that so for this sample, whatever the Layout says.
	ListsLinks bool `json:"listsLinks,omitempty"`
}

// SessionSample is one session at one moment.
type SessionSample struct {
	ID frames.SessionID `json:"id"`
	Counts
	// Settled is the time up to which packets count in Expected, Lacking and Tallies.
	Settled int64 `json:"settled"`
	// Members are those in the group now.
	Members []packet.Node `json:"members,omitempty"`
	// Tallies has three numbers for each that has ever been one: its Node, the packets it expected, and those it lacks.
	Tallies []int64 `json:"tallies,omitempty"`
	Paths   []Path  `json:"paths,omitempty"`
	Plan    *Plan   `json:"plan,omitempty"`
	// States has, in an Update, every terminal that answered, and in a Recording those that have changed.
	States map[packet.Node]State `json:"states,omitempty"`
}

// Counts are what the charts are drawn from.
type Counts struct {
	Expected  int64 `json:"expected"`
	Lacking   int64 `json:"lacking"`
	Delivered int64 `json:"delivered"`
	// DelayMs is the sum over deliveries.
	DelayMs float64 `json:"delayMs"`
	Data    int64   `json:"data"`
	Control int64   `json:"control"`
	Wired   int64   `json:"wired"`
}

// Path is the way by which one recent packet of a source reached members.
type Path struct {
	Source packet.Node `json:"source"`
	// Hops has three numbers for each: from, to, and the packet.Via.
	Hops []packet.Node `json:"hops"`
}

// Plan is how the cell serves a group.
type Plan struct {
	Mode     cell.Mode     `json:"mode"`
	MZone    float64       `json:"mzone"`
	Gateways []packet.Node `json:"gateways,omitempty"`
	Unicast  []packet.Node `json:"unicast,omitempty"`
}

// State is a protocol.State, in fewer bytes.
type State struct {
	Role       string        `json:"role,omitempty"`
	Connected  bool          `json:"connected,omitempty"`
	Forwarding bool          `json:"forwarding,omitempty"`
	Upstream   packet.Node   `json:"up,omitempty"`
	Downstream []packet.Node `json:"down,omitempty"`
	Detail     string        `json:"detail,omitempty"`
}

// Event is an entry of the timeline. Its Kind is a protocol.Event's name, or one of those below.
type Event struct {
	At      int64            `json:"at"`
	Session frames.SessionID `json:"session"`
	Kind    string           `json:"kind"`
	Node    packet.Node      `json:"node,omitempty"`
	Peer    packet.Node      `json:"peer,omitempty"`
	Text    string           `json:"text,omitempty"`
}

// The kinds of event that come from the medium.
const (
	Joined  = "joined"
	Left    = "left"
	Planned = "planned"
	Steered = "steered" // an order for a link or for power
)
