package dsr

import (
	"encoding/binary"

	"github.com/hoplab/hoplab/protocol/packet"
	"github.com/hoplab/hoplab/protocols/unicast"
)

// The numbers of RFC 4728, section 6.
const (
	protoDSR     = 48
	noNextHeader = 59

	optionPadN        = 0
	optionRequest     = 1
	optionReply       = 2
	optionError       = 3
	optionSourceRoute = 96
	optionPad1        = 224
	// dropIfUnknown are the bits of an option's type that forbid skipping it (8.1.6).
	dropIfUnknown = 0x60

	nodeUnreachable = 1
	flowStateFlag   = 0x80
	segmentsMask    = 0x3f
	fixedLen        = 4
	// maxAddresses is what the length byte of a Route Request leaves room for.
	maxAddresses = 62
)

// header is a DSR Options header with at most one option of each type.
type header struct {
	next                                     uint8
	hasRequest, hasReply, hasError, hasRoute bool

	request routeRequest
	// reply is the route from the IP destination to the target, without the former.
	reply  []packet.Node
	broken routeError
	route  sourceRoute
}

type routeRequest struct {
	id     uint16
	target packet.Node
	record []packet.Node
}

// routeError tells notify that the link from one terminal to the next is broken.
type routeError struct {
	salvage          uint8
	from, notify, to packet.Node
}

type sourceRoute struct {
	salvage, segmentsLeft uint8
	// via leaves out the IP source and destination. After salvaging, it starts with the salvager.
	via []packet.Node
	// segmentsAt is where in the packet the byte with segmentsLeft lies.
	segmentsAt int
}

// decode reads an IPv4 packet, reusing the header's slices, and returns what follows the header.
// A packet with no DSR header reads as one with no options.
func (h *header) decode(p packet.IP) (payload []byte, err error) {
	*h = header{
		next: p.Protocol(), reply: h.reply[:0],
		request: routeRequest{record: h.request.record[:0]}, route: sourceRoute{via: h.route.via[:0]},
	}
	payload = p.Payload()
	if h.next != protoDSR {
		return payload, nil
	}
	if len(payload) < fixedLen || payload[1]&flowStateFlag != 0 || payload[0] == protoDSR {
		return nil, packet.ErrMalformed
	}
	h.next = payload[0]
	end := fixedLen + int(binary.BigEndian.Uint16(payload[2:]))
	if end > len(payload) {
		return nil, packet.ErrMalformed
	}
	for at := fixedLen; at < end; {
		if payload[at] == optionPad1 {
			at++
			continue
		}
		if at+2 > end || at+2+int(payload[at+1]) > end {
			return nil, packet.ErrMalformed
		}
		data := payload[at+2:][:payload[at+1]]
		if !h.decodeOption(payload[at], data, p.HeaderLen()+at+2) {
			return nil, packet.ErrMalformed
		}
		at += 2 + len(data)
	}
	return payload[end:], nil
}

func (h *header) decodeOption(kind uint8, data []byte, offset int) (ok bool) {
	switch {
	case kind == optionRequest && !h.hasRequest && len(data) >= 6:
		h.hasRequest = true
		h.request.id, h.request.target = binary.BigEndian.Uint16(data), nodeAt(data[2:])
		h.request.record, ok = appendNodes(h.request.record, data[6:])
		return ok && unicast.IsTerminal(h.request.target)
	case kind == optionReply && !h.hasReply && len(data) >= 5:
		h.hasReply = true
		h.reply, ok = appendNodes(h.reply, data[1:])
		return ok
	case kind == optionError && len(data) >= 10 && data[0] != nodeUnreachable:
		return true // the other errors concern options that are never sent here
	case kind == optionError && !h.hasError && len(data) == 14:
		h.hasError = true
		h.broken = routeError{salvage: data[1] & 0xf, from: nodeAt(data[2:]), notify: nodeAt(data[6:]), to: nodeAt(data[10:])}
		return unicast.IsTerminal(h.broken.from) && unicast.IsTerminal(h.broken.notify) && unicast.IsTerminal(h.broken.to)
	case kind == optionSourceRoute && !h.hasRoute && len(data) >= 2:
		h.hasRoute = true
		route, bits := &h.route, binary.BigEndian.Uint16(data)
		route.salvage, route.segmentsLeft, route.segmentsAt = uint8(bits>>6&0xf), uint8(bits&segmentsMask), offset+1
		route.via, ok = appendNodes(route.via, data[2:])
		return ok && int(route.segmentsLeft)+int(min(route.salvage, 1)) <= len(route.via)
	default:
		return kind == optionPadN || kind > optionError && kind&dropIfUnknown != dropIfUnknown
	}
}

