package protocol

import (
	"time"

	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// CopyLifetime is how long after the first copy of a flooded message others may still come, held up
// by jitter and in queues. A cache that forgets sooner can flood the message again and again.
func CopyLifetime(jitter time.Duration) time.Duration { return time.Second + 8*jitter }

// Rebroadcast passes a packet on to all neighbours, and reports false if its TTL has run out instead.
// It waits a random time up to jitter, or all the neighbours of a sender would forward at one instant.
func Rebroadcast(env Env, in In, jitter time.Duration) bool {
	ttl := in.Packet.TTL()
	if ttl <= 1 {
		env.Drop(drop.HopLimit, in.Label)
		return false
	}
	env.Send(Out{Packet: in.Packet, To: packet.Broadcast, Label: in.Label, TTL: ttl - 1, Delay: rng.Jitter(env.Rand(), jitter)})
	return true
}
