package cellassist

import (
	"cmp"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
)

// GatherDelay is how long the network collects joins, leaves and reports before it decides,
// so that the order in which they arrive does not matter.
const GatherDelay = 100 * time.Millisecond

// What the paper leaves to the implementation.
const (
	undeclaredHeartBeat = 200 * time.Millisecond
	// These are the bounds of boundedHeartBeat. Without it there are only those that keep the timers sane.
	minHeartBeat, maxHeartBeat          = 50 * time.Millisecond, time.Second
	shortestHeartBeat, longestHeartBeat = time.Millisecond, time.Hour
	// A join is repeated, ever more slowly, until the network answers it.
	firstJoinRepeat, lastJoinRepeat = time.Second, 16 * time.Second
	// missedKeepAlives is how many in a row mean that the uplink is broken.
	missedKeepAlives = 3
	// In a crowd, floods and offers are spread over crowdSpread, and a terminal that has meanwhile
	// heard enoughCopies of a flood adds none.
	crowdSpread  = 100 * time.Millisecond
	enoughCopies = 3
	// longAgo is the time of something that has not happened.
	longAgo = -1000 * time.Hour
)

// timing is the parameters, with the timers that section 5.7 derives from them.
type timing struct {
	params.CellularAssisted
	mackDelay, passiveAck, noData, uplinkRepair time.Duration
}

func newTiming(p params.CellularAssisted, packetInterval time.Duration) timing {
	heartBeat := cmp.Or(p.HeartBeat.Duration, heartBeatFor(packetInterval, params.On(p.BoundedHeartBeat)))
	mackDelay := cmp.Or(p.MAckMaxDelay.Duration, 30*heartBeat)
	return timing{
		CellularAssisted: p,
		mackDelay:        mackDelay,
		passiveAck:       cmp.Or(p.PassiveAckExpire.Duration, 3*mackDelay),
		noData:           cmp.Or(p.NoDataTimeout.Duration, 6*heartBeat),
		uplinkRepair:     cmp.Or(p.UplinkRepairTimeout.Duration, p.MRepairTimeout.Duration+time.Second),
	}
}

func heartBeatFor(packetInterval time.Duration, bounded bool) time.Duration {
	interval := cmp.Or(packetInterval, undeclaredHeartBeat)
	if bounded {
		return min(max(interval, minHeartBeat), maxHeartBeat)
	}
	return min(max(interval, shortestHeartBeat), longestHeartBeat)
}

func (t *timing) traversal(hops uint8) time.Duration {
	return time.Duration(hops) * t.LinkTraversalTime.Duration
}

// silence is how long an uplink may send nothing, before the allowance for each hop.
func (t *timing) silence(idle bool) time.Duration {
	if idle {
		return max(t.noData, missedKeepAlives*t.KeepAliveInterval.Duration)
	}
	return t.noData
}

// recent is well short of silence, so that no terminal below a break still counts its uplink as working
// when the repair begins.
func (t *timing) recent(idle bool) time.Duration { return t.silence(idle) * 2 / 3 }

// pause is the silence after which a gateway tells its tree, in time to stop it repairing.
func (t *timing) pause() time.Duration { return t.noData / 2 }

// queryWait is how long a new member waits for an MQuery: NO_DATA_TIMEOUT, once the network has had time to act.
func (t *timing) queryWait() time.Duration {
	return 2*t.CellDelay.Duration + GatherDelay + t.noData + t.traversal(uint8(t.MQueryTTL))
}

func (t *timing) refreshWait(ttl uint8) time.Duration {
	return cmp.Or(t.MQueryRefresh.Duration, time.Duration(ttl)*t.RefreshDelay.Duration)
}
