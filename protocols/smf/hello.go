package smf

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/protocol/packet"
)

// The port and the groups of RFC 5498.
const manetPort = 269

var manetRouters = map[packet.Family]netip.Addr{
	packet.IPv4: netip.MustParseAddr("224.0.0.109"),
	packet.IPv6: netip.MustParseAddr("ff02::6d"),
}

// Types and values of RFC 5497, RFC 6130 and RFC 6621.
const (
	messageHello = 0

	tlvIntervalTime, tlvValidityTime, tlvSMFType = 0, 1, 128 // of a message
	tlvLocalIf, tlvLinkStatus, tlvSMFNbrType     = 2, 3, 128 // of an address

	thisInterface   = 0
	algorithmECDS   = 2
	defaultPriority = 64
	maxPriority     = 127
)

type linkStatus uint8

const (
	lost linkStatus = iota
	symmetric
	heard
	unlisted
)

// maxLinks keeps a HELLO within a frame, at four bytes for each.
const maxLinks = 510

// hello is the message of RFC 6130, section 11, with the TLVs of RFC 6621, appendix A.3.
type hello struct {
	origin             packet.Node
	interval, validity uint8 // time codes
	priority           uint8
	links              []report
}

// report is what a HELLO says of one neighbour.
type report struct {
	node     packet.Node
	status   linkStatus
	priority uint8
}

// encode writes a whole RFC 5444 packet.
func (h *hello) encode(w *packet.Writer) {
	w.Uint8(0) // version 0, no flags
	start := len(w.Bytes)
	w.Raw([]byte{messageHello, messageHasOriginator | uint8(w.Family.AddrLen()-1)})
	size := openLength(w)
	w.Node(h.origin)
	tlvs := openLength(w)
	w.Raw([]byte{tlvIntervalTime, tlvHasValue, 1, h.interval, tlvValidityTime, tlvHasValue, 1, h.validity})
	w.Raw([]byte{tlvSMFType, tlvHasExtension | tlvHasValue, algorithmECDS, 1, h.priority})
	closeLength(w, tlvs, tlvs+2)

	w.Raw([]byte{1, 0})
	w.Node(h.origin)
	w.Raw([]byte{0, 4, tlvLocalIf, tlvHasValue, 1, thisInterface})
	for block := range slices.Chunk(h.links, 255) {
		encodeLinks(w, block)
	}
	closeLength(w, size, start)
}

// encodeLinks writes once the head that all terminals' addresses share.
func encodeLinks(w *packet.Writer, links []report) {
	count, head := uint8(len(links)), headOf(w.Family)
	w.Raw([]byte{count, blockHasHead, uint8(len(head))})
	w.Raw(head)
	for _, l := range links {
		w.Uint16(uint16(l.node))
	}
	const perAddress = tlvHasIndices | tlvHasValue | tlvMultivalue
	tlvs := openLength(w)
	w.Raw([]byte{tlvLinkStatus, perAddress, 0, count - 1, count})
	for _, l := range links {
		w.Uint8(uint8(l.status))
	}
	w.Raw([]byte{tlvSMFNbrType, tlvHasExtension | perAddress, algorithmECDS, 0, count - 1, count})
	for _, l := range links {
		w.Uint8(l.priority)
	}
	closeLength(w, tlvs, tlvs+2)
}

var errOtherPort = errors.New("not for the port of MANET protocols")

// Decode implements kit.Decodable.
func (h *hello) Decode(p packet.IP) error {
	payload, ok := p.UDP(manetPort)
	if !ok {
		return errOtherPort
	}
	return h.decode(payload, p.Family())
}

