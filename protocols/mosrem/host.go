package mosrem

import (
	"cmp"
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// host is a terminal's attachment to its local multicast router, by wire or on the air.
type host struct {
	reporter *igmp.Host
	detector *roaming.Detector
	// wiredRouter is a wired host's router, and oldRouter the one that a mobile host had before its present one.
	wiredRouter, oldRouter packet.Node
	// registered is learnt from receiving a packet, since no router delivers before the source has agreed.
	registered bool
	forecast
}

func (n *node) startHost() {
	n.detector = roaming.NewDetector(n.env, n.roaming, n)
	n.reporter = igmp.NewHost(n.env, roaming.Timing(n.roaming), func(p packet.IP) {
		if n.detector.Send(p); n.wiredRouter != packet.NoNode {
			n.env.Send(protocol.Out{Packet: p, To: n.wiredRouter, Via: packet.Wire})
		}
	})
	n.chooseWiredRouter()
}

// router is NoNode while the host has none.
func (n *node) router() packet.Node { return cmp.Or(n.wiredRouter, n.detector.Router) }

func (n *node) chooseWiredRouter() {
	if n.stance != roaming.WiredHost {
		return
	}
	routers := slices.DeleteFunc(n.env.Wired().Neighbours(nil, n.self), func(other packet.Node) bool { return !n.routes(other) })
	if slices.Contains(routers, n.wiredRouter) {
		return
	}
	if n.wiredRouter = packet.NoNode; len(routers) > 0 {
		n.wiredRouter = routers[0]
		if n.member {
			n.reporter.Announce()
		}
	}
}

func (n *node) uses(router packet.Node) bool {
	return router == n.wiredRouter || n.detector.Uses(router)
}

// listensTo includes the old router during a smooth hand-off, since what it had queued is not tunnelled.
func (n *node) listensTo(router packet.Node) bool {
	return n.uses(router) ||
		router == n.oldRouter && n.params.SmoothHandoff && n.env.Now()-n.detector.AttachedAt < n.params.TunnelLifetime.Duration
}

// IsMember implements roaming.Host.
func (n *node) IsMember() bool { return n.member }

// Moved implements roaming.Host. A member joins at its first router, and roams to each later one (3.2 D.2.2).
func (n *node) Moved(old packet.Node, inRange bool) {
	if n.oldRouter = old; !n.member {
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
	if n.detector.Kept == old {
		roam |= flagK
	} else if inRange {
		n.sendOnAir(old, message{kind: rmOut, flags: roam, receiver: n.self})
	}
	if n.registered {
		roam |= flagR
	}
	arrival := message{kind: rmIn, flags: roam, peer: old, receiver: n.self}
	if n.predicts() && n.registered {
		arrival.unservedMs = n.unserved()
	}
	n.sendOnAir(n.detector.Router, arrival)
	if !inRange {
		n.signals.Delete(old)
	}
	n.predictAfresh()
}

// Released implements roaming.Host. The old router is out of earshot, so the word goes by way of the present one.
func (n *node) Released(old packet.Node) {
	if n.member && n.detector.Router != packet.NoNode {
		n.sendOnAir(n.detector.Router, message{kind: rmIn, flags: flagL | flagR, peer: old, receiver: n.self})
	}
}
