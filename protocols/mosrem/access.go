package mosrem

import (
	"slices"
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// access is a local multicast router's side of its links to hosts.
type access struct {
	// mdt is the multicast destination table. It may include the router itself.
	mdt []*receiver
	// standbys has an entry for each router that predicts a move to here.
	standbys []*standby

	querier    *igmp.Querier
	advertiser *roaming.Advertiser
	firstQuery *clock.Timer
}

type receiver struct {
	node    packet.Node
	via     packet.Via
	expires time.Duration
	// leaving is set during a smooth hand-off away from here.
	leaving *handoff
	// kept says that the receiver has moved on, but still listens here too. It stays in the MDT when its tunnel ends.
	kept bool
	// arriving is set during one to here.
	arriving *arrival
	// next has the gateways that it is predicted to move to.
	next kit.Table[packet.Node, struct{}]
}

func (n *node) startAccess() {
	// Receivers are tracked one by one, so the querier only asks.
	n.querier = igmp.NewQuerier(n.env, roaming.Timing(n.roaming), n.sendQuery, func() {})
	n.advertiser, n.firstQuery = roaming.NewAdvertiser(n.env, n.roaming), n.env.NewTimer(n.querier.Start)
	n.advertiser.Update()
	n.switchQueries()
}

// switchQueries starts a router's queries, and stops any other terminal's.
func (n *node) switchQueries() {
	if n.isRouter() {
		n.firstQuery.Reset(rng.Jitter(n.env.Rand(), roaming.Timing(n.roaming).QueryResponse))
		return
	}
	n.firstQuery.Stop()
	n.querier.Stop()
}

func (n *node) sendQuery(p packet.IP) {
	if roaming.IsGateway(n.env) {
		n.env.Send(protocol.Out{Packet: p, To: packet.Broadcast})
	}
	for _, neighbour := range n.env.Wired().Neighbours(nil, n.self) {
		if !n.routes(neighbour) {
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
		n.joinListedSources(roamed)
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
		if r.node != n.self && r.leaving == nil && n.env.Now() > r.expires {
			n.dismiss(r.node, r.via == packet.Air)
		}
	}
}
