package measure

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// followFor is how long a sampled packet is followed. Sources take turns to give the next sample, since
// streams in step with the sampling would otherwise hide one another.
const followFor = time.Second

// Tree measures the way that sampled packets take over the air, whatever a protocol believes its tree to be.
type Tree struct {
	// From is the end of the warm-up, on the clock. The packets before it count only in the crowding that other sessions see.
	From time.Duration

	neighbours func(buf []packet.Node, n packet.Node) []packet.Node
	group      netip.Addr
	timer      *clock.Timer
	following  packet.DataID
	warmUp     bool    // the packet being followed was sent before From
	visits     []visit // indexed by Node
	buf        []packet.Node

	crowding *Crowding
	last     []packet.Node // the tree that crowding counts
	crowded  results.Crowding

	sources []sampled // in order of Node
	// turn is the source that the next sample should come from, if it sends before waitUntil.
	turn      packet.Node
	waitUntil time.Duration
	clock     clock.Clock
}

// sampled is one source's packets, and the sums over those that were followed.
type sampled struct {
	source                                              packet.Node
	sent                                                int64
	lastSent                                            time.Duration
	samples, deliveries, size, forwarders, depth, noise int64
}

func (t *Tree) indexOf(source packet.Node) int {
	i, found := slices.BinarySearchFunc(t.sources, source, func(s sampled, n packet.Node) int { return cmp.Compare(s.source, n) })
	if !found {
		t.sources = slices.Insert(t.sources, i, sampled{source: source})
	}
	return i
}

// passTurn gives the turn to the next source that has sent lately.
func (t *Tree) passTurn(after int) {
	const lately = 10 * followFor
	now := t.clock.Now()
	for step := range t.sources {
		if next := &t.sources[(after+1+step)%len(t.sources)]; now-next.lastSent <= lately {
			t.turn, t.waitUntil = next.source, next.lastSent+lately
			return
		}
	}
}

// visit is what the sampled packet did at one terminal.
type visit struct {
	radioHops                          int32
	reached, byAir, transmitted, given bool
	// overheard says that radioHops and byAir are those of a frame for another terminal. They hold only if this one uses it.
	overheard bool
}

// use notes that the terminal has delivered the packet, or passed it on.
func (v *visit) use() { v.reached = v.reached || v.overheard }

func (v visit) inTree() bool { return v.transmitted || v.given && v.byAir }

// NewTree takes a function that appends a terminal's radio neighbours. The sessions of a topology share crowding.
func NewTree(c clock.Clock, group netip.Addr, crowding *Crowding, neighbours func(buf []packet.Node, n packet.Node) []packet.Node) *Tree {
	t := &Tree{neighbours: neighbours, group: group, crowding: crowding, clock: c}
	t.timer = c.NewTimer(t.finish)
	return t
}

func (t *Tree) visit(n packet.Node) *visit {
	if n > packet.LastTerminal {
		return new(visit)
	}
	for int(n) >= len(t.visits) {
		t.visits = append(t.visits, visit{})
	}
	return &t.visits[n]
}

// Sent starts to follow the packet, unless another is being followed.
func (t *Tree) Sent(id packet.DataID) {
	i := t.indexOf(id.Source)
	s, now := &t.sources[i], t.clock.Now()
	s.lastSent = now
	if now >= t.From {
		s.sent++
	}
	if !t.timer.Running() && (id.Source == t.turn || now >= t.waitUntil) {
		t.following = id
		t.warmUp = now < t.From
		t.visit(id.Source).reached = true
		t.timer.Reset(followFor)
	}
}

// Transmitted records a frame's first attempt.
func (t *Tree) Transmitted(f *frames.Frame) {
	if !t.carries(f) {
		return
	}
	v := t.visit(f.From)
	v.use()
	v.transmitted = v.transmitted || f.Via == packet.Air
}

// MayFollow is false for most of the data frames that Received would ignore.
func (t *Tree) MayFollow(f *frames.Frame) bool { return f.Label.Data == t.following || f.Bundle }

