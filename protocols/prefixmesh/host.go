package prefixmesh

import (
	"time"

	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/clock"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/kit"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocol/rng"
	"github.com/hoplab/hoplab/protocols/igmp"
	"github.com/hoplab/hoplab/protocols/membership"
)

// host is a standard IP node: it sends only IGMP or MLD, and native multicast. On the air it addresses its frames
// to one selected mesh node (IV.B), as a station does to its access point, and takes data from that one alone.
type host struct {
	*terminal
	reports *igmp.Host
	wires   []packet.Node

	// selected is NoNode after a frame to it has failed. lastSelected outlasts that.
	selected, lastSelected packet.Node
	// solicit runs while the host looks for a mesh node, and silence while it waits for the selected one's next query.
	solicit, silence *clock.Timer
	sendingUntil     time.Duration
	broken           bool
	waiting          *kit.Hold
}

func newHost(t *terminal) *host {
	h := &host{waiting: kit.NewHold(t.env, maxHeld, kit.NoTimeout), terminal: t}
	h.reports = igmp.NewHost(t.env, t.airTiming(), func(p packet.IP) { h.send(p) })
	h.solicit, h.silence = t.env.NewTimer(h.seek), t.env.NewTimer(h.seek)
	return h
}

func (h *host) routesChanged() { h.wires = h.env.Wired().Neighbours(h.wires[:0], h.env.Self()) }

// send reports whether there was anywhere to send to.
func (h *host) send(p packet.IP) bool {
	for _, peer := range h.wires {
		h.env.Send(protocol.Out{Packet: p, To: peer, Via: packet.Wire})
	}
	if h.hasRadio && h.selected != packet.NoNode {
		h.env.Send(protocol.Out{Packet: p, To: h.selected})
		return true
	}
	return len(h.wires) > 0
}

func (h *host) setMember(member bool) {
	h.reports.SetMember(member)
	if member {
		h.needNode()
	}
}

func (h *host) originate(p packet.IP) {
	h.sendingUntil = h.env.Now() + h.patience()
	h.needNode()
	switch {
	case h.send(p):
	case !h.hasRadio:
		h.env.Drop(drop.LinkDown, p)
	default:
		h.waiting.Add(kit.Held{Packet: p})
	}
}

// patience runs out before the mesh node's record of the host does.
func (h *host) patience() time.Duration {
	return time.Duration(h.params.Membership.Robustness) * h.params.Membership.AirQueryInterval.Duration
}

func (h *host) needNode() {
	if h.selected == packet.NoNode && !h.solicit.Running() {
		h.seek()
	}
}

// seek broadcasts a report, which mesh nodes answer with a query. The host keeps any that it has until one does.
func (h *host) seek() {
	if !h.hasRadio || !h.reports.Member() && h.env.Now() >= h.sendingUntil {
		h.waiting.Drop(packet.NoNode)
		h.selected = packet.NoNode
		return
	}
	change := membership.Change{Group: h.env.Session().Group, Join: h.reports.Member()}
	h.env.Send(protocol.Out{
		Packet: membership.BuildReport(nil, h.env.Self(), change, igmp.Channels(h.env)...), To: packet.Broadcast, Delay: rng.Jitter(h.env.Rand(), h.params.Jitter.Duration),
	})
	h.solicit.Reset(h.params.Membership.UnsolicitedInterval.Duration)
}

func (h *host) receive(in protocol.In) {
	ours := in.Via == packet.Wire || in.From == h.selected
	if _, isData := in.Packet.DataID(); isData {
		if ours {
			h.deliver(in.Packet)
		}
		return
	}
	switch {
	case h.solicit.Running():
		if _, isQuery := membership.ParseQuery(in.Packet); isQuery {
			h.choose(in.From)
		}
	case ours && h.reports.Receive(in.Packet) && in.Via == packet.Air:
		h.silence.Reset(h.patience())
	}
}

func (h *host) choose(node packet.Node) {
	switch {
	case h.lastSelected == packet.NoNode:
		h.env.Note(protocol.Attached, node)
	case h.lastSelected != node:
		h.env.Note(protocol.HandedOff, node)
	case h.broken:
		h.env.Note(protocol.Repaired, node)
	}
	h.selected, h.lastSelected, h.broken = node, node, false
	h.solicit.Stop()
	h.silence.Reset(h.patience())
	if h.reports.Member() {
		h.reports.Announce()
	}
	h.waiting.Release(packet.NoNode, func(held kit.Held) { h.send(held.Packet) })
}

func (h *host) sendFailed(in protocol.In) {
	if in.To == h.selected {
		h.env.Note(protocol.Broke, h.selected)
		h.selected, h.broken = packet.NoNode, true
		h.silence.Stop()
		h.needNode()
	}
}

func (h *host) state() protocol.State {
	state := protocol.State{Role: "host", Upstream: h.selected}
	if len(h.wires) > 0 {
		state.Upstream = h.wires[0]
	}
	state.Connected = h.member && state.Upstream != packet.NoNode
	return state
}
