package cellassist

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/packet"
)

// receiveConn is the other terminals' part in section 5.2.2.
func (a *agent) receiveConn(in protocol.In, m Message) {
	m.Hops = oneMore(m.Hops)
	known, seen := a.requestOf(m)
	switch {
	case m.Origin == a.self:
	case seen && m.Hops >= known.hops:
		known.copies++
	case !a.healthy() || !a.canFeed(m):
		a.reflood(a.rememberRequest(in.From, m), m, in.Packet.TTL())
	case seen:
		known.via, known.hops = in.From, m.Hops
	default:
		a.offerAfter(a.timing.BestRouteDelay.Duration, a.rememberRequest(in.From, m), m.Origin)
	}
}

// receiveRepair is their part in section 5.3.2.
func (a *agent) receiveRepair(in protocol.In, m Message) {
	if m.Origin == a.self {
		return
	}
	if known, seen := a.requestOf(m); seen {
		known.copies++
		return
	}
	r := a.rememberRequest(in.From, m)
	if a.proven() && a.canFeed(m) && a.hasNewerThan(m.Last) {
		a.offerAfter(0, r, m.Origin)
		return
	}
	a.reflood(r, m, in.Packet.TTL())
	// A terminal that never had an uplink gives NOH 0, and is above nobody.
	if up := &a.up; m.Hops > 0 && up.hops > m.Hops && !up.broken && !up.deferring {
		up.deferring = true
		up.silenceTimer.ResetAt(max(up.silenceTimer.Due(), a.env.Now()+a.timing.uplinkRepair+2*a.timing.traversal(m.Hops)))
	}
}

// canFeed rules out the asker's own child, and an idle tree when the asker knows that data flows elsewhere.
func (a *agent) canFeed(m Message) bool {
	return m.Origin != a.up.via && (m.Has(Idle) || !a.idle())
}

// hasNewerThan is the paper's test against loops. A keep-alive, or another source's packet, also counts as
// newer; the caller has checked that it came too lately to have passed through the asker.
func (a *agent) hasNewerThan(last packet.DataID) bool {
	own := a.flow.last
	return a.idle() || own.Source != last.Source || packet.SeqAfter(own.Seq, last.Seq)
}

func (a *agent) reflood(r *request, m Message, ttl uint8) {
	switch {
	case ttl <= 1:
	case a.crowded: // Any answer from close by comes first, and saves the flood.
		clock.After(a.env, crowdSpread+a.floodJitter(), func() {
			if r.copies < enoughCopies && r.offered == 0 {
				a.send(m, packet.Broadcast, ttl-1, 0)
			}
		})
	default:
		a.send(m, packet.Broadcast, ttl-1, a.controlJitter())
	}
}

// noticeOffer records an overheard answer to a request that this terminal heard too.
func (a *agent) noticeOffer(in protocol.In, m Message) {
	r, _ := a.temporary.requests.Get(packet.NodeOf(in.Packet.Dst()), a.env.Now())
	if m.Type == MReply && m.Hops > 0 && r != nil && r.seq == m.Seq && (r.offered == 0 || m.Hops < r.offered) {
		r.offered = m.Hops
	}
}

func (a *agent) offerAfter(delay time.Duration, r *request, asker packet.Node) {
	clock.After(a.env, delay+a.memberDelay()+a.floodJitter(), func() {
		if !a.healthy() || a.crowded && r.offered > 0 && r.offered <= oneMore(a.up.hops) {
			return
		}
		// NOH counts the hop to the receiver too, or a gateway's offer would read as a validate.
		offer := Message{
			Type: MReply, Flags: flagIf(a.idle(), Idle), Hops: oneMore(a.up.hops), Seq: r.seq, Origin: a.self, Gateway: a.up.gateway,
		}
		if a.gateway.active {
			offer.Gateway = a.self
		}
		a.sendOffer(offer, asker, uint8(a.timing.NetworkDiameter))
	})
}

// sendOffer sends an MReply one hop back along the path that the asker's flood took.
func (a *agent) sendOffer(offer Message, asker packet.Node, ttl uint8) {
	if back, ok := a.temporary.requests.Get(asker, a.env.Now()); ok && ttl > 0 {
		a.env.Send(protocol.Out{Packet: a.build(offer, asker, ttl), To: back.via})
	}
}

func (a *agent) receiveOffer(in protocol.In, m Message) {
	r := route{via: in.From, gateway: m.Gateway, hops: m.Hops, idle: m.Has(Idle)}
	asker := packet.NodeOf(in.Packet.Dst())
	if asker == a.self {
		a.considerOffer(r, m.Origin)
		return
	}
	if m.Origin != a.self && m.Origin != packet.NoNode {
		a.temporary.offers.Set(m.Origin, r, a.env.Now(), a.timing.ReverseRouteLife.Duration)
		m.Hops = oneMore(m.Hops)
		a.sendOffer(m, asker, max(in.Packet.TTL(), 1)-1)
	}
}
