package kit

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

// Floods tells the first copy of a flooded message from the later ones. It forgets by time and never for want of
// room: a cache that forgets while copies are still about floods them again, and the storm feeds itself.
// Use either Add or AddIfNewer on one cache.
type Floods struct {
	lifetime time.Duration
	heard    Table[uint64, uint16]
}

// NewFloods returns a cache that remembers each message for lifetime, which should be at least CopyLifetime.
func NewFloods(lifetime time.Duration) *Floods { return &Floods{lifetime: lifetime} }

// CopyLifetime is how long after the first copy of a flooded message others may still come, held up by jitter and in queues.
func CopyLifetime(jitter time.Duration) time.Duration { return time.Second + 8*jitter }

// Add records a message and reports whether it is new. It assumes no order among an origin's numbers,
// so an origin that restarts with any other number is heard at once. Each copy renews the record.
func (f *Floods) Add(origin packet.Node, id uint32, now time.Duration) bool {
	key := uint64(origin)<<32 | uint64(id)
	known := f.heard.Has(key, now)
	f.heard.Set(key, 0, now, f.lifetime)
	return !known
}

// AddIfNewer is Add for messages of which each replaces the one before, so that a late one is not new either.
// An origin that restarts with a lower number is heard again once the lifetime has passed.
func (f *Floods) AddIfNewer(origin packet.Node, seq uint16, now time.Duration) bool {
	if latest, known := f.heard.Get(uint64(origin), now); known && !packet.SeqAfter(seq, latest) {
		return false
	}
	f.heard.Set(uint64(origin), seq, now, f.lifetime)
	return true
}

// FirstNumber is where a terminal should start to number its messages. It mixes in the time, because a
// terminal that restarts draws the same random numbers again, and others remember what it sent.
func FirstNumber(env protocol.Env) uint16 {
	const goldenRatio = 0x9e3779b97f4a7c15
	return uint16((env.Rand().Uint64() + uint64(env.Now())*goldenRatio) >> 48)
}
