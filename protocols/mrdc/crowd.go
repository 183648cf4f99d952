package mrdc

import (
	"time"

	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/rng"
)

const (
	// roomFor is how many neighbours can all answer one broadcast without jamming the air.
	roomFor = 20
	// crowdedAbove is well over roomFor, since holding back costs a moving or fading tree its spare paths.
	crowdedAbove = 30
	// exchangeTime is about what a request and its answer take on the air.
	exchangeTime = 4 * time.Millisecond
)

// crowd is the crowdControl addition.
type crowd struct {
	neighbours kit.PeakCrowd
	// lastCopy is when an advertisement was last heard.
	lastCopy time.Duration
}

// crowding is 1 where there is room for all to answer, and otherwise how many times too many neighbours there are.
func (r *router) crowding() int {
	size := r.neighbours.Size()
	if size <= crowdedAbove {
		return 1
	}
	return (size + roomFor - 1) / roomFor
}

// volunteers draws whether to answer or pass on a broadcast that all the neighbours could.
func (r *router) volunteers() bool {
	crowding := r.crowding()
	return crowding == 1 || r.env.Rand().IntN(crowding*crowding) == 0
}

// spread is a wait that lets the requests of a crowd follow one another.
func (r *router) spread() time.Duration {
	return rng.Jitter(r.env.Rand(), time.Duration(r.neighbours.Size()-roomFor)*exchangeTime)
}

func (r *router) floodIsPassing() bool {
	return r.crowding() > 1 && r.env.Now()-r.lastCopy < r.params.Jitter.Duration
}
