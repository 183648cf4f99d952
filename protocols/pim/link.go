package pim

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
)

// link is a wire that is up. Here as elsewhere, a time of expiry is 0 while there is nothing to expire.
type link struct {
	peer packet.Node
	down bool
	// hosts is set if the peer is a host, and hello if it is a router.
	hosts *igmp.Querier
	hello *clock.Timer

	ownGeneration, generation uint32
	neighbourUntil            time.Duration
	// joinedUntil is the peer's Join(*,G).
	joinedUntil time.Duration

	// restate asks update to send all the joins that stand; joins and prunes are what it has yet to send.
	restate       bool
	joins, prunes []entry
}

func (l *link) onSharedTree() bool {
	return l.joinedUntil != 0 || l.hosts != nil && l.hosts.HasMembers()
}

// neighbour is the link if a PIM router has been heard on it, and otherwise nil.
func (l *link) neighbour() *link {
	if l == nil || l.neighbourUntil == 0 {
		return nil
	}
	return l
}

func (r *Router) link(peer packet.Node) *link {
	i, found := slices.BinarySearchFunc(r.links, peer, func(l *link, peer packet.Node) int { return cmp.Compare(l.peer, peer) })
	if !found {
		return nil
	}
	return r.links[i]
}

// linkTowards is the RPF interface. A host at the end of a wire is directly connected, whatever the wire costs.
func (r *Router) linkTowards(n packet.Node) *link {
	if l := r.link(n); l != nil && l.hosts != nil {
		return l
	}
	route, _ := r.env.Wired().Route(r.env.Self(), n)
	return r.link(route.NextHop)
}

func (r *Router) updateLinks() {
	network := r.env.Wired()
	var links []*link
	if network.Station(r.env.Self()).Role != wired.Host {
		for _, peer := range network.Neighbours(nil, r.env.Self()) {
			l, toHost := r.link(peer), network.Station(peer).Role == wired.Host
			if l == nil || toHost != (l.hosts != nil) {
				l = r.openLink(peer, toHost)
			}
			links = append(links, l)
		}
	}
	for _, l := range r.links {
		if !slices.Contains(links, l) {
			r.closeLink(l)
		}
	}
	r.links = links
}

func (r *Router) openLink(peer packet.Node, toHost bool) *link {
	l := &link{peer: peer}
	if toHost {
		l.hosts = igmp.NewQuerier(r.env, r.config.Hosts, igmp.Over(r.env, packet.Wire, peer), r.update)
		l.hosts.Start()
		return l
	}
	l.ownGeneration = r.env.Rand().Uint32()
	l.hello = r.env.NewTimer(func() { r.sendHello(l) })
	r.sendHello(l)
	return l
}

func (r *Router) closeLink(l *link) {
	l.down = true
	if l.hosts != nil {
		l.hosts.Stop()
	} else {
		l.hello.Stop()
	}
	if l == r.joinedTo {
		r.env.Note(protocol.Broke, l.peer)
	}
}

func (r *Router) sendHello(l *link) {
	r.sendOnLink(&message{kind: hello, holdtime: holdtime(r.config.HelloInterval), generation: l.ownGeneration}, l)
	l.hello.Reset(r.config.HelloInterval.Duration)
}

// onHello greets a new or restarted neighbour, which needs that before it will take joins (4.3.1).
func (r *Router) onHello(m *message, l *link) {
	isNew := m.holdtime > 0 && (l.neighbourUntil == 0 || m.generation != l.generation)
	l.generation, l.neighbourUntil = m.generation, r.expiry(m.holdtime)
	if isNew {
		r.sendHello(l)
		l.restate = true
	}
	r.update()
}

// linkAddr is a router's address in the messages that stay on a link.
func (r *Router) linkAddr(n packet.Node) netip.Addr {
	if r.writer.Family == packet.IPv4 {
		return n.IPv4()
	}
	return n.LinkLocal()
}

func (r *Router) sendOnLink(m *message, l *link) {
	h := packet.Header{Src: r.linkAddr(r.env.Self()), Dst: allRouters6, TTL: 1}
	if h.Src.Is4() {
		h.Dst = allRouters4
	}
	r.built = m.build(r.built, &r.writer, h)
	r.env.Send(protocol.Out{Packet: r.built, To: l.peer, Via: packet.Wire})
}
