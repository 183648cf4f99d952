package explain

import (
	"iter"
	"slices"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/medium"
	"github.com/hoplab/hoplab/internal/world/terminal"
	"github.com/hoplab/hoplab/protocol"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
)

// stir finds the open trail of a data packet of the session, and notes that something has happened to it.
func (e *Explainer) stir(session frames.SessionID, label frames.Label) *trail {
	if label.Kind != frames.Data || session != e.session.ID() {
		return nil
	}
	if e.latest == nil || e.latest.id != label.Data {
		e.latest = e.byID[label.Data]
	}
	if e.latest == nil {
		return nil
	}
	e.latest.stirred = e.session.Elapsed()
	if e.latest.paths == nil {
		return nil
	}
	return e.latest
}

// stirByLoss is stir for a loss, which it keeps for a packet that has been judged.
func (e *Explainer) stirByLoss(session frames.SessionID, label frames.Label, why cause) *trail {
	t := e.stir(session, label)
	if t == nil && why != none && session == e.session.ID() && label.Kind == frames.Data && e.latest != nil {
		e.latest.lastLoss = why
	}
	return t
}

// others yields a bundle once for each further packet in it.
func (e *Explainer) others(f *frames.Frame) iter.Seq[*frames.Frame] {
	return f.Others(e.session.Spec().Group)
}

// Transmitted implements medium.Observer.
func (e *Explainer) Transmitted(f *frames.Frame, attempt int) {
	if f.Bundle {
		for other := range e.others(f) {
			e.Transmitted(other, attempt)
		}
	}
	switch t := e.stir(f.Session, f.Label); {
	case t == nil:
	case f.Via == packet.Wire && !t.full():
		t.onWires = append(t.onWires, hop{from: f.From, to: f.To, before: t.visit(f.From).lastHop})
	case f.To == packet.Broadcast:
		t.visit(f.From).broadcast = true
	case f.To == packet.BaseStation: // Nothing is lost on the uplink, and its arrivals are not observed.
		t.arrive(f.From, f.To)
	}
}

// Received implements medium.Observer.
func (e *Explainer) Received(at packet.Node, f *frames.Frame) {
	if f.Bundle {
		for other := range e.others(f) {
			e.Received(at, other)
		}
	}
	switch t := e.stir(f.Session, f.Label); {
	case t == nil:
	case f.To == at:
		t.retried(f.From, at, destination(f))
		t.arrive(f.From, at)
	case f.To == packet.Broadcast && !t.holds(at):
		t.arrive(f.From, at)
	}
}

// Lost implements medium.Observer.
func (e *Explainer) Lost(at packet.Node, f *frames.Frame, why drop.Reason) {
	if f.Bundle {
		for other := range e.others(f) {
			e.Lost(at, other, why)
		}
	}
	cause := causeOf(why)
	if len(e.medium.Topology().Channels) > 0 {
		cause = cause.on(f.Channel)
	}
	t := e.stirByLoss(f.Session, f.Label, cause)
	if t == nil || f.To == packet.Broadcast && at != f.From && why != drop.SlowTerminal && t.holds(at) {
		return // Most lost copies of a flood were not needed.
	}
	if cause == none {
		return
	}
	switch {
	case at == f.From:
		t.visit(at).broadcast = t.visit(at).broadcast || f.To == packet.Broadcast
	case f.To != at && f.To != packet.Broadcast:
		return // It was only overhearing.
	case why == drop.SlowTerminal:
		t.undoArrival(f.From, at)
	}
	if at == f.From || f.To == at || !t.holds(at) {
		t.lose(at, loss{from: f.From, to: f.To, destination: destination(f), cause: cause})
	}
}

// destination is the far end of the tunnel that a frame is in, or NoNode.
func destination(f *frames.Frame) packet.Node {
	if f.To == packet.Broadcast {
		return packet.NoNode
	}
	if p, ok := frames.IPOfFrame(f.Bytes); ok && !p.Dst().IsMulticast() {
		return packet.NodeOf(p.Dst())
	}
	return packet.NoNode
}

// Reported implements medium.Observer.
func (e *Explainer) Reported(r terminal.Report) {
	if r.Session != e.session.ID() {
		return
	}
	switch r.Kind {
	case terminal.Sent:
		e.sent(r.Label.Data)
	case terminal.Delivered:
		e.delivered(r.Terminal, r.Label.Data)
	case terminal.Dropped:
		e.dropped(r)
	case terminal.Declined:
		if t := e.stirByLoss(r.Session, r.Label, notForwarded); t != nil {
			// It might have broadcast the packet, so what it misses of later ones still matters to those beyond it.
			t.visit(r.Terminal).broadcast = true
			t.lose(r.Terminal, loss{from: r.Terminal, to: packet.Broadcast, cause: notForwarded})
		}
	case terminal.Noted:
		if i, found := e.findMember(r.Terminal); found {
			m := e.members[i]
			m.broke = m.broke || m.attached && r.Event == protocol.Broke
			m.attached = m.attached || r.Event == protocol.Attached
		}
	}
}

// takeBack makes a miss of what had counted as a delivery.
func (e *Explainer) takeBack(at packet.Node, id packet.DataID) {
	m := miss{node: at, cause: radioDown}
	if t := e.byID[id]; t != nil {
		if w := t.want(at); w != nil {
			w.delivered = false
			w.spoiled = radioDown
			return
		}
		t.misses = append(t.misses, m)
	}
	e.books.count(m, 1)
}

func (e *Explainer) dropped(r terminal.Report) {
	if r.Reason == drop.RadioDown {
		e.takeBack(r.Terminal, r.Label.Data)
		return
	}
	cause := causeOf(r.Reason)
	if atMember(r.Reason) {
		if t := e.byID[r.Label.Data]; t != nil {
			e.spoil(r.Terminal, t, cause)
		}
		return
	}
	if t := e.stirByLoss(r.Session, r.Label, cause); t != nil && cause != none {
		t.lose(r.Terminal, loss{from: r.Terminal, to: packet.Broadcast, cause: cause})
	}
}

// MembershipChanged implements medium.Observer.
func (e *Explainer) MembershipChanged(s *medium.Session, n packet.Node, present bool) {
	if s != e.session {
		return
	}
	i, found := e.findMember(n)
	if !found {
		e.members = slices.Insert(e.members, i, &member{node: n})
	}
	if e.members[i].present = present; present {
		e.members[i].beginStay()
		return
	}
	for _, t := range e.open {
		if w := t.want(n); w != nil && !w.delivered && !w.left {
			w.left, w.until = true, s.Elapsed()
		}
	}
}

// Ended implements medium.Observer.
func (e *Explainer) Ended(s *medium.Session) {
	if s == e.session {
		e.stop()
	}
}
