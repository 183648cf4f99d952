// Package rng derives independent random streams from one seed.
package rng

import (
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
	"time"
)

// Stream returns the stream that the names pick, such as ("mobility", "walker-3").
// Keying by name keeps a terminal's draws the same when others are added, or the protocol changes.
func Stream(seed int64, names ...string) *rand.Rand {
	return rand.New(new(Source(seed, names...)))
}

// Source is the state behind Stream, for a caller that keeps it beside its own to spare a cache miss.
func Source(seed int64, names ...string) rand.PCG {
	key := binary.BigEndian.AppendUint64(make([]byte, 0, 96), uint64(seed))
	for _, name := range names {
		key = append(append(key, name...), 0)
	}
	sum := sha256.Sum256(key)
	return *rand.NewPCG(binary.BigEndian.Uint64(sum[:]), binary.BigEndian.Uint64(sum[8:]))
}

// Jitter is uniform in [0, limit), and 0 when limit is not positive.
func Jitter(r *rand.Rand, limit time.Duration) time.Duration {
	if limit <= 0 {
		return 0
	}
	return time.Duration(r.Int64N(int64(limit)))
}
