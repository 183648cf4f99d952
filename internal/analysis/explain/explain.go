// Package explain gives each missed delivery one cause, from what happened to that very packet and
// from the connectivity when it was sent. docs/diagnosis.md states the rules.
package explain

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/measure"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
)

const (
	// A packet is judged once nothing has happened to it for this long, beyond what queues and links can delay it.
	quietTime = 3 * time.Second
	// hopTime is how long a packet that is under way may go unseen, beyond the delays set on links.
	hopTime = 100 * time.Millisecond
	// lateEffect is how long before and after the emulator's delay a packet may have suffered by it.
	lateEffect = time.Second
	// Packets are judged sooner if more than these are open, or their visits are.
	mostOpen, mostVisits = 1 << 14, 1 << 22
)

// Explainer follows one session's packets. It sets no timer and draws no random number, so it cannot change the run.
type Explainer struct {
	medium.Unobservant
	medium  *medium.Medium
	session *medium.Session
	stop    func()
	start   time.Duration // on the topology's clock
	survey  survey

	members []*member // all that ever joined, in order of Node
	// open are the trails that are yet to be judged, and judged those whose misses a late arrival
	// could still make good. Both are in order of sending.
	open, judged []*trail
	byID         map[packet.DataID]*trail
	latest       *trail // spares most frames the map
	spare        trail  // the last one judged, whose room the next takes over
	books        books
	stretch      stretch
	lateUntil    time.Duration
	// longestQueue is the most that a frame can wait for any channel.
	longestQueue time.Duration
}

// member is a terminal's present standing in the group.
type member struct {
	node    packet.Node
	present bool
	// stay changes each time that it has to join the tree afresh.
	stay uint16
	// What its protocol has said in this stay: that it was on the tree, and that the tree then broke.
	attached, broke bool
}

func (m *member) beginStay() { m.stay, m.attached, m.broke = m.stay+1, false, false }

// Attach adds the explanation to the results of a session that has just been started, if its spec asks
// for that. Otherwise it returns nil.
func Attach(m *medium.Medium, s *medium.Session) *Explainer {
	if !s.Spec().Explain {
		return nil
	}
	e := &Explainer{
		medium: m, session: s, start: s.Clock().Now(), survey: newSurvey(m, s),
		byID: map[packet.DataID]*trail{}, books: newBooks(),
	}
	for _, t := range m.Topology().Terminals {
		if s.IsMember(t.Node) {
			e.MembershipChanged(s, t.Node, true)
		}
	}
	for _, channel := range m.Topology().AllChannels() {
		e.longestQueue = max(e.longestQueue, channel.Radio.WithDefaults().QueueDelay)
	}
	e.stop = m.Observe(e)
	s.Annotate(e.addTo)
	return e
}

// Late says that the emulator has held back until now what a terminal did, or was to do, at a time on
// the topology's clock. It may be called on nil.
func (e *Explainer) Late(due time.Duration) {
	if e == nil {
		return
	}
	e.lateUntil = e.session.Elapsed() + lateEffect
	for _, t := range slices.Backward(e.open) {
		if t.sent < due-e.start-lateEffect {
			break
		}
		t.late = true
	}
}

func (e *Explainer) findMember(n packet.Node) (i int, found bool) {
	return slices.BinarySearchFunc(e.members, n, func(m *member, n packet.Node) int { return cmp.Compare(m.node, n) })
}

func (e *Explainer) sent(id packet.DataID) {
	now := e.session.Elapsed()
	paths := e.survey.current(now)
	e.judgeOld(now, paths)

	t := newTrail(id, now, paths, &e.spare)
	t.late = now < e.lateUntil
	t.warmUp = !e.session.Measuring()
	for _, m := range e.members {
		if !m.present || m.node == id.Source {
			continue
		}
		if !e.medium.Works(m.node) {
			m.beginStay()
		}
		t.wants = append(t.wants, want{node: m.node, stay: m.stay, broke: m.broke})
		t.visit(m.node).want = uint16(len(t.wants))
	}
	e.open, e.byID[id], e.latest = append(e.open, t), t, t
}

