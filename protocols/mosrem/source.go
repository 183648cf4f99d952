package mosrem

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// origin is what the root of a tree keeps.
type origin struct {
	registrations map[packet.Node]bool
	// setup runs while the tree of a new source forms, and firstPackets wait for it.
	setup        *clock.Timer
	firstPackets *kit.Hold
}

func (n *node) setRegistered(receiver packet.Node, registered bool) {
	if !registered {
		delete(n.registrations, receiver)
		return
	}
	if n.registrations == nil {
		n.registrations = map[packet.Node]bool{}
	}
	n.registrations[receiver] = true
}

// isListed reports whether receivers know of a root from the description of the session, and so join its (S,G).
// They cannot know of a program that sends, or of the gateway that stands in for a mobile source.
func (n *node) isListed(root packet.Node) bool {
	_, declared := slices.BinarySearch(n.env.Session().Sources, root)
	return declared && roaming.StanceOf(n.env.Wired(), root) != roaming.MobileHost
}

func (n *node) joinListedSources(roamed bool) {
	for _, root := range n.env.Session().Sources {
		if len(n.mdt) > 0 && n.isListed(root) {
			n.learnTreeFor(root, roamed)
		}
	}
}

func (n *node) sendAsRoot(p packet.IP) {
	t := n.activeTree(n.self)
	if n.isListed(n.self) {
		n.distribute(cmp.Or(t, &tree{root: n.self}), p)
		return
	}
	isNew := t == nil
	if isNew {
		t = n.learnTree(n.self)
		n.env.Note(protocol.BecameRoot, packet.NoNode)
	}
	if isNew || n.env.Now() > t.expires {
		n.announce()
		n.setup.Reset(n.params.SetupDelay.Duration)
	}
	t.expires = n.env.Now() + n.params.SourceTimeout.Duration + n.params.SetupDelay.Duration
	if n.setup.Running() && n.params.SetupDelay.Duration > 0 {
		n.firstPackets.Add(kit.Held{Packet: p})
	} else {
		n.distribute(t, p)
	}
}

func (n *node) releaseFirstPackets() {
	if t := n.activeTree(n.self); t != nil {
		n.firstPackets.Release(packet.NoNode, func(h kit.Held) { n.distribute(t, h.Packet) })
	}
	n.firstPackets.Drop(packet.NoNode)
}

func (n *node) newHold() *kit.Hold {
	return kit.NewHold(n.env, int(n.params.BufferPackets), kit.NoTimeout)
}

// announce tells every router of a source that is not listed.
func (n *node) announce() {
	n.flood(n.build(message{kind: announcement, root: n.self}, packet.Broadcast, wiredTTL), packet.NoNode, wiredTTL)
}

// onAnnouncement takes only the copy that comes from the direction of the source, which ends the flood.
func (n *node) onAnnouncement(in protocol.In, root packet.Node) {
	if !n.isRouter() || in.From != n.nextHop(root) || in.Packet.TTL() <= 1 {
		return
	}
	n.flood(in.Packet, in.From, in.Packet.TTL()-1)
	t, now := n.learnTree(root), n.env.Now()
	if now-t.announcedAt > n.params.RefreshInterval.Duration*3/2 {
		// The root may have forgotten its tree, and holds its first packets only briefly.
		n.claimPlace(t)
		for _, r := range n.mdt {
			n.register(t, r.node)
		}
	}
	t.announcedAt, t.expires = now, now+n.lifetime(n.params.RefreshInterval)
}

func (n *node) flood(p packet.IP, except packet.Node, ttl uint8) {
	for _, neighbour := range n.env.Wired().Neighbours(nil, n.self) {
		if neighbour != except && n.routes(neighbour) {
			n.env.Send(protocol.Out{Packet: p, To: neighbour, Via: packet.Wire, TTL: ttl})
		}
	}
}

func (n *node) onData(m *message, previous packet.Node) {
	root := m.subject
	if root == n.self {
		return
	}
	switch t := n.learnTree(root); {
	case t.active:
		t.parent = previous
		n.distribute(t, m.inner)
	case n.env.Now() > t.heirUntil:
		// The leave was lost, or this router has restarted.
		n.env.Drop(drop.NoRoute, m.inner)
		n.sendTo(previous, message{kind: rqm, flags: flagS | flagR | flagL, root: root, subject: n.self})
	case t.heir != packet.NoNode && n.feeds(t, t.heir):
		n.sendTo(t.heir, *m)
	}
}

// distribute sends a copy, with a header of its own, to each next branching router (3.3), and serves the MDT.
func (n *node) distribute(t *tree, p packet.IP) {
	id, _ := p.DataID()
	if !n.seen.Add(id, n.env.Now()) {
		return
	}
	for _, c := range t.mft {
		n.sendTo(c.node, message{kind: data, subject: t.root, inner: p})
	}
	onAir := false
	likely := make([]packet.Node, 0, 8)
	for _, r := range n.mdt {
		switch {
		case r.node == id.Source || slices.Contains(t.pending, r.node):
		case r.node == n.self:
			n.env.Deliver(p)
		case r.leaving != nil || r.kept:
			if r.leaving != nil {
				n.follow(r, p)
			}
			if r.kept { // By unicast, whose retries outlast a collision with the new router's broadcast.
				n.env.Send(protocol.Out{Packet: p, To: r.node})
			}
		case r.via == packet.Wire:
			n.env.Send(protocol.Out{Packet: p, To: r.node, Via: packet.Wire})
		default:
			onAir = n.needs(r, t, id) || onAir
			likely = n.addLikely(likely, r)
		}
	}
	n.bicast(likely, p)
	if onAir {
		n.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, Delay: rng.Jitter(n.env.Rand(), n.params.Jitter.Duration)})
	}
}
