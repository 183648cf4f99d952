package packet

// MaxLen is the size of the largest packet that a link carries: 802.11's largest MSDU, less its LLC header.
// It leaves room to tunnel a packet of 1,500 bytes.
const MaxLen = 2296

// Via is the kind of link that a packet crosses.
type Via uint8

// The kinds of link.
const (
	Air  Via = iota // the ad hoc radio
	Cell            // the cellular channel, to or from the base station
	Wire            // a wire between two terminals
)

// Channel is one of a topology's radio channels. Those that it lists follow MainChannel, in order.
type Channel uint8

const (
	// AnyChannel names none. A broadcast then leaves by each radio, and a unicast by one that reaches the neighbour.
	AnyChannel Channel = iota
	// MainChannel is the one that every topology has.
	MainChannel
)
