package cellassist

import (
	"fmt"

	"github.com/hoplab/hoplab/protocol/packet"
)

var typeNames = [...]string{
	InstrMQuery: "Instr_MQuery", InstrMConn: "Instr_MConn", InfNoRoute: "Inf_No-Route", InfNOH: "Inf_NOH",
	MQuery: "MQuery", MConn: "MConn", MReply: "MReply", MRepair: "MRepair", MAck: "MAck", MTL: "MTL",
	InfLoss: "Inf_Loss",
}

// String is the paper's name for the message.
func (t Type) String() string { return typeNames[t] }

func describe(p packet.IP, name func(packet.Node) string) string {
	m, ok := Parse(p)
	if !ok {
		return ""
	}
	text := m.Type.String()
	for i, letter := range []string{" R", " L", " I", " C"} {
		if m.Has(Refresh >> i) {
			text += letter
		}
	}
	add := func(label string, n packet.Node) {
		if n != packet.NoNode && n != packet.Broadcast {
			text += " " + label + "=" + name(n)
		}
	}
	switch {
	case m.Type == InstrMQuery && m.Has(Leave), m.Type == InfNoRoute, m.Type == MTL:
	case m.Type == InstrMQuery, m.Type == InstrMConn:
		text += fmt.Sprintf(" ttl=%d", m.Hops)
	case m.Type == InfLoss:
		text += fmt.Sprintf(" lost=%d/%d", m.Hops, LossScale)
	case m.Type == MReply && m.Hops == 0:
		text += " validate"
	case m.Type == MQuery, m.Type == MConn, m.Type == MRepair:
		text += fmt.Sprintf(" noh=%d ttl=%d", m.Hops, p.TTL())
	default:
		text += fmt.Sprintf(" noh=%d", m.Hops)
	}
	add("origin", m.Origin)
	add("gateway", m.Gateway)
	if m.Type == MAck || m.Type == MReply && m.Hops > 0 {
		add("for", packet.NodeOf(p.Dst()))
	}
	if m.Last.Source != packet.NoNode {
		text += fmt.Sprintf(" last=%s/%d", name(m.Last.Source), m.Last.Seq)
	}
	return text
}
