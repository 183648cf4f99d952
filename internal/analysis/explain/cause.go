package explain

import (
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// cause is a results.Cause in its low byte. The high one has the channel of a loss, in a topology that has several.
type cause uint16

func (c cause) on(channel packet.Channel) cause {
	if c == none {
		return none
	}
	return c | cause(channel)<<8
}

func (c cause) kind() cause             { return c & 0xff }
func (c cause) channel() packet.Channel { return packet.Channel(c >> 8) }

const (
	none cause = iota
	noPath
	notJoined
	treeBroken
	collision
	queueOverflow
	emulatorLate
	linkLoss
	hopLimit
	tooLarge
	inFlight
	// Only some protocols and radios can have the causes from here on.
	notForwarded
	fading
	obstacle
	altered
	tooLate
	radioDown
	causes
)

var publicCauses = [causes]results.Cause{
	noPath: results.NoPath, notJoined: results.NotJoined, treeBroken: results.TreeBroken, collision: results.Collision,
	queueOverflow: results.QueueOverflow, emulatorLate: results.EmulatorLate, linkLoss: results.LinkLoss,
	hopLimit: results.HopLimit, tooLarge: results.TooLarge, inFlight: results.InFlight, notForwarded: results.NotForwarded,
	fading: results.Fading, obstacle: results.Obstacle, altered: results.Altered, tooLate: results.TooLate,
	radioDown: results.RadioDown,
}

// causeOf is none for the reasons that only say that there was no way on, which is the tree's failing.
// RetryLimit is one: an addressee in range has a loss of its own for each attempt.
func causeOf(why drop.Reason) cause {
	switch why {
	case drop.Collision, drop.HalfDuplex:
		return collision
	case drop.Noise, drop.LinkLoss:
		return linkLoss
	case drop.QueueOverflow, drop.QueueTimeout:
		return queueOverflow
	case drop.Fading:
		return fading
	case drop.HopLimit:
		return hopLimit
	case drop.TooLarge:
		return tooLarge
	case drop.SlowTerminal:
		return emulatorLate
	case drop.Altered:
		return altered
	default:
		return none
	}
}

// atMember reports whether a reason says that a packet got as far as a member, and was no delivery even so.
func atMember(why drop.Reason) bool { return why == drop.Altered }

// counts are missed deliveries by cause.
type counts [causes]int64

func (c *counts) explanation(expected int64, withZeros bool) results.Explanation {
	e := results.Explanation{BestDeliveryRatio: new(measure.Ratio(expected-c[noPath]-c[obstacle], expected))}
	for why := none + 1; why < causes; why++ {
		if c[why] > 0 || withZeros && why < notForwarded {
			if e.Missed == nil {
				e.Missed = map[results.Cause]int64{}
			}
			e.Missed[publicCauses[why]] = c[why]
		}
	}
	return e
}
