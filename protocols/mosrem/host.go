package mosrem

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/igmp"
)

// host is a terminal's attachment to its local multicast router, by wire or on the air.
type host struct {
	reporter *igmp.Host
	// router is NoNode while there is none; lastRouter stays. oldRouter is the one before that.
	router, lastRouter, oldRouter packet.Node
	attachedAt                    time.Duration
	// registered is learnt from receiving a packet, since no router delivers before the source has agreed.
	registered bool
	// audible has the time of each access router's latest advertisement, and silence runs out if router is not heard.
	audible kit.Table[packet.Node, time.Duration]
	silence *clock.Timer
}

func (n *node) startHost(timing igmp.Timing) {
	n.silence = n.env.NewTimer(n.loseRouter)
	n.reporter = igmp.NewHost(n.env, timing, func(p packet.IP) {
		// A report is addressed to one router, or every router in range would join for it.
		out := protocol.Out{Packet: p, To: n.router}
		if n.env.Wired().HasWire(n.self) {
			out.Via = packet.Wire
		}
		if n.router != packet.NoNode {
			n.env.Send(out)
		}
	})
	n.chooseWiredRouter()
}

func (n *node) chooseWiredRouter() {
	network := n.env.Wired()
	if n.isRouter() || !network.HasWire(n.self) {
		return
	}
	routers := slices.DeleteFunc(network.Neighbours(nil, n.self), func(other packet.Node) bool { return !routes(network, other) })
	if slices.Contains(routers, n.router) {
		return
	}
	if n.router = packet.NoNode; len(routers) > 0 {
		n.router = routers[0]
		if n.member {
			n.reporter.Announce()
		}
	}
}

// listensTo includes the old router during a smooth hand-off, since what it had queued is not tunnelled.
func (n *node) listensTo(router packet.Node) bool {
	return router == n.router ||
		router == n.oldRouter && n.params.SmoothHandoff && n.env.Now()-n.attachedAt < n.params.TunnelLifetime.Duration
}

func (n *node) heard(neighbour packet.Node) {
	if neighbour == n.router {
		n.silence.Reset(n.lifetime(n.params.AdvertisementInterval))
	}
}

func (n *node) onAdvertisement(router packet.Node) {
	now := n.env.Now()
	known := n.audible.Has(router, now)
	n.audible.Set(router, now, now, n.lifetime(n.params.AdvertisementInterval))
	// Just after attaching, a router heard for the first time may have been in range all along.
	approaching := !known && router != n.router && now-n.attachedAt > n.params.AdvertisementInterval.Duration
	if n.router == packet.NoNode || approaching && n.params.Detection == params.Eager {
		n.attach(router)
	}
}

// loseRouter falls back on the access router heard last, if there is one.
func (n *node) loseRouter() {
	if n.member {
		n.env.Note(protocol.Broke, n.router)
	}
	n.audible.Delete(n.router)
	n.router = packet.NoNode
	n.silence.Stop()
	latest, latestAt := packet.NoNode, time.Duration(-1)
	for router, at := range n.audible.All(n.env.Now()) {
		if at > latestAt {
			latest, latestAt = router, at
		}
	}
	if latest != packet.NoNode {
		n.attach(latest)
	}
}

// attach moves to an access router. A member joins there, or roams there if it has had one before (3.2 D.2.2).
func (n *node) attach(router packet.Node) {
	stillHeard, old := n.router != packet.NoNode, n.lastRouter
	n.router, n.lastRouter, n.oldRouter, n.attachedAt = router, router, old, n.env.Now()
	n.heard(router)
	if !n.member {
		return
	}
	if old == packet.NoNode {
		n.reporter.Announce()
		return
	}
	var roam flags
	if n.params.SmoothHandoff {
		roam = flagH
	}
	if stillHeard {
		n.sendOnAir(old, message{kind: rmOut, flags: roam, receiver: n.self})
	}
	if n.registered {
		roam |= flagR
	}
	n.sendOnAir(router, message{kind: rmIn, flags: roam, peer: old, receiver: n.self})
	if old == router {
		n.env.Note(protocol.Repaired, router)
	} else {
		n.env.Note(protocol.HandedOff, router)
	}
}
