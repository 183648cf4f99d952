package protocol

import "github.com/hoplab/hoplab/protocol/packet"

// State is a terminal's part in a session, for people and tests. Protocols never read each other's.
type State struct {
	// Role is the protocol's own word, such as "gateway", "core" or "relay"; "" with no part to play.
	Role string
	// Connected says that the terminal believes the group's packets will reach it.
	Connected bool
	// Forwarding says that it holds state for the group that makes it pass packets on to others.
	Forwarding bool
	// Upstream is its parent towards the root, if it has one. Following Upstream must not loop for long.
	Upstream packet.Node
	// Downstream lists its children or tree neighbours, in order.
	Downstream []packet.Node
	// Detail is a short line of anything else worth seeing.
	Detail string
}

// Event is something that a terminal's protocol did or noticed.
type Event uint8

// The events. The peer is the neighbour, parent or router concerned.
const (
	Attached   Event = iota // it became part of the tree or mesh
	Detached                // it left the tree, or was pruned from it
	Broke                   // it found a link of the tree broken
	Repaired                // it is connected again after a break
	Switched                // it moved to a better parent
	BecameRoot              // it became a gateway, core or leader
	LeftRoot                // it stopped being one
	HandedOff               // it moved to another access router or prefix
)

var eventNames = [...]string{
	"attached", "detached", "broke", "repaired", "switched", "becameRoot", "leftRoot", "handedOff",
}

// Valid reports whether the event is one of those above.
func (e Event) Valid() bool { return int(e) < len(eventNames) }

func (e Event) String() string { return eventNames[e] }
