package prefixmesh

import (
	"fmt"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/pim"
)

func describe(p packet.IP, name func(packet.Node) string) string {
	payload, ok := p.UDP(Port)
	if !ok {
		return pim.Describe(p, name)
	}
	switch m, err := decode(payload, p.Family()); {
	case err != nil:
		return ""
	case m.kind == typeGWInfo && m.info.distance == withdrawn:
		return fmt.Sprintf("GW_INFO %s withdrawn", name(m.info.gateway()))
	case m.kind == typeGWInfo:
		return fmt.Sprintf("GW_INFO %s seq=%d distance=%d", name(m.info.gateway()), m.info.seq, m.info.distance)
	case m.kind == typeNeighbourID:
		return fmt.Sprintf("NEIGHBOR_ID ack=%v", m.ack)
	case m.kind == typeRequest:
		return fmt.Sprintf("MCAST_RREQ source=%s hops=%d depth=%d", name(m.request.source), m.request.hops, m.request.depth)
	default:
		tree, prune := "source", ""
		if m.reply.flags&flagGateway != 0 {
			tree = "gateway"
		}
		if m.reply.flags&flagPrune != 0 {
			prune = " prune"
		}
		return fmt.Sprintf("MCAST_RREP %s=%s%s", tree, name(m.reply.towards), prune)
	}
}
