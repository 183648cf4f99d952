package pim

import (
	"fmt"
	"net/netip"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
)

// Describe renders a PIM packet in a line, and gives "" for any other.
func Describe(p packet.IP, name func(packet.Node) string) string {
	var m message
	if m.decode(p, netip.Addr{}) != nil {
		return ""
	}
	who := func(addr netip.Addr) string { return name(packet.NodeOf(addr)) }
	switch m.kind {
	case hello:
		return fmt.Sprintf("PIM Hello hold=%ds", m.holdtime)
	case register:
		if id, isData := m.inner.DataID(); isData && !m.null {
			return fmt.Sprintf("PIM Register %s/%d rp=%s", name(id.Source), id.Seq, who(p.Dst()))
		}
		return fmt.Sprintf("PIM Null-Register %s rp=%s", who(m.source), who(p.Dst()))
	case registerStop:
		return "PIM Register-Stop " + who(m.source)
	case joinPrune:
		words := []string{"PIM"}
		for i, list := range [...][]entry{m.joins, m.prunes} {
			for _, e := range list {
				tree := who(e.addr) + ",G"
				if e.flags&wildcardBit != 0 {
					tree = "*,G"
				} else if e.flags&rptBit != 0 {
					tree += ",rpt"
				}
				words = append(words, fmt.Sprintf("%s(%s)", [...]string{"Join", "Prune"}[i], tree))
			}
		}
		return strings.Join(words, " ")
	}
	return fmt.Sprintf("PIM type %d", m.kind)
}
