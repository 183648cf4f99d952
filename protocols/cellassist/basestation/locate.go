package basestation

import (
	"maps"
	"math"
	"time"

	"github.com/hoplab/hoplab/protocol/geo"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/cellassist/cell"
	"github.com/hoplab/hoplab/protocols/membership"
)

const (
	// jumpSpeed, in m/s, is beyond any vehicle: the terminal was put somewhere else, and is not going on.
	jumpSpeed = 100
	// outageGap is a wait for positions that means the cell was out, and signalling was lost.
	outageGap = 3 * cell.LocateInterval / 2
	// missedQueries is how many queries a member may leave unanswered.
	missedQueries = 2
)

// terminal is the network's estimate of where a terminal in the cell is, and where it is going.
type terminal struct {
	node packet.Node
	name string
	// bias is the error in every fix of this terminal. Being fixed, it gives both engines the same view.
	bias, position, velocity geo.Point
	locatedAt                time.Duration
}

func (t *terminal) after(d time.Duration) geo.Point {
	return geo.Point{X: t.position.X + t.velocity.X*d.Seconds(), Y: t.position.Y + t.velocity.Y*d.Seconds()}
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
	n.terminals = n.terminals[:0]
	for _, fix := range fixes {
		t, arrived := n.place(fix)
		n.terminals = append(n.terminals, t)
		if askAll || arrived && now > 0 {
			n.query(t.node)
		}
	}
	n.locatedAt = now
	maps.DeleteFunc(n.known, func(_ packet.Node, t *terminal) bool { return t.locatedAt != now })
	// A member that has failed or left the cell is asked again when it returns.
	maps.DeleteFunc(n.members, func(node packet.Node, _ *member) bool { return n.known[node] == nil })
	// A review that is already due waits for the rest of a burst of joins.
	if !n.reviewTimer.Running() {
		n.review()
	}
}

func (n *Network) place(fix cell.Fix) (t *terminal, arrived bool) {
	t = n.known[fix.Node]
	if arrived = t == nil || t.name != fix.Name; arrived {
		random := rng.Stream(n.cfg.Seed, "position error", fix.Name)
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		size := n.cfg.Params.PositionError * math.Sqrt(random.Float64())
		t = &terminal{node: fix.Node, name: fix.Name, bias: geo.Point{X: size * cos, Y: size * sin}}
		n.known[fix.Node] = t
	}
	position := geo.Point{X: fix.Position.X + t.bias.X, Y: fix.Position.Y + t.bias.Y}
	elapsed := n.since(t.locatedAt).Seconds()
	n.terrain.stale = n.terrain.stale || arrived || position != t.position || t.velocity != geo.Point{}
	t.velocity = geo.Point{}
	if !arrived && position.Distance(t.position) < jumpSpeed*elapsed {
		t.velocity = geo.Point{X: (position.X - t.position.X) / elapsed, Y: (position.Y - t.position.Y) / elapsed}
	}
	t.position, t.locatedAt = position, n.clock.Now()
	return t, arrived
}

// query asks a terminal whether it is a member, which makes up for a lost join, leave or instruction.
func (n *Network) query(to packet.Node) {
	if m := n.members[to]; m != nil {
		if m.unanswered++; m.unanswered > missedQueries && n.since(m.reportedAt) > 2*n.cfg.Params.CellDelay.Duration+outageGap {
			delete(n.members, to)
		}
	}
	q := membership.Query{Group: n.cfg.Group, MaxResponse: time.Second, Interval: n.cfg.Params.MembershipInterval.Duration}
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
