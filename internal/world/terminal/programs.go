package terminal

import (
	"net/netip"

	"github.com/hoplab/hoplab/internal/world/frames"
	"github.com/hoplab/hoplab/internal/world/routing"
	"github.com/hoplab/hoplab/protocol/drop"
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/membership"
)

// SetProgramMember records whether any program's socket is in a group. It outlasts sessions.
func (t *Terminal) SetProgramMember(group netip.Addr, member bool) {
	if t.programGroups == nil {
		t.programGroups = map[netip.Addr]bool{}
	}
	if member {
		t.programGroups[group] = true
	} else {
		delete(t.programGroups, group)
	}
	if s := t.sessionFor(group); s != nil {
		s.setProgramMember(member)
	}
}

// ProgramSend takes an Ethernet frame from an interface. A packet for a session's group is routed by its protocol,
// and one that radio0 sends to another terminal by the topology's unicast routing. All else goes one hop, unchanged.
func (t *Terminal) ProgramSend(on frames.Interface, frame []byte) {
	if len(frame) < frames.EthernetHeaderLen {
		return
	}
	var unicast *session
	if on == frames.Radio0 {
		unicast = t.session(frames.Unicast)
	}
	if unicast != nil && t.config.Programs != nil {
		if answer := routing.AnswerFor(t.config.Node, frame); answer != nil {
			t.config.Programs.Receive(on, answer)
			return
		}
	}
	if p, ok := frames.IPOfFrame(frame); !ok || isUpkeep(p) || !t.route(p, exit{on, packet.MAC(frame)}, unicast) {
		t.config.Medium.Transmit(t.config.Pool.OfProgram(t.config.Node, on, frame))
	}
}

// isUpkeep reports whether a packet is one that any kernel sends to join groups and find neighbours.
func isUpkeep(p packet.IP) bool {
	_, isReport := membership.ParseReport(p)
	return isReport || routing.IsNeighbourDiscovery(p)
}

// exit is where a program sent a frame.
type exit struct {
	on frames.Interface
	to packet.MAC
}

// route gives a program's packet to the session that it belongs in. It reports whether there is one.
func (t *Terminal) route(p packet.IP, by exit, unicast *session) bool {
	to := by.to.Node()
	s := t.sessionFor(p.Dst())
	switch {
	case s != nil && s.external != nil:
		return s.external.programSent(p, by)
	case s != nil && p.SrcNode() != t.config.Node:
		s.lose(drop.ForeignSource, frames.Label{Kind: frames.Other})
	case s != nil:
		s.originate(p)
	case unicast != nil && to != packet.NoNode && to == routing.Destination(p):
		unicast.protocol.Originate(p)
	default:
		if s = t.externalFor(p.Family()); s == nil {
			return false
		}
		s.external.pass(p, by, frames.Label{Kind: frames.Control})
	}
	return true
}

func (t *Terminal) sessionFor(group netip.Addr) *session {
	for _, s := range t.sessions {
		if s.setup.Group == group {
			return s
		}
	}
	return nil
}

func (t *Terminal) handUpData(p packet.IP, on frames.Interface, from, to packet.Node) {
	if t.config.Programs != nil {
		t.unstamped = packet.Unstamp(t.unstamped, p)
		t.handUp(t.unstamped, on, from, to)
	}
}

func (t *Terminal) handUp(p packet.IP, on frames.Interface, from, to packet.Node) {
	if t.config.Programs != nil {
		t.frame = frames.AppendEthernet(t.frame[:0], from, to, p)
		t.config.Programs.Receive(on, t.frame)
	}
}
