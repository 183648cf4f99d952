package unicast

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
	Label  packet.Label
	To     packet.Node
	// Retries is how many routes have failed it.
	Retries uint8
	until   time.Duration
}

// Buffer holds a bounded number of packets for a bounded time, and counts those that it loses.
type Buffer struct {
	env     protocol.Env
	size    int
	timeout time.Duration
	held    []Held // the oldest first
	spare   []packet.IP
	expiry  *clock.Timer
}

// NewBuffer returns an empty buffer.
func NewBuffer(env protocol.Env, size int, timeout time.Duration) *Buffer {
	b := &Buffer{env: env, size: size, timeout: timeout}
	b.expiry = env.NewTimer(b.expire)
	return b
}

// Add keeps a copy of the packet. If the buffer is full, the oldest makes room.
func (b *Buffer) Add(h Held) {
	if len(b.held) >= b.size {
		b.dropOldest()
	}
	var room packet.IP
	if last := len(b.spare) - 1; last >= 0 {
		room, b.spare = b.spare[last], b.spare[:last]
	}
	h.Packet, h.until = append(room[:0], h.Packet...), b.env.Now()+b.timeout
	b.held = append(b.held, h)
	if !b.expiry.Running() {
		b.expiry.ResetAt(h.until)
	}
}

// Holds reports whether any packet waits for a destination.
func (b *Buffer) Holds(to packet.Node) bool {
	return slices.ContainsFunc(b.held, func(h Held) bool { return h.To == to })
}

// Release removes the packets for a destination and lends each, in order, to send, which must not Add.
func (b *Buffer) Release(to packet.Node, send func(Held)) {
	b.held = slices.DeleteFunc(b.held, func(h Held) bool {
		if h.To == to {
			send(h)
			b.spare = append(b.spare, h.Packet)
		}
		return h.To == to
	})
}

// Drop gives up on the packets for a destination.
func (b *Buffer) Drop(to packet.Node) {
	b.Release(to, func(h Held) { b.env.Drop(drop.NoRoute, h.Label) })
}

func (b *Buffer) dropOldest() {
	b.env.Drop(drop.NoRoute, b.held[0].Label)
	b.spare = append(b.spare, b.held[0].Packet)
	b.held = slices.Delete(b.held, 0, 1)
}

func (b *Buffer) expire() {
	for len(b.held) > 0 && b.held[0].until <= b.env.Now() {
		b.dropOldest()
	}
	if len(b.held) > 0 {
		b.expiry.ResetAt(b.held[0].until)
	}
}
