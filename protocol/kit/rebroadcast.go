package kit

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// Rebroadcast passes a packet on to all neighbours, and reports false if its TTL has run out instead.
// It waits a random time up to jitter, or all the neighbours of a sender would forward at one instant.
func Rebroadcast(env protocol.Env, p packet.IP, jitter time.Duration) bool {
	ttl := p.TTL()
	if ttl <= 1 {
		env.Drop(drop.HopLimit, p)
		return false
	}
	env.Send(protocol.Out{Packet: p, To: packet.Broadcast, TTL: ttl - 1, Delay: rng.Jitter(env.Rand(), jitter)})
	return true
}