// nodeAt is packet.Reader's Node without its generality: every terminal in earshot reads every route.
func nodeAt(b []byte) packet.Node {
	const subnet = 10<<8 | 77 // packet.Subnet4
	address := binary.BigEndian.Uint32(b)
	if address>>16 != subnet {
		return packet.NoNode
	}
	return packet.Node(address)
}

func appendNodes(nodes []packet.Node, b []byte) (all []packet.Node, ok bool) {
	for ; len(b) >= 4; b = b[4:] {
		n := nodeAt(b)
		if !unicast.IsTerminal(n) {
			return nodes, false
		}
		nodes = append(nodes, n)
	}
	return nodes, len(b) == 0
}

// encode writes over buf a packet with the IP header of outer, then this header, then the payload.
// With no options there is no DSR header.
func (h *header) encode(buf []byte, outer packet.IP, payload []byte) packet.IP {
	const protocolAt = 9
	w := packet.Writer{Family: packet.IPv4, Bytes: append(buf[:0], outer[:outer.HeaderLen()]...)}
	w.Bytes[protocolAt] = h.next
	if h.hasRequest || h.hasReply || h.hasError || h.hasRoute {
		w.Bytes[protocolAt] = protoDSR
		start := len(w.Bytes)
		w.Raw([]byte{h.next, 0, 0, 0})
		h.encodeOptions(&w)
		// Only a Route Reply can leave what follows unaligned, and always by one byte.
		if len(payload) > 0 && h.hasReply {
			w.Uint8(optionPad1)
		}
		binary.BigEndian.PutUint16(w.Bytes[start+2:], uint16(len(w.Bytes)-start-fixedLen))
	}
	w.Raw(payload)
	return packet.IP(w.Bytes).Seal()
}

func (h *header) encodeOptions(w *packet.Writer) {
	option := func(kind uint8, fixed []byte, nodes ...packet.Node) {
		w.Uint8(kind)
		w.Uint8(uint8(len(fixed) + 4*len(nodes)))
		w.Raw(fixed)
		for _, n := range nodes {
			w.Node(n)
		}
	}
	// The error comes first, so that the broken link is gone before a cache answers the request.
	if e := h.broken; h.hasError {
		option(optionError, []byte{nodeUnreachable, e.salvage}, e.from, e.notify, e.to)
	}
	if r := h.request; h.hasRequest {
		target := r.target.IPv4().As4()
		option(optionRequest, []byte{byte(r.id >> 8), byte(r.id), target[0], target[1], target[2], target[3]}, r.record...)
	}
	if h.hasReply {
		option(optionReply, []byte{0}, h.reply...)
	}
	if r := h.route; h.hasRoute {
		option(optionSourceRoute, []byte{r.salvage >> 2, r.salvage<<6 | r.segmentsLeft}, r.via...)
	}
}

// path appends the whole of a unicast packet's present route, and says which of it the frame is for.
func (h *header) path(buf []packet.Node, p packet.IP) (path []packet.Node, receiver int) {
	if h.route.salvage == 0 {
		buf = append(buf, p.SrcNode())
	}
	path = append(append(buf, h.route.via...), unicast.Destination(p))
	return path, len(path) - 1 - int(h.route.segmentsLeft)
}

// follow gives the header a route that starts at this terminal and ends at the destination.
func (h *header) follow(route []packet.Node, salvage uint8) {
	h.route = sourceRoute{salvage: salvage, segmentsLeft: uint8(len(route) - 2), via: route[:len(route)-1]}
	if salvage == 0 {
		h.route.via = h.route.via[1:]
	}
	h.hasRoute = len(h.route.via) > 0
}

// payloadOf skips the DSR header, if there is one, without reading its options.
func payloadOf(p packet.IP) (number uint8, payload []byte) {
	number, payload = p.Protocol(), p.Payload()
	if number != protoDSR || len(payload) < fixedLen {
		return number, payload
	}
	end := fixedLen + int(binary.BigEndian.Uint16(payload[2:]))
	return payload[0], payload[min(end, len(payload)):]
}
