package kit

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Held is a packet that has nowhere to go yet.
type Held struct {
	Packet packet.IP
	// To is the terminal that it waits for a route to, or NoNode if it waits for a tree.
	To packet.Node
	// Retries is how many routes have failed it.
	Retries uint8
	until   time.Duration
}

// Hold keeps a bounded number of packets for a bounded time. When it is full, the oldest packet makes room,
// and counts as a queue overflow. One that waits too long counts as having had no route.
type Hold struct {
	env     protocol.Env
	size    int
	timeout time.Duration
	held    []Held // the oldest first
	spare   []packet.IP
	expiry  *clock.Timer
}

// NoTimeout makes a Hold keep its packets until they are released or dropped.
const NoTimeout time.Duration = -1

// NewHold returns an empty Hold for up to size packets.
func NewHold(env protocol.Env, size int, timeout time.Duration) *Hold {
	return &Hold{env: env, size: size, timeout: timeout}
}

// Add keeps a copy of the packet.
func (h *Hold) Add(held Held) {
	if h.size <= 0 {
		h.env.Drop(drop.QueueOverflow, held.Packet)
		return
	}
	if len(h.held) == h.size {
		h.dropOldest(drop.QueueOverflow)
	}
	var room packet.IP
	if last := len(h.spare) - 1; last >= 0 {
		room, h.spare = h.spare[last], h.spare[:last]
	}
	held.Packet, held.until = append(room[:0], held.Packet...), h.env.Now()+h.timeout
	h.held = append(h.held, held)
	if h.timeout == NoTimeout {
		return
	}
	if h.expiry == nil {
		h.expiry = h.env.NewTimer(h.expire)
	}
	if !h.expiry.Running() {
		h.expiry.ResetAt(held.until)
	}
}

// Len is how many packets are held.
func (h *Hold) Len() int { return len(h.held) }

// Holds reports whether any packet has this To.
func (h *Hold) Holds(to packet.Node) bool {
	return slices.ContainsFunc(h.held, func(held Held) bool { return held.To == to })
}

// Release removes the packets that have this To and lends each, in order, to send, which must not use the Hold.
func (h *Hold) Release(to packet.Node, send func(Held)) {
	h.held = slices.DeleteFunc(h.held, func(held Held) bool {
		if held.To == to {
			send(held)
			h.spare = append(h.spare, held.Packet)
		}
		return held.To == to
	})
}

// Drop gives up on the packets that have this To, and counts them as having had no route.
func (h *Hold) Drop(to packet.Node) {
	h.Release(to, func(held Held) { h.env.Drop(drop.NoRoute, held.Packet) })
}

func (h *Hold) dropOldest(why drop.Reason) {
	h.env.Drop(why, h.held[0].Packet)
	h.spare = append(h.spare, h.held[0].Packet)
	h.held = slices.Delete(h.held, 0, 1)
}

func (h *Hold) expire() {
	for len(h.held) > 0 && h.held[0].until <= h.env.Now() {
		h.dropOldest(drop.NoRoute)
	}
	if len(h.held) > 0 {
		h.expiry.ResetAt(h.held[0].until)
	}
}
