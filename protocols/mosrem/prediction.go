package mosrem

import (
	"math"
	"slices"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1/params"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
)

// The prediction of movement (3.2 D.2.3). A receiver names to its router each other gateway that it may move to.
// The router bicasts the receiver's packets there, and that gateway keeps the latest until the receiver arrives.

const (
	// rivalShare is the part of the present router's signal that makes another gateway a likely next one.
	rivalShare = 0.5
	// catchUpSpeed is how much faster than they came the kept packets are sent. All at once, they could overflow the radio's queue.
	catchUpSpeed = 4
	// queueAllowance covers the waits of the old router's last broadcast, and of the Rm_IN, for the air.
	queueAllowance = 20 * time.Millisecond
)

// forecast is a mobile receiver's side.
type forecast struct {
	// signals has the mean power of each audible gateway's advertisements. All are 0 on a radio that measures none.
	signals kit.Table[packet.Node, protocol.Signal]
	// named has the gateways that the present router has lately been told of.
	named kit.Table[packet.Node, struct{}]
	// servedAt is when the last packet came.
	servedAt time.Duration
}

// visitor is a receiver that another router expects to move here.
type visitor struct {
	node   packet.Node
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
	if mean, known := n.signals.Get(gateway, now); known {
		signal = (mean + signal) / 2
	}
	n.signals.Set(gateway, signal, now, n.blindSpell())
	n.predict(gateway, signal)
}

// predictAfresh tells a new router of all the other gateways at once, since the receiver may only be skirting its range.
func (n *node) predictAfresh() {
	n.named = kit.Table[packet.Node, struct{}]{}
	for gateway, signal := range n.signals.All(n.env.Now()) {
		n.predict(gateway, signal)
	}
}

func (n *node) predict(gateway packet.Node, signal protocol.Signal) {
	now, router := n.env.Now(), n.detector.Router
	present, _ := n.signals.Get(router, now)
	if !n.registered || router == packet.NoNode || n.detector.Uses(gateway) || signal < present*rivalShare || n.named.Has(gateway, now) {
		return
	}
	n.named.Set(gateway, struct{}{}, now, n.blindSpell()/2)
	n.sendOnAir(router, message{kind: rmOut, flags: flagP, peer: gateway, receiver: n.self})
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

func (n *node) bicast(r *receiver, p packet.IP) {
	for gateway := range r.next.All(n.env.Now()) {
		n.sendTo(gateway, message{kind: tunnel, flags: flagP, subject: r.node, inner: p})
	}
}

func (n *node) visitor(mobile packet.Node) *visitor {
	for _, v := range n.visitors {
		if v.node == mobile {
			return v
		}
	}
	return nil
}

func (n *node) expect(mobile packet.Node) {
	v := n.visitor(mobile)
	if v == nil {
		v = &visitor{node: mobile}
		v.expiry = n.env.NewTimer(func() { n.forgetVisitor(v) })
		n.visitors = append(n.visitors, v)
	}
	v.expiry.Reset(n.predictionLifetime())
}

func (n *node) forgetVisitor(v *visitor) {
	v.expiry.Stop()
	n.visitors = slices.DeleteFunc(n.visitors, func(other *visitor) bool { return other == v })
}

// onBicast keeps a packet for a receiver that is expected, or passes it on to one that has just arrived.
func (n *node) onBicast(m *message, from packet.Node) {
	r := n.receiver(m.subject)
	if r != nil && r.leaving == nil && r.arriving != nil && r.arriving.oldRouter == from {
		n.onTunnel(m)
		return
	}
	v := n.visitor(m.subject)
	if v == nil || n.params.BufferPackets == 0 {
		return
	}
	now := n.env.Now()
	var spare packet.IP
	if len(v.latest) == int(n.params.BufferPackets) || len(v.latest) > 0 && now-v.latest[0].at > n.predictionLifetime() {
		spare = v.latest[0].packet
		v.latest = slices.Delete(v.latest, 0, 1)
	}
	v.latest = append(v.latest, keptPacket{packet: append(spare[:0], m.inner...), at: now})
}

// catchUp gives a receiver that has arrived what its old router sent while it heard nothing.
func (n *node) catchUp(r *receiver, unserved time.Duration) {
	v := n.visitor(r.node)
	if v == nil {
		return
	}
	n.forgetVisitor(v)
	since := n.env.Now() - unserved - n.params.Jitter.Duration - queueAllowance
	missed := slices.DeleteFunc(v.latest, func(kept keptPacket) bool { return kept.at < since })
	for _, kept := range missed {
		id, _ := kept.packet.DataID()
		if r.arriving.sent.Add(id, n.env.Now()) {
			n.env.Send(protocol.Out{Packet: kept.packet, To: r.node, Delay: (kept.at - missed[0].at) / catchUpSpeed})
		}
	}
}
