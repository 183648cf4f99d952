package dsr

import (
	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// heard is what a packet's headers tell everyone in earshot.
type heard struct {
	header
	// path is the whole of the present route, and the frame is for path[at].
	path []packet.Node
	at   int
	// hasEnds says that the packet comes from a terminal and, unless it is a request, goes to one.
	hasEnds bool
}

// Decode implements kit.Decodable, for an IPv4 packet that may lack what follows the DSR header.
func (h *heard) Decode(p packet.IP) error {
	if _, err := h.decode(p); err != nil {
		return err
	}
	h.path, h.at = h.header.path(h.path[:0], p)
	h.hasEnds = unicast.IsTerminal(p.SrcNode()) && (h.hasRequest || unicast.IsTerminal(h.destination()))
	return nil
}

func (h *heard) destination() packet.Node { return h.path[len(h.path)-1] }

// suits reports whether the headers agree with the frame's addressee.
func (h *heard) suits(to packet.Node) bool {
	if h.hasRequest {
		return h.hasEnds && to == packet.Broadcast
	}
	return h.hasEnds && to != packet.Broadcast && to == h.path[h.at]
}

// read gives a packet's headers, which must not be changed, and what follows them.
func (r *router) read(p packet.IP) (h *heard, payload []byte, err error) {
	_, payload = payloadOf(p)
	h, err = r.headers.Decode(p[:len(p)-len(payload)])
	return h, payload, err
}