// decode finds the first HELLO in an RFC 5444 packet of any layout. It reuses the room of h.links.
func (h *hello) decode(b []byte, family packet.Family) error {
	r := packet.Reader{Family: family, Bytes: b}
	header := r.Uint8()
	if header&packetHasSeq != 0 {
		r.Uint16()
	}
	if header>>4 != 0 {
		return packet.ErrMalformed
	}
	if header&packetHasTLVs != 0 { // They are only checked: decodeMessage starts afresh.
		if _, err := h.decodeTLVs(&r); err != nil {
			return err
		}
	}
	for len(r.Bytes) > 0 {
		kind, flags := r.Uint8(), r.Uint8()
		body := packet.Reader{Family: family, Bytes: r.Raw(int(r.Uint16()) - 4)}
		if kind == messageHello && int(flags&0xf)+1 == family.AddrLen() {
			return h.decodeMessage(&body, flags)
		}
	}
	return packet.ErrMalformed
}

func (h *hello) decodeMessage(r *packet.Reader, flags uint8) error {
	*h = hello{priority: defaultPriority, links: h.links[:0]}
	if flags&messageHasOriginator != 0 {
		h.origin = r.Node()
	}
	if flags&messageHasHopLimit != 0 && r.Uint8() != 1 || flags&messageHasHopCount != 0 && r.Uint8() != 0 {
		return packet.ErrMalformed // RFC 6130, section 12.1
	}
	if flags&messageHasSeq != 0 {
		r.Uint16()
	}
	if validities, err := h.decodeTLVs(r); err != nil || validities != 1 {
		return packet.ErrMalformed
	}
	for len(r.Bytes) > 0 {
		if err := h.decodeBlock(r); err != nil {
			return err
		}
	}
	return nil
}

// decodeTLVs takes those of a message, and counts the ones that give its validity.
func (h *hello) decodeTLVs(r *packet.Reader) (validities int, err error) {
	var t tlv
	for tlvs := readTLVBlock(r); len(tlvs) > 0; {
		tlvs, err = t.read(tlvs, 0)
		switch {
		case err != nil:
			return 0, err
		case len(t.value) == 0:
		case t.kind == tlvIntervalTime && t.extension == 0:
			h.interval = t.value[0]
		case t.kind == tlvValidityTime && t.extension == 0:
			h.validity = t.value[0]
			validities++
		case t.kind == tlvSMFType && t.extension == algorithmECDS:
			h.priority = t.value[0] & maxPriority
		}
	}
	return validities, r.Err()
}

func (h *hello) decodeBlock(r *packet.Reader) (err error) {
	start := len(h.links)
	if h.links, err = readAddresses(r, h.links); err != nil {
		return err
	}
	block := h.links[start:]
	var t tlv
	for tlvs := readTLVBlock(r); len(tlvs) > 0; {
		tlvs, err = t.read(tlvs, len(block))
		if err != nil {
			return err
		}
		t.applyTo(block[t.first : t.last+1])
	}
	kept := 0
	for _, l := range block {
		if l.status < unlisted && l.node != packet.NoNode {
			block[kept] = l
			kept++
		}
	}
	h.links = h.links[:start+kept]
	return r.Err()
}

// applyTo fills in what the TLV says of its addresses.
func (t *tlv) applyTo(links []report) {
	step, ok := t.octetStep()
	value, at := t.value, 0
	switch {
	case !ok:
	case t.kind == tlvLinkStatus && t.extension == 0:
		for i := range links {
			links[i].status = linkStatus(value[at])
			at += step
		}
	case t.kind == tlvSMFNbrType && t.extension == algorithmECDS:
		for i := range links {
			links[i].priority = value[at] & maxPriority
			at += step
		}
	}
}

func describe(p packet.IP, name func(packet.Node) string) string {
	var h hello
	if h.Decode(p) != nil {
		return ""
	}
	words := []string{fmt.Sprintf("HELLO priority=%d", h.priority)}
	for _, l := range h.links {
		words = append(words, name(l.node)+":"+[...]string{lost: "lost", symmetric: "symmetric", heard: "heard"}[l.status])
	}
	return strings.Join(words, " ")
}
