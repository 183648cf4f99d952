package basestation

import (
	"maps"
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

const (
	// outageGap is a wait for positions that means the cell was out, and signalling was lost.
	outageGap = 3 * cell.LocateInterval / 2
	// missedQueries is how many queries a member may leave unanswered.
	missedQueries = 2
)

// terminal is the network's estimate of where a terminal in the cell is, and where it is going.
type terminal struct {
	node packet.Node
	name string
	track
	height    float64
	locatedAt time.Duration
}

func (t *terminal) after(d time.Duration) geo.Point {
	return along(t.position, t.velocity, d.Seconds())
}

// distanceAfter is how far it will be from a place at height 0.
func (t *terminal) distanceAfter(d time.Duration, from geo.Point) float64 {
	return math.Sqrt(t.after(d).DistanceSquared(from) + float64(t.height*t.height))
}

// Locate implements cell.Network.
func (n *Network) Locate(fixes []cell.Fix) {
	now := n.clock.Now()
	// At time 0 nobody has joined yet. Any later first fix, like an outage, may follow lost joins.
	askAll := now > 0 && (n.since(n.locatedAt) > outageGap || n.since(n.queriedAt) >= n.cfg.Params.MembershipInterval.Duration-cell.LocateInterval/2)
	if askAll {
		n.queriedAt = now
	}
	n.terrain.stale = n.terrain.stale || len(fixes) != len(n.terminals)
	before := n.terminals
	n.terminals = n.terminals[:0]
	for i, fix := range fixes {
		t, arrived := n.place(fix, n.recognise(fix.Node, before[min(i, len(before)):]))
		n.terminals = append(n.terminals, t)
		if askAll || arrived && now > 0 {
			n.query(t.node)
		}
	}
	n.locatedAt = now
	if len(n.known) > len(n.terminals) {
		maps.DeleteFunc(n.known, func(_ packet.Node, t *terminal) bool { return t.locatedAt != now })
	}
	// A member that has failed or left the cell is asked again when it returns.
	maps.DeleteFunc(n.members, func(node packet.Node, _ *member) bool { return n.known[node] == nil })
	// A review that is already due waits for the rest of a burst of joins.
	if !n.reviewTimer.Running() {
		n.review()
	}
}

// recognise finds a known terminal, or gives nil. Unless some have come or gone, it is the first of the likely ones.
func (n *Network) recognise(node packet.Node, likely []*terminal) *terminal {
	if len(likely) > 0 && likely[0].node == node {
		return likely[0]
	}
	return n.known[node]
}

func (n *Network) place(fix cell.Fix, t *terminal) (placed *terminal, arrived bool) {
	arrived = t == nil || t.name != fix.Name
	if arrived {
		t = &terminal{node: fix.Node, name: fix.Name, track: newTrack(fix.Position, n.cfg.Params.PositionError)}
		n.known[fix.Node], n.terrain.stale = t, true
	} else {
		before := t.track
		t.update(fix.Position, n.since(t.locatedAt).Seconds(), n.cfg.Params.PositionError)
		n.terrain.stale = n.terrain.stale || t.position != before.position || t.velocity != before.velocity
	}
	n.terrain.stale = n.terrain.stale || t.height != fix.Height
	t.height = fix.Height
	t.locatedAt = n.clock.Now()
	return t, arrived
}

// query asks a terminal whether it is a member, which makes up for a lost join, leave or instruction.
func (n *Network) query(to packet.Node) {
	if m := n.members[to]; m != nil {
		if m.unanswered++; m.unanswered > missedQueries && n.since(m.reportedAt) > 2*n.cfg.Params.CellDelay.Duration+outageGap {
			delete(n.members, to)
		}
	}
	q := membership.Query{Group: n.cfg.Group, MaxResponse: time.Second, Interval: n.cfg.Params.MembershipInterval.Duration, Robustness: missedQueries}
	n.packet = membership.BuildQuery(n.packet, packet.BaseStation, q)
	n.base.Downlink(to, n.packet)
}

func (n *Network) name(node packet.Node) string {
	if t := n.known[node]; t != nil {
		return t.name
	}
	if name, ok := n.gatewayNames[node]; ok {
		return name
	}
	return node.String()
}
