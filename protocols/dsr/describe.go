package dsr

import (
	"fmt"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

func describe(p packet.IP, name unicast.Namer) (text string, carried packet.IP) {
	if p.Family() != packet.IPv4 || p.Protocol() != protoDSR {
		return "", p
	}
	var h header
	payload, err := h.decode(p)
	if err != nil {
		return "malformed DSR", nil
	}
	route := func(first packet.Node, rest []packet.Node) string {
		return unicast.Names(append([]packet.Node{first}, rest...), ">", name)
	}
	var parts []string
	if h.hasRequest {
		parts = append(parts, fmt.Sprintf("RREQ for %s record=%s ttl=%d", name(h.request.target), route(p.SrcNode(), h.request.record), p.TTL()))
	}
	if h.hasReply {
		parts = append(parts, "RREP route="+route(unicast.Destination(p), h.reply))
	}
	if h.hasError {
		parts = append(parts, fmt.Sprintf("RERR broken=%s>%s", name(h.broken.from), name(h.broken.to)))
	}
	if h.hasRoute {
		path, _ := h.path(nil, p)
		parts = append(parts, "via "+unicast.Names(path, ">", name))
	}
	if h.route.salvage > 0 {
		parts = append(parts, fmt.Sprint("salvage=", h.route.salvage))
	}
	if h.next != noNextHeader {
		carried = (&header{next: h.next}).encode(nil, p, payload)
	}
	return strings.Join(parts, " "), carried
}
