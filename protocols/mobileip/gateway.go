package mobileip

import (
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// gateway is a router's service to the mobile hosts that are members there. It tracks them one by one (RFC 6636),
// so it prunes its branch as soon as the last has left.
type gateway struct {
	advertiser         *roaming.Advertiser
	querier            *igmp.Querier
	querying           bool
	listeners          kit.Table[packet.Node, struct{}]
	expiry, firstQuery *clock.Timer
}

func (t *terminal) startGateway() {
	t.advertiser = roaming.NewAdvertiser(t.env, t.params.Roaming)
	t.querier = igmp.NewQuerier(t.env, roaming.Timing(t.params.Roaming), t.sendQuery, func() {})
	t.expiry, t.firstQuery = t.env.NewTimer(t.review), t.env.NewTimer(t.querier.Start)
}

func (t *terminal) updateGateway() {
	t.advertiser.Update()
	was := t.querying
	t.querying = roaming.IsGateway(t.env) || t.stance == roaming.Router && t.env.Named(t.params.Agent) == t.env.Self()
	if t.querying && !was {
		t.firstQuery.Reset(rng.Jitter(t.env.Rand(), roaming.Timing(t.params.Roaming).QueryResponse))
	} else if !t.querying {
		t.firstQuery.Stop()
		t.querier.Stop()
		t.listeners, t.agent = kit.Table[packet.Node, struct{}]{}, agent{}
	}
}

func (t *terminal) sendQuery(p packet.IP) {
	if !t.tunnels {
		t.env.Send(protocol.Out{Packet: p, To: packet.Broadcast})
		return
	}
	for mobile, b := range t.bindings.All(t.env.Now()) {
		t.tunnelTo(mobile, b.careOf, p)
	}
}

func (t *terminal) receiveFromAir(in protocol.In) {
	if !t.tunnels && roaming.IsGateway(t.env) {
		t.fromMobile(in.From, in.Packet)
	}
}

// fromMobile takes a host's data or report, whether it came straight or through a tunnel.
func (t *terminal) fromMobile(mobile packet.Node, p packet.IP) {
	if _, isData := p.DataID(); isData {
		t.fromSource(p)
		return
	}
	changes, _ := membership.ParseReport(p)
	for _, change := range changes {
		switch {
		case change.Group != t.env.Session().Group:
		case change.Join:
			t.listeners.Set(mobile, struct{}{}, t.env.Now(), t.params.Lifetime(t.params.QueryInterval))
		default:
			t.listeners.Delete(mobile)
		}
	}
	t.review()
}

// review joins or prunes, as the router's own members need.
func (t *terminal) review() {
	next, listening := t.listeners.NextExpiry(t.env.Now())
	if listening {
		t.expiry.ResetAt(next)
	}
	t.router.SetLocalMembers(t.stance == roaming.Router && (t.member || listening))
}

func (t *terminal) fromSource(p packet.IP) {
	t.router.FromSource(p)
	t.serveLocally(p)
}

// serveLocally gives a packet to the router itself and to its mobile members. One broadcast serves all that are in range.
func (t *terminal) serveLocally(p packet.IP) {
	now := t.env.Now()
	id, _ := p.DataID()
	if !t.seen.Add(id, now) {
		return
	}
	t.env.Deliver(p)
	inRange := false
	for mobile := range t.listeners.All(now) {
		if mobile != id.Source {
			inRange = !t.tunnels || t.sendAway(mobile, p) || inRange
		}
	}
	if inRange {
		t.env.Send(protocol.Out{Packet: p, To: packet.Broadcast, Delay: rng.Jitter(t.env.Rand(), t.params.Jitter.Duration)})
	}
}
