package explain

import (
	"maps"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol/packet"
)

// books hold the verdicts on packets, and what those packets showed of the ways that a source's take.
// Packets are judged in order of sending.
type books struct {
	missed  map[packet.Node]counts
	streams map[packet.Node]*stream // by source
	// onChannels counts the misses whose cause has a channel.
	onChannels map[cause]int64
}

// stream is what is known of one source's packets.
type stream struct {
	feeds map[packet.Node]feed // by member
	habits
}

// feed is how a source's packets have been reaching a member during one stay.
type feed struct {
	stay   uint16
	joined bool
	// previous is why it missed the last packet, if it did.
	previous cause
	// route and delay are those of the last packet that it got.
	route route
	delay time.Duration
}

func newBooks() books {
	return books{missed: map[packet.Node]counts{}, streams: map[packet.Node]*stream{}, onChannels: map[cause]int64{}}
}

func (b *books) clone() books {
	c := books{missed: maps.Clone(b.missed), streams: make(map[packet.Node]*stream, len(b.streams))}
	c.onChannels = maps.Clone(b.onChannels)
	for source, s := range b.streams {
		c.streams[source] = &stream{feeds: maps.Clone(s.feeds), habits: slices.Clone(s.habits)}
	}
	return c
}

func (b *books) count(m miss, change int64) {
	own := b.missed[m.node]
	own[m.cause.kind()] += change
	b.missed[m.node] = own
	if m.cause.channel() != packet.AnyChannel {
		b.onChannels[m.cause] += change
	}
}

// judge gives a cause to each delivery that the packet has not made by now. Unless that is final,
// one that could still be made is left out of the counts.
func (b *books) judge(t *trail, now time.Duration, final bool) (misses []miss) {
	s := b.streams[t.id.Source]
	if s == nil {
		s = &stream{feeds: map[packet.Node]feed{}}
		b.streams[t.id.Source] = s
	}
	s.learn(t)
	inquiry := inquiry{trail: t, habits: s.habits, now: now}
	for _, w := range t.wants {
		f := s.feeds[w.node]
		if f.stay != w.stay {
			f = feed{stay: w.stay}
		}
		if w.delivered {
			f = feed{stay: w.stay, joined: true, route: route{hops: t.hops, last: w.arrival}, delay: w.until - t.sent}
		} else {
			f.previous = inquiry.blame(w, &f)
		}
		if !w.delivered && !t.warmUp {
			m := miss{node: w.node, cause: f.previous}
			if m.cause == inFlight && !w.left && !final {
				m.unsent = unsentCause(w, &f)
				m.patience = inquiry.patience(&f)
			} else {
				b.count(m, 1)
			}
			misses = append(misses, m)
		}
		s.feeds[w.node] = f
	}
	return misses
}

// inquiry looks into one packet's misses.
type inquiry struct {
	*trail
	habits habits
	now    time.Duration
	shadow []cause // worked out when first needed
}

func (q *inquiry) blame(w want, f *feed) cause {
	if w.spoiled != none {
		return w.spoiled
	}
	if q.paths.hops(q.id.Source, w.node) == 0 {
		if open := q.paths.withoutWalls; open != nil && open.hops(q.id.Source, w.node) > 0 {
			return obstacle
		}
		return noPath
	}
	if w.left && q.holds(w.node) {
		return inFlight
	}
	if lost := q.lossOnTheWay(w.node, f); lost != none {
		return lost
	}
	// Nothing befell the packet: the protocol had not sent it this way, or not yet.
	unsent := unsentCause(w, f)
	switch {
	case f.previous == unsent:
		return unsent
	case q.late:
		return emulatorLate
	case q.underWay(w, f):
		return inFlight
	default:
		return unsent
	}
}

func unsentCause(w want, f *feed) cause {
	if f.joined || w.broke {
		return treeBroken
	}
	return notJoined
}

func (q *inquiry) lossOnTheWay(member packet.Node, f *feed) cause {
	if lost := f.route.blame(q.trail); lost != none {
		return lost
	}
	if q.shadow == nil {
		q.shadow = q.habits.shadow(q.trail)
	}
	return q.shadow[slot(member)]
}

// underWay reports whether the packet could still have come when the member left, or the results were read.
func (q *inquiry) underWay(w want, f *feed) bool {
	until := q.now
	if w.left {
		until = w.until
	}
	return until-q.stirred <= q.paths.unseen() || until <= q.patience(f)
}

// patience is the time until which the packet is not yet overdue, going by the member's last.
func (q *inquiry) patience(f *feed) time.Duration { return q.sent + 2*f.delay + q.paths.unseen() }
