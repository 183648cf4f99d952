package mosrem

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
)

// The prediction of movement (3.2 D.2.3). A receiver names to its router each other gateway that it may move to.
// The router bicasts the group's packets there, once for all its receivers, and that gateway keeps the latest.

const (
	// rivalShare is the part of the present router's signal that makes another gateway a likely next one.
	rivalShare = 0.5
	// mostNamed bounds the cost where many gateways are in range.
	mostNamed = 3
	// settledAfter is how long after it last heard a new gateway a receiver takes itself to be still. A walker crosses
	// the overlap of two gateways in less.
	settledAfter = 2 * time.Minute
	// catchUpSpeed is how much faster than they came the kept packets are sent. All at once, they could overflow the radio's queue.
	catchUpSpeed = 4
	// queueAllowance covers the waits of the old router's last broadcast, and of the Rm_IN, for the air.
	queueAllowance = 20 * time.Millisecond
)

// forecast is a mobile receiver's side.
type forecast struct {
	// signals has the mean power of each audible gateway's advertisements. All are 0 on a radio that measures none.
	signals kit.Table[packet.Node, protocol.Signal]
	// named has when the present router was last told of each gateway.
	named kit.Table[packet.Node, time.Duration]
	// servedAt is when the last packet came, and movedAt when a gateway last came into range.
	servedAt, movedAt time.Duration
}

// standby is what a gateway keeps for the receivers that another router expects to move here.
type standby struct {
	router packet.Node
	latest []keptPacket // oldest first
	expiry *clock.Timer
}

type keptPacket struct {
	packet packet.IP
	at     time.Duration
}

func (n *node) predicts() bool { return n.params.SmoothHandoff && params.On(n.params.Prediction) }

// blindSpell is the longest that a receiver takes to notice that its router is out of range.
func (n *node) blindSpell() time.Duration { return n.lifetime(n.params.AdvertisementInterval) }

// predictionLifetime covers the wait for the last renewal, and the blind spell after it.
func (n *node) predictionLifetime() time.Duration {
	return 3*n.blindSpell()/2 + 2*n.params.AdvertisementInterval.Duration
}

func (n *node) hearGateway(gateway packet.Node, signal protocol.Signal) {
	if !n.predicts() {
		return
	}
	now := n.env.Now()
	mean, known := n.signals.Get(gateway, now)
	if known {
		signal = (mean + signal) / 2
	} else {
		n.movedAt = now
	}
	n.signals.Set(gateway, signal, now, n.blindSpell())
	n.predict(gateway, signal)
}

// predictAfresh tells a new router of all the other gateways at once, since the receiver may only be skirting its range.
func (n *node) predictAfresh() {
	n.named = kit.Table[packet.Node, time.Duration]{}
	for gateway, signal := range n.signals.All(n.env.Now()) {
		n.predict(gateway, signal)
	}
}

func (n *node) predict(gateway packet.Node, signal protocol.Signal) {
	now, router := n.env.Now(), n.detector.Router
	present, _ := n.signals.Get(router, now)
	moving := n.registered && router != packet.NoNode && now-n.movedAt < settledAfter
	likely := !n.detector.Uses(gateway) && signal >= present*rivalShare
	namedAt, isNamed := n.named.Get(gateway, now)
	due := isNamed && now-namedAt >= n.blindSpell()/2 || !isNamed && n.named.Len(now) < mostNamed
	if !moving || !likely || !due {
		return
	}
	n.named.Set(gateway, now, now, n.blindSpell())
	naming := n.build(message{kind: rmOut, flags: flagP, peer: gateway, receiver: n.self}, router, 1)
	// Every receiver here has heard the same advertisement, and a renewal is in no hurry.
	spread := n.params.Jitter.Duration
	if isNamed {
		spread = n.params.AdvertisementInterval.Duration / 2
	}
	n.env.Send(protocol.Out{Packet: naming, To: router, Delay: rng.Jitter(n.env.Rand(), spread)})
}

// unserved is the time since the last packet, as an Rm_IN gives it.
func (n *node) unserved() uint16 {
	return uint16(min((n.env.Now() - n.servedAt).Milliseconds(), math.MaxUint16))
}

// onPrediction is at the receiver's present router.
func (n *node) onPrediction(mobile, gateway packet.Node) {
	r := n.receiver(mobile)
	if r == nil || r.leaving != nil || gateway == packet.NoNode || gateway == n.self {
		return
	}
	r.next.Set(gateway, struct{}{}, n.env.Now(), n.predictionLifetime())
	n.sendTo(gateway, message{kind: bindingUpdate, flags: flagP, subject: n.self, receiver: mobile})
}

// addLikely adds the gateways that a receiver is predicted to move to, unless they are listed already.
func (n *node) addLikely(gateways []packet.Node, r *receiver) []packet.Node {
	for gateway := range r.next.All(n.env.Now()) {
		if !slices.Contains(gateways, gateway) {
			gateways = append(gateways, gateway)
		}
	}
	return gateways
}

func (n *node) bicast(gateways []packet.Node, p packet.IP) {
	for _, gateway := range gateways {
		n.sendTo(gateway, message{kind: tunnel, flags: flagP, inner: p})
	}
}

func (n *node) standbyFor(router packet.Node) *standby {
	for _, s := range n.standbys {
		if s.router == router {
			return s
		}
	}
	return nil
}

func (n *node) standBy(router packet.Node) {
	s := n.standbyFor(router)
	if s == nil {
		s = &standby{router: router}
		s.expiry = n.env.NewTimer(func() {
			n.standbys = slices.DeleteFunc(n.standbys, func(other *standby) bool { return other == s })
		})
		n.standbys = append(n.standbys, s)
	}
	s.expiry.Reset(n.predictionLifetime())
}

// onBicast keeps a packet for the receivers that may come from a router, and passes it on to any that have just come.
func (n *node) onBicast(p packet.IP, router packet.Node) {
	now := n.env.Now()
	for _, r := range n.mdt {
		if r.leaving == nil && r.arriving != nil && r.arriving.oldRouter == router && !r.arriving.acknowledged {
			n.sendToArrival(r, p, 0)
		}
	}
	s := n.standbyFor(router)
	if s == nil || n.params.BufferPackets == 0 {
		return
	}
	var spare packet.IP
	if len(s.latest) == int(n.params.BufferPackets) || len(s.latest) > 0 && now-s.latest[0].at > n.predictionLifetime() {
		spare = s.latest[0].packet
		s.latest = slices.Delete(s.latest, 0, 1)
	}
	s.latest = append(s.latest, keptPacket{packet: append(spare[:0], p...), at: now})
}

// catchUp gives a receiver that has arrived what its old router sent while it heard nothing.
func (n *node) catchUp(r *receiver, unserved time.Duration) {
	s := n.standbyFor(r.arriving.oldRouter)
	if s == nil {
		return
	}
	since := n.env.Now() - unserved - n.params.Jitter.Duration - queueAllowance
	first, _ := slices.BinarySearchFunc(s.latest, since, func(kept keptPacket, at time.Duration) int { return cmp.Compare(kept.at, at) })
	for _, kept := range s.latest[first:] {
		n.sendToArrival(r, kept.packet, (kept.at-s.latest[first].at)/catchUpSpeed)
	}
}

func (n *node) sendToArrival(r *receiver, p packet.IP, delay time.Duration) {
	id, _ := p.DataID()
	if r.arriving.sent.Add(id, n.env.Now()) {
		n.env.Send(protocol.Out{Packet: p, To: r.node, Delay: delay})
	}
}
