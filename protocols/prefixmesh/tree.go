package prefixmesh

import (
	"cmp"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// tree is Algorithm 1, for one source.
//
// As printed it can loop, because a root resets the hop count and so attracts its own ancestors. Here a request
// also carries the depth, the fewest hops from the source, and a parent must rank before its child.
// A node's depth, and so its rank, only falls within a round, so that holds even of old news.
type tree struct {
	branch
	source packet.Node
	// round is the request that the node passes on, and relayed the last that it did.
	round, relayed request
	heard          time.Duration
	routes         []route
	relay, idle    *clock.Timer

	// own says that this node floods the requests, for itself or for a host.
	own              bool
	sentSinceRequest bool
	// nextDue is the latest time for a declared source's next packet. Requests go on until then.
	nextDue          time.Duration
	refresh, release *clock.Timer
	waiting          *kit.Hold
}

// route is a neighbour's latest request of this round.
type route struct {
	from        packet.Node
	hops, depth uint8
}

func (m *mesh) findTree(source packet.Node) (int, bool) {
	return slices.BinarySearchFunc(m.trees, source, func(t *tree, source packet.Node) int { return cmp.Compare(t.source, source) })
}

// tree is nil for a source whose requests have not come lately.
func (m *mesh) tree(source packet.Node) *tree {
	if i, found := m.findTree(source); found {
		return m.trees[i]
	}
	return nil
}

func (m *mesh) addTree(source packet.Node) *tree {
	t := &tree{waiting: kit.NewHold(m.env, maxHeld, kit.NoTimeout), source: source}
	t.init(m, reply{towards: source}, func() bool { return m.isRoot() || m.gateway.exports(t) })
	t.relay, t.idle = m.env.NewTimer(t.sendRequest), m.env.NewTimer(t.forget)
	t.refresh, t.release = m.env.NewTimer(t.refreshIfSending), m.env.NewTimer(t.releaseHeld)
	i, _ := m.findTree(source)
	m.trees = slices.Insert(m.trees, i, t)
	return t
}

func (t *tree) forget() {
	t.releaseHeld()
	for _, timer := range [...]*clock.Timer{t.wait, t.expiry, t.relay, t.idle, t.refresh, t.release} {
		timer.Stop()
	}
	m := t.mesh
	m.trees = slices.DeleteFunc(m.trees, func(other *tree) bool { return other == t })
	m.noteTree()
}

// fresh reports whether the source's last request has come. t may be nil.
func (t *tree) fresh() bool {
	return t != nil && t.mesh.env.Now()-t.heard < t.mesh.params.RefreshInterval.Duration*3/2
}

func (t *tree) begin(round request) {
	m := t.mesh
	t.round, t.relayed, t.routes, t.heard = round, request{}, t.routes[:0], m.env.Now()
	// Children reply after the request, so they outlast it by a little.
	t.idle.Reset(m.params.ForwardingTimeout.Duration + m.params.TreeWait.Duration)
	t.startRound()
}

func (m *mesh) onRequest(from packet.Node, r request) {
	m.neighbours[from] = r.gateway
	if m.params.Continuity && r.gateway != m.gatewayNode() || r.source == m.env.Self() || int32(r.depth) >= m.params.TTL {
		return
	}
	t := m.tree(r.source)
	isNew := t == nil || int32(r.seq-t.round.seq) > 0
	switch {
	case isNew:
		if t == nil {
			t = m.addTree(r.source)
		}
		t.own = false // A host has moved on to another node.
		t.refresh.Stop()
		t.begin(request{seq: r.seq, source: r.source, gateway: r.gateway, depth: r.depth + 1})
	case r.seq != t.round.seq || t.own:
		return
	}
	t.routes = append(slices.DeleteFunc(t.routes, func(old route) bool { return old.from == from }), route{from, r.hops, r.depth})
	t.round.depth = min(t.round.depth, r.depth+1)
	t.choose()
}

// rank orders nodes by depth, and then by a shuffle of their numbers, which gives none an advantage in every tree.
func (t *tree) rank(n packet.Node, depth uint8) int {
	const shuffle = 40503 // odd, so no two nodes tie
	return int(depth)<<16 | int((n^t.source)*shuffle)
}

func (t *tree) ranksBefore(r route) bool {
	return t.rank(r.from, r.depth) < t.rank(t.mesh.env.Self(), t.round.depth)
}

// bestRoute is nil if no neighbour ranks before this node. Ties go by rank too, so that
// neighbours share a parent, and an unchanged network keeps its tree.
func (t *tree) bestRoute() (best *route) {
	for i := range t.routes {
		r := &t.routes[i]
		if !t.ranksBefore(*r) {
			continue
		}
		if best == nil || r.hops < best.hops || r.hops == best.hops && t.rank(r.from, r.depth) < t.rank(best.from, best.depth) {
			best = r
		}
	}
	return best
}

// choose is lines 4 to 15.
func (t *tree) choose() {
	best := t.bestRoute()
	if best == nil {
		return
	}
	if t.round.hops = t.round.depth; t.mesh.params.Tree == params.TreeSteiner {
		if t.round.hops = min(best.hops, t.round.depth-1) + 1; t.isRoot() {
			t.round.hops = 0
		}
	}
	if t.round != t.relayed && !t.relay.Running() {
		t.relay.Reset(t.mesh.spread())
	}
	if !t.standsByReply(*best) {
		t.setParent(best.from)
	}
}

// standsByReply is for Algorithm 1 as printed, which has no replyDelay. Each reply then makes forwarders, and
// only a root sends another, for a lower hop count (lines 4 and 9). The parent must still rank before the node.
func (t *tree) standsByReply(best route) bool {
	if t.mesh.params.ReplyDelay.Duration > 0 || !t.answered {
		return false
	}
	i := slices.IndexFunc(t.routes, func(r route) bool { return r.from == t.parent })
	if i < 0 || !t.ranksBefore(t.routes[i]) {
		return false
	}
	return !t.isRoot() || t.routes[i].hops <= best.hops
}

func (t *tree) sendRequest() {
	if m := t.mesh; t.round != t.relayed {
		t.relayed = t.round
		t.round.encode(m.sender.Start(), m.env.Session().Group)
		m.sender.Send(packet.Broadcast, 1, 0)
	}
}

// avoid turns to the next best route of this round.
func (t *tree) avoid(neighbour packet.Node) {
	t.routes = slices.DeleteFunc(t.routes, func(r route) bool { return r.from == neighbour })
	if neighbour != t.parent {
		return
	}
	t.noteBroken()
	if best := t.bestRoute(); best != nil {
		t.setParent(best.from)
	} else {
		t.setParent(packet.NoNode)
	}
}