// judgeOld books the packets that have come to rest, and forgets those that the meter has.
func (e *Explainer) judgeOld(now time.Duration, paths *graph) {
	quiet := quietTime + e.longestQueue + paths.longestDelay
	for len(e.open) > 0 {
		t := e.open[0]
		if now-t.stirred < quiet && now-t.sent <= measure.Horizon && len(e.open) < min(mostOpen, mostVisits/paths.size()) {
			break
		}
		e.open[0], e.open = nil, e.open[1:]
		misses := e.books.judge(t, now, false)
		e.spare, *t = *t, trail{id: t.id, sent: t.sent, stirred: t.stirred, misses: misses}
		if len(t.misses) > 0 {
			e.judged = append(e.judged, t)
		} else {
			e.forget(t)
		}
	}
	for len(e.judged) > 0 && now-e.judged[0].sent > measure.Horizon {
		e.settle(&e.books, e.judged[0], now)
		e.forget(e.judged[0])
		e.judged[0], e.judged = nil, e.judged[1:]
	}
}

// settle counts the misses of a packet that was judged while it could still come.
func (e *Explainer) settle(b *books, t *trail, now time.Duration) {
	moving := inFlight
	if now-t.sent > measure.Horizon {
		moving = tooLate
	}
	for _, m := range t.misses {
		if m.unsent != none {
			m.cause = t.settled(m, now, e.survey.graph.unseen(), moving)
			b.count(m, 1)
		}
	}
}

func (e *Explainer) forget(t *trail) {
	if e.byID[t.id] == t {
		delete(e.byID, t.id)
	}
}

func (e *Explainer) delivered(at packet.Node, id packet.DataID) {
	t, now := e.byID[id], e.session.Elapsed()
	if t == nil {
		return
	}
	if now-t.sent > measure.Horizon {
		e.spoil(at, t, tooLate)
		return
	}
	if w := t.want(at); w != nil && !w.delivered {
		w.delivered, w.until, w.arrival = true, now, t.visit(at).lastHop
		if e.survey.paths != protocol.AdHoc && !t.warmUp {
			e.stretch.add(t, w)
		}
	} else {
		e.strikeOut(at, t)
	}
}

// strikeOut takes back a member's miss of a packet that has been judged, and reports whether there was one.
func (e *Explainer) strikeOut(at packet.Node, t *trail) bool {
	i := slices.IndexFunc(t.misses, func(m miss) bool { return m.node == at })
	if i < 0 {
		return false
	}
	if t.misses[i].unsent == none {
		e.books.count(t.misses[i], -1)
	}
	t.misses = slices.Delete(t.misses, i, i+1)
	return true
}

// spoil gives the cause for a packet that got to a member, and was no delivery even so.
func (e *Explainer) spoil(at packet.Node, t *trail, why cause) {
	if w := t.want(at); w != nil {
		w.spoiled = why
	} else if e.strikeOut(at, t) {
		m := miss{node: at, cause: why}
		t.misses = append(t.misses, m)
		e.books.count(m, 1)
	}
}

// addTo judges the open packets in a copy of the books, so that reading results changes nothing.
func (e *Explainer) addTo(r *results.Results) {
	books := e.books.clone()
	for _, t := range e.judged {
		e.settle(&books, t, e.session.Elapsed())
	}
	for _, t := range e.open {
		books.judge(t, e.session.Elapsed(), true)
	}
	var total counts
	for i, m := range e.members { // The meter lists the same members in the same order.
		own := books.missed[m.node]
		r.Members[i].Explanation = own.explanation(r.Members[i].Expected, false)
		for c, count := range own {
			total[c] += count
		}
	}
	r.Explanation = total.explanation(r.Expected, true)
	r.PathStretch = e.stretch.mean()
	e.addToChannels(r.Channels, books.onChannels)
}

func (e *Explainer) addToChannels(channels map[string]results.Channel, missed map[cause]int64) {
	for why, count := range missed {
		name := e.medium.Topology().Channel(why.channel()).Name
		channel, listed := channels[name]
		if count == 0 || !listed {
			continue
		}
		if channel.Missed == nil {
			channel.Missed = map[results.Cause]int64{}
		}
		channel.Missed[publicCauses[why.kind()]] = count
		channels[name] = channel
	}
}
