package terminal

import (
	"net/netip"

	"github.com/hoplab/hoplab/internal/world/frames"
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

// ProgramSend takes an Ethernet frame from radio0. A packet for a session's group is routed by
// its protocol; all else goes on the air unchanged. IGMP and MLD reports also set membership.
func (t *Terminal) ProgramSend(frame []byte) {
	if len(frame) < frames.EthernetHeaderLen {
		return
	}
	if p, ok := frames.IPOfFrame(frame); ok {
		changes, isReport := membership.ParseReport(p)
		for _, change := range changes {
			t.SetProgramMember(change.Group, change.Join)
		}
		if s := t.sessionFor(p.Dst()); s != nil && !isReport {
			if p.SrcNode() != t.config.Node {
				s.lose(drop.ForeignSource, frames.Label{Kind: frames.Other})
				return
			}
			s.originate(p)
			return
		}
	}
	f := t.config.Pool.Get()
	f.Bytes = append(f.Bytes, frame...)
	f.From, f.To, f.Label.Kind = t.config.Node, packet.MAC(frame).Node(), frames.Other
	t.config.Medium.Transmit(f)
}

func (t *Terminal) sessionFor(group netip.Addr) *session {
	for _, s := range t.sessions {
		if s.setup.Group == group {
			return s
		}
	}
	return nil
}

func (t *Terminal) handUp(p packet.IP, source packet.Node) {
	t.unstamped = packet.Unstamp(t.unstamped, p)
	t.frame = frames.AppendEthernet(t.frame[:0], source, packet.Broadcast, t.unstamped)
	t.config.Programs.Receive(t.frame)
}
