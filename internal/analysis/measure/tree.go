package measure

import (
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// followFor is how long a sampled packet is followed. The next one sent after that is the next sample.
const followFor = time.Second

// Tree measures the way that sampled packets take over the air, whatever a protocol believes its tree to be.
type Tree struct {
	neighbours func(buf []packet.Node, n packet.Node) []packet.Node
	timer      *clock.Timer
	following  packet.DataID
	visits     []visit // indexed by Node
	buf        []packet.Node

	crowding *Crowding
	last     []packet.Node // the tree that crowding counts
	crowded  results.Crowding

	samples, deliveries, size, forwarders, depth, noise int64
}

// visit is what the sampled packet did at one terminal.
type visit struct {
	radioHops                          int32
	reached, byAir, transmitted, given bool
}

func (v visit) inTree() bool { return v.transmitted || v.given && v.byAir }

// NewTree takes a function that appends a terminal's radio neighbours. The sessions of a topology share crowding.
func NewTree(c clock.Clock, crowding *Crowding, neighbours func(buf []packet.Node, n packet.Node) []packet.Node) *Tree {
	t := &Tree{neighbours: neighbours, crowding: crowding}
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
	if !t.timer.Running() {
		t.following = id
		t.visit(id.Source).reached = true
		t.timer.Reset(followFor)
	}
}

// Transmitted records a frame's first attempt.
func (t *Tree) Transmitted(f *frames.Frame) {
	if t.follows(f.Label.Data) && f.Via == packet.Air {
		t.visit(f.From).transmitted = true
	}
}

// Received records a data frame's arrival.
func (t *Tree) Received(at packet.Node, f *frames.Frame) {
	if !t.follows(f.Label.Data) || t.visit(at).reached {
		return
	}
	arrival := visit{reached: true, byAir: f.Via == packet.Air, radioHops: t.visit(f.From).radioHops}
	if arrival.byAir {
		arrival.radioHops++
	}
	*t.visit(at) = arrival
}

// Delivered records a packet handed to a member.
func (t *Tree) Delivered(at packet.Node, id packet.DataID) {
	if t.follows(id) {
		t.visit(at).given = true
	}
}

func (t *Tree) follows(id packet.DataID) bool { return id == t.following && id.Source != packet.NoNode }

func (t *Tree) finish() {
	defer clear(t.visits)
	t.following = packet.DataID{}
	t.Withdraw()
	before := t.deliveries
	for _, v := range t.visits {
		if v.given {
			t.deliveries++
			t.depth += int64(v.radioHops)
		}
	}
	if t.deliveries == before {
		return
	}
	t.samples++
	for n, v := range t.visits {
		if v.transmitted {
			t.forwarders++
		}
		if !v.inTree() {
			continue
		}
		t.size++
		t.last = append(t.last, packet.Node(n))
		t.buf = t.neighbours(t.buf[:0], packet.Node(n))
		for _, neighbour := range t.buf {
			if int(neighbour) >= len(t.visits) || !t.visits[neighbour].inTree() {
				t.noise++
			}
		}
	}
	t.crowding.add(t.last, 1)
	t.crowded = t.crowding.results()
}

// Withdraw takes the session's tree out of the crowding that other sessions see.
func (t *Tree) Withdraw() {
	t.crowding.add(t.last, -1)
	t.last = t.last[:0]
}

// Crowding is as it was at the session's last sample.
func (t *Tree) Crowding() results.Crowding { return t.crowded }

// Results are the means over the samples finished so far.
func (t *Tree) Results() results.Tree {
	return results.Tree{
		TreeSize:   Ratio(t.size, t.samples),
		Forwarders: Ratio(t.forwarders, t.samples),
		TreeDepth:  Ratio(t.depth, t.deliveries),
		TreeNoise:  Ratio(t.noise, t.size),
	}
}
