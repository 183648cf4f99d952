package mosrem

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocol/wired"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
)

// access is a local multicast router's side of its links to hosts.
type access struct {
	// mdt is the multicast destination table. It may include the router itself.
	mdt []*receiver

	querier                 *igmp.Querier
	queryResponse           time.Duration
	advertising, firstQuery *clock.Timer
}

type receiver struct {
	node    packet.Node
	via     packet.Via
	expires time.Duration
	// roaming is set during a smooth hand-off away from here.
	roaming *handoff
}

func (n *node) startAccess(timing igmp.Timing) {
	// Receivers are tracked one by one, so the querier only asks.
	n.querier, n.queryResponse = igmp.NewQuerier(n.env, timing, n.sendQuery, func() {}), timing.QueryResponse
	n.advertising, n.firstQuery = n.env.NewTimer(n.advertise), n.env.NewTimer(n.querier.Start)
	n.switchAccess()
}

// switchAccess starts a router's advertisements and queries, and stops any other terminal's.
func (n *node) switchAccess() {
	if n.stance == anyRouter {
		n.advertising.Reset(rng.Jitter(n.env.Rand(), n.params.AdvertisementInterval.Duration/4))
		n.firstQuery.Reset(rng.Jitter(n.env.Rand(), n.queryResponse))
		return
	}
	n.advertising.Stop()
	n.firstQuery.Stop()
	n.querier.Stop()
}

func (n *node) advertise() {
	if n.servesAir() {
		n.sendOnAir(packet.Broadcast, message{kind: advertisement})
	}
	interval := n.params.AdvertisementInterval.Duration
	n.advertising.Reset(interval - rng.Jitter(n.env.Rand(), interval/4))
}

// servesAir is false at an access router that is cut off, so that its receivers look for another.
func (n *node) servesAir() bool {
	network := n.env.Wired()
	return n.role() == wired.Gateway && (!network.HasWire(n.self) || len(network.Neighbours(nil, n.self)) > 0)
}

func (n *node) sendQuery(p packet.IP) {
	if n.servesAir() {
		n.env.Send(protocol.Out{Packet: p, To: packet.Broadcast})
	}
	for _, neighbour := range n.env.Wired().Neighbours(nil, n.self) {
		if !routes(n.env.Wired(), neighbour) {
			n.env.Send(protocol.Out{Packet: p, To: neighbour, Via: packet.Wire})
		}
	}
}

func (n *node) onReport(in protocol.In) {
	changes, _ := membership.ParseReport(in.Packet)
	for _, change := range changes {
		switch {
		case change.Group != n.env.Session().Group:
		case change.Join:
			n.admit(in.From, in.Via, false)
		default:
			n.dismiss(in.From, false)
		}
	}
}

func (n *node) receiver(node packet.Node) *receiver {
	if i := slices.IndexFunc(n.mdt, func(r *receiver) bool { return r.node == node }); i >= 0 {
		return n.mdt[i]
	}
	return nil
}

// admit puts a receiver in the MDT, or renews it there.
func (n *node) admit(node packet.Node, via packet.Via, roamed bool) {
	r := n.receiver(node)
	if r == nil {
		r = &receiver{node: node}
		n.mdt = append(n.mdt, r)
		for _, t := range n.trees {
			n.request(t, node, roamed)
		}
	}
	r.via, r.expires = via, n.env.Now()+n.lifetime(n.params.QueryInterval)
	r.endHandoff()
	n.wake()
}

func (n *node) dismiss(node packet.Node, roamed bool) {
	r := n.receiver(node)
	if r == nil {
		return
	}
	r.endHandoff()
	n.mdt = slices.DeleteFunc(n.mdt, func(other *receiver) bool { return other == r })
	for _, t := range n.trees {
		n.withdraw(t, node, roamed)
	}
}

// expireReceivers drops those that have fallen silent. One on the air may well be at another router by now.
func (n *node) expireReceivers() {
	for _, r := range slices.Clone(n.mdt) {
		if r.node != n.self && r.roaming == nil && n.env.Now() > r.expires {
			n.dismiss(r.node, r.via == packet.Air)
		}
	}
}