// Received records a data frame's arrival, whoever it was for.
func (t *Tree) Received(at packet.Node, f *frames.Frame) {
	if !t.carries(f) || t.visit(at).reached {
		return
	}
	hops := t.visit(f.From).radioHops
	if f.Via == packet.Air {
		hops++
	}
	addressed := f.To == at || f.To == packet.Broadcast
	if addressed || !t.visit(at).overheard {
		*t.visit(at) = visit{reached: addressed, overheard: !addressed, byAir: f.Via == packet.Air, radioHops: hops}
	}
}

// Delivered records a packet handed to a member.
func (t *Tree) Delivered(at packet.Node, id packet.DataID) {
	if t.follows(id) {
		v := t.visit(at)
		v.use()
		v.given = true
	}
}

func (t *Tree) follows(id packet.DataID) bool { return id == t.following && id.Source != packet.NoNode }

func (t *Tree) carries(f *frames.Frame) bool {
	return t.follows(f.Label.Data) || f.Bundle && t.bundledIn(f)
}

func (t *Tree) bundledIn(f *frames.Frame) bool {
	for other := range f.Others(t.group) {
		if t.follows(other.Label.Data) {
			return true
		}
	}
	return false
}

func (t *Tree) finish() {
	defer clear(t.visits)
	i := t.indexOf(t.following.Source)
	s := &t.sources[i]
	if t.warmUp {
		s = new(sampled)
	}
	t.following = packet.DataID{}
	t.passTurn(i)
	t.Withdraw()
	before := s.deliveries
	for _, v := range t.visits {
		if v.given && v.reached { // A packet that was coded into another's frame came by no way that can be seen.
			s.deliveries++
			s.depth += int64(v.radioHops)
		}
	}
	if s.deliveries == before {
		return
	}
	s.samples++
	for n, v := range t.visits {
		if v.transmitted {
			s.forwarders++
		}
		if !v.inTree() {
			continue
		}
		s.size++
		t.last = append(t.last, packet.Node(n))
		t.buf = t.neighbours(t.buf[:0], packet.Node(n))
		for _, neighbour := range t.buf {
			if int(neighbour) >= len(t.visits) || !t.visits[neighbour].inTree() {
				s.noise++
			}
		}
	}
	t.crowding.add(t.last, 1)
	if !t.warmUp {
		t.crowded = t.crowding.results()
	}
}

// Withdraw takes the session's tree out of the crowding that other sessions see.
func (t *Tree) Withdraw() {
	t.crowding.add(t.last, -1)
	t.last = t.last[:0]
}

// Crowding is as it was at the session's last sample.
func (t *Tree) Crowding() results.Crowding { return t.crowded }

// Results are the means over the samples finished so far. Each source counts by the packets that it sent.
func (t *Tree) Results() results.Tree {
	var packets, deliveries, size, forwarders, depth, noise float64
	for _, s := range t.sources {
		weight := ratio(float64(s.sent), float64(s.samples))
		add := func(sum *float64, count int64) { *sum += float64(weight * float64(count)) }
		add(&packets, s.samples)
		add(&deliveries, s.deliveries)
		add(&size, s.size)
		add(&forwarders, s.forwarders)
		add(&depth, s.depth)
		add(&noise, s.noise)
	}
	return results.Tree{
		TreeSize: Ratio(size, packets), Forwarders: Ratio(forwarders, packets), TreeDepth: Ratio(depth, deliveries), TreeNoise: Ratio(noise, size),
	}
}

// AddTo writes the tree's figures into a session's results.
func (t *Tree) AddTo(r *results.Results) {
	r.Tree, r.Crowding = t.Results(), t.Crowding()
	if !slices.ContainsFunc(t.sources, func(s sampled) bool { return s.samples > 0 }) {
		for _, metric := range []results.Metric{"treeSize", "forwarders", "treeDepth", "treeNoise", "medianTrees", "p90Trees", "maxTrees"} {
			r.Unmeasured[metric] = "no sampled packet reached a member"
		}
	}
}
