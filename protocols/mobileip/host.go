package mobileip

import (
	"slices"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
	"github.com/hoplab/hoplab/protocols/roaming"
)

// host is a terminal that routes nothing, on wires or on the air.
type host struct {
	reporter *igmp.Host
	detector *roaming.Detector
	wires    []packet.Node
}

func (t *terminal) startHost() {
	t.detector = roaming.NewDetector(t.env, t.params.Roaming, t)
	t.reporter = igmp.NewHost(t.env, roaming.Timing(t.params.Roaming), t.sendReport)
	t.renewal = t.env.NewTimer(t.register)
}

func (t *terminal) updateWires() {
	var wires []packet.Node
	if t.stance == roaming.WiredHost {
		wires = t.env.Wired().Neighbours(nil, t.env.Self())
	}
	changed := !slices.Equal(wires, t.wires)
	if t.wires = wires; changed && t.reporter.Member() {
		t.reporter.Announce()
	}
}

func (t *terminal) sendReport(p packet.IP) {
	if t.tunnels || t.stance != roaming.MobileHost {
		t.sendUp(p)
	} else {
		t.detector.Send(p)
	}
}

func (t *terminal) sendAsHost(p packet.IP) {
	t.sendingUntil = t.env.Now() + t.params.BindingLifetime.Duration
	if t.needHome(); !t.sendUp(p) {
		t.env.Drop(drop.NoRoute, p)
	}
}

// sendUp gives a packet to the router that the host is a member at, and reports whether there is one.
func (t *terminal) sendUp(p packet.IP) bool {
	for _, peer := range t.wires {
		t.env.Send(protocol.Out{Packet: p, To: peer, Via: packet.Wire})
	}
	switch router := t.detector.Router; {
	case router == packet.NoNode || t.tunnels && t.home == packet.NoNode:
		return len(t.wires) > 0
	case t.tunnels:
		t.sendOnAir(router, &message{kind: reverseTunnel, mobile: t.env.Self(), home: t.home, inner: p})
	default:
		t.env.Send(protocol.Out{Packet: p, To: router})
	}
	return true
}

func (t *terminal) receiveAsHost(in protocol.In) {
	if in.Via == packet.Wire || t.detector.Uses(in.From) && (!t.tunnels || in.From == t.home) {
		t.take(in.Packet)
	}
}

// take handles data or a query that is meant for this host.
func (t *terminal) take(p packet.IP) {
	switch id, isData := p.DataID(); {
	case !isData:
		t.reporter.Receive(p)
	case !t.member || id.Source == t.env.Self():
	case t.seen.Add(id, t.env.Now()):
		t.env.Deliver(p)
	default:
		t.env.Count(roaming.Discarded, 1)
	}
}

// IsMember implements roaming.Host.
func (t *terminal) IsMember() bool { return t.member }

// Moved implements roaming.Host. The host joins at once, with no wait for a query (RFC 6636, 3).
func (t *terminal) Moved(old packet.Node, inRange bool) {
	switch {
	case t.tunnels:
		t.registerAfresh()
	case t.member:
		if inRange && t.detector.Kept != old {
			leave := membership.BuildReport(nil, t.env.Self(), membership.Change{Group: t.env.Session().Group})
			t.env.Send(protocol.Out{Packet: leave, To: old})
		}
		t.reporter.Announce()
	}
}

// Released implements roaming.Host. In remote subscription no word can reach the old router, whose entry runs out.
func (t *terminal) Released(packet.Node) {
	if t.tunnels {
		t.registerAfresh()
	}
}

func (t *terminal) hostState() protocol.State {
	router := t.detector.Router
	if len(t.wires) > 0 {
		router = t.wires[0]
	}
	if !t.member || router == packet.NoNode {
		return protocol.State{}
	}
	return protocol.State{Role: "receiver", Connected: true, Upstream: router}
}
